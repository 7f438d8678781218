"""The paper's synthetic gathers: hyperbolic reflections, under ground roll made of sweeps."""

from typing import NamedTuple

import numpy as np

from jia_groundroll.recipe import PaperRecipe
from shared.classical.nmo import hyperbola
from shared.normalisation import rms


class Shot(NamedTuple):
    """A record, the same without ground roll, and their trace spacing in metres."""

    record: np.ndarray
    label: np.ndarray
    spacing: float


def draw_gather(recipe: PaperRecipe, rng: np.random.Generator) -> Shot:
    """A split spread of (traces, samples). Random noise is no ground roll, so the label has it."""
    traces, spacing = rng.integers(*recipe.traces, endpoint=True), rng.uniform(*recipe.spacing)
    distances = np.abs(np.arange(traces) - (traces - 1) / 2) * spacing
    times = np.arange(recipe.samples) * recipe.dt
    label = _reflections(distances, times, recipe, rng)
    roll = np.zeros_like(label)
    for _ in range(rng.integers(1, 3)):
        velocity, reach = rng.uniform(*recipe.roll_velocity), rng.uniform(700, 5000)
        durations = rng.uniform(0.1, 0.2) + rng.uniform(3e-4, 8e-4) * distances
        fading = rng.uniform(0.5, 1) * np.exp(-distances / reach)
        roll += fading[:, None] * sweeps(times, distances / velocity, durations, *recipe.sweep)
    label, roll = label / rms(label), roll / rms(roll) * 10 ** (rng.uniform(*recipe.level) / 20)
    noise_rms = rms(label + roll) * np.sqrt(recipe.noise_share / (1 - recipe.noise_share))
    label += noise_rms * rng.standard_normal(label.shape)
    return Shot((label + roll).astype(np.float32), label.astype(np.float32), spacing)


def sweeps(
    times: np.ndarray, onsets: np.ndarray, durations: np.ndarray, first: float, last: float
) -> np.ndarray:
    """A tapered linear sweep on each trace, from the `first` frequency to the `last` (Hz).

    At t seconds after its onset it is sin(2 pi t (first + (last - first) t / (2 duration))).
    """
    t = times - onsets[:, None]
    done = (t / durations[:, None]).clip(0, 1)
    taper = np.sin(2 * np.pi * np.minimum(done, 1 - done).clip(max=0.25)) ** 2
    return taper * np.sin(2 * np.pi * t * (first + (last - first) * done / 2))


def _reflections(
    distances: np.ndarray, times: np.ndarray, recipe: PaperRecipe, rng: np.random.Generator
) -> np.ndarray:
    count = rng.integers(*recipe.reflectors, endpoint=True)
    t0, velocities = times[-1] * rng.uniform(0.05, 0.95, count), rng.uniform(1600, 4500, count)
    peak = rng.uniform(*recipe.reflection_frequency)
    gather = np.zeros((len(distances), len(times)))
    for arrivals in hyperbola(t0, distances, velocities).T:
        a = ((np.pi * peak * (times - arrivals[:, None])) ** 2).clip(max=50)
        gather += rng.choice((-1, 1)) * rng.uniform(0.3, 1) * (1 - 2 * a) * np.exp(-a)  # Ricker.
    return gather
