"""Whole synthetic shots: the generator that trains, and another that only ever tests."""

from dataclasses import replace

import numpy as np
from scipy import fft

from jia_groundroll.ours.body_waves import draw_body_waves
from jia_groundroll.ours.ground_roll import draw_ground_roll
from jia_groundroll.ours.recipe import OurRecipe, SyntheticRecipe
from jia_groundroll.physics.gathers import Shot
from shared.classical.filters import band_pass, low_pass
from shared.modelling import geology
from shared.modelling.acoustic import Acquisition, Medium, simulate
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.wavelets import ricker
from shared.normalisation import rms


def draw_shot(recipe: OurRecipe, rng: np.random.Generator) -> Shot:
    """An end-on or split spread. Noise and bad traces are in the label too."""
    traces, spacing = round(log_uniform(recipe.traces, rng)), log_uniform(recipe.spacing, rng)
    source = rng.uniform(0.15, 0.85) * traces if rng.random() < 0.6 else -rng.uniform(0.5, 6)
    offsets = (np.arange(traces) - source) * spacing
    label, roll = draw_body_waves(offsets, recipe, rng), draw_ground_roll(offsets, recipe, rng)
    return _mixed(*as_recorded(roll, label, recipe, rng), spacing, recipe, rng)


def as_recorded(
    roll: np.ndarray, label: np.ndarray, recipe: OurRecipe, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Both through real geophones, some of them dead, and the label with noise."""
    traces = len(label)
    noise = band_pass(
        rng.standard_normal(label.shape, np.float32),
        recipe.dt,
        (2, rng.uniform(4, 15), 20, rng.uniform(40, 120)),
    )
    noisy = np.exp(rng.uniform(0, 0.7) * rng.standard_normal((traces, 1)))
    label += noise / rms(noise) * noisy * rms(label) * 10 ** (rng.uniform(-35, -6) / 20)
    # Slow waves feel each geophone's ground more than body waves do.
    roll = (
        _coupled(roll, rng.uniform(0, 0.4), rng)
        * np.exp(rng.uniform(0, 0.4) * smooth_noise(traces, 6, rng))[:, None]
    )
    both = _coupled(np.stack([roll, label]), rng.uniform(0, 0.25), rng)
    if rng.random() < 0.5:  # The geophones, or the recorder, cut the lowest frequencies.
        corner = rng.uniform(5, 14)
        both -= low_pass(both, recipe.dt, corner * rng.uniform(0.4, 0.9), corner)
    both[:, rng.random(traces) < rng.choice((0, 0, 0.04))] = 0
    return both[0], both[1]


def draw_training_shot(recipe: SyntheticRecipe, rng: np.random.Generator) -> Shot:
    """`draw_shot`, widened by cases that teach the network restraint.

    Ground roll may be faint. In a deep survey, and on soft ground, body waves are low in frequency
    and steep from trace to trace, and so look like ground roll.
    """
    recipe = replace(recipe, level=(min(recipe.weakest_level, recipe.level[0]), recipe.level[1]))
    if rng.random() < recipe.deep_share:
        wide, low = recipe.spacing[1], recipe.reflection_frequency[0]
        recipe = replace(
            recipe, spacing=(0.6 * wide, 1.5 * wide), reflection_frequency=(0.7 * low, 1.4 * low)
        )
    shot = draw_shot(recipe, rng)
    return on_soft_ground(shot, recipe, rng) if rng.random() < 0.7 else shot


def draw_unseen_shot(
    recipe: OurRecipe,
    rng: np.random.Generator,
    traces: tuple[int, int] = (60, 160),
    spacings: tuple[float, float] = (10, 25),
) -> Shot:
    """Finite-difference body waves, under ground roll made of sweeps.

    The sweeps are tapered and linear, start at offset over velocity, and lengthen and fade with
    offset, as in the first author's public generator. They obey no dispersion relation.
    """
    count, spacing, cell = int(rng.integers(traces[0], traces[1] + 1)), rng.uniform(*spacings), 8.0
    x = 100 + np.arange(count) * spacing
    source = rng.uniform(x[count // 4], x[-count // 4]) if rng.random() < 0.5 else x[0] - spacing
    velocity = 300 + geology.sediments((int((x[-1] + 100) / cell), 300), cell, rng)
    medium = Medium(velocity, 310 * velocity**0.25, cell)
    wavelet = ricker(min(rng.uniform(18, 26), 1 / (6 * recipe.dt)), recipe.dt)
    receivers = np.column_stack([x, np.full(count, 4.0)])
    survey = Acquisition((source, 4.0), receivers, wavelet, recipe.dt, recipe.samples)
    times = recipe.dt * np.arange(recipe.samples)
    label = simulate(medium, survey, free_surface=False, remove_direct=True) * times

    roll, distance = np.zeros(label.shape), np.abs(x - source)[:, None]
    for _ in range(rng.integers(2, 6)):
        duration = rng.uniform(0.15, 0.4) + distance * rng.uniform(1e-4, 6e-4)
        t = (times - distance / rng.uniform(200, 900)).clip(0, duration)
        low, high = rng.uniform(4, 10), rng.uniform(12, 22)
        sweep = np.sin(2 * np.pi * t * (low + (high - low) * t / duration / 2) + rng.uniform(0, 6))
        roll += (
            rng.uniform(0.3, 1)
            * sweep
            * np.sin(np.pi * t / duration) ** 2
            * np.exp(-distance / rng.uniform(400, 2000))
        )
    return _mixed(roll, label, spacing, recipe, rng)


def on_soft_ground(shot: Shot, recipe: OurRecipe, rng: np.random.Generator) -> Shot:
    """Under some stretches of receivers, all that arrives is delayed and loses exp(-pi f t*)."""
    softness = smooth_noise(len(shot.record), log_uniform((1.5, 12), rng), rng) + rng.normal(0, 0.5)
    t_star = recipe.absorption * rng.uniform(0.3, 1) * (softness / 1.5).clip(0, 1)[:, None]
    length = fft.next_fast_len(recipe.samples + 64, real=True)
    loss = np.pi * fft.rfftfreq(length, recipe.dt) * t_star
    ground = np.exp(-loss * (1 + 1j * rng.random())).astype(np.complex64)
    record, label = fft.irfft(fft.rfft(shot[:2], length) * ground, length)[..., : recipe.samples]
    return Shot(record, label, shot.spacing)


def _coupled(traces: np.ndarray, spread: float, rng: np.random.Generator) -> np.ndarray:
    """Each trace with its own gain, phase and tilt of the spectrum."""
    gain, phase, tilt = spread * rng.standard_normal((3, traces.shape[-2], 1))
    factors = np.exp(gain + 1j * phase) * np.linspace(0.2, 5, traces.shape[-1] // 2 + 1) ** tilt
    return fft.irfft(
        fft.rfft(traces.astype(np.float32)) * factors.astype(np.complex64), traces.shape[-1]
    )


def _mixed(
    roll: np.ndarray,
    label: np.ndarray,
    spacing: float,
    recipe: OurRecipe,
    rng: np.random.Generator,
) -> Shot:
    label = (label / rms(label)).astype(np.float32)
    roll = roll / rms(roll) * 10 ** (rng.uniform(*recipe.level) / 20)
    return Shot(label + roll.astype(np.float32), label, spacing)
