"""Clean prestack gathers: steep and aliased dips, amplitudes over 60 dB, and empty stretches."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import ndimage, signal

from jun_dncnn.ours import signals
from jun_dncnn.ours.recipe import OurRecipe
from shared import datasets
from shared._threads import on_all_cores
from shared.bench.tasks import records
from shared.modelling import geology, moveout
from shared.modelling.acoustic import WATER_DENSITY, WATER_VELOCITY, Acquisition, Medium, simulate
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.wavelets import ricker
from shared.normalisation import rms
from shared.signal.resampling import read_at, stretched
from shared.signal.spectra import mean_frequency

_REAL = (
    "gulf_50",
    "gulf_150",
    "oz13",
    "oz16",
    "oz17",
    "oz31",
    "oz32",
    "oz34",
    "oz08",
    "oz25",
    "oz35",
)
_REAL_SAMPLES = 750  # Later, a shot's own noise is no longer small.
_VIEWS = 4  # Of each shot, each with its own trace spacing and band.
_CELL, _CELLS, _DT, _SAMPLES = 8.0, (400, 150), 0.004, 500  # Of the finite differences.


def clean_gathers(
    recipe: OurRecipe, sections: list[np.ndarray], validation: bool
) -> list[np.ndarray]:
    """Each has an RMS of 1. Some are made of `sections`, and the real ones only train."""
    rng = np.random.default_rng((recipe.data_seed, validation, 1))
    count = 3 if recipe.built_in else 12 if validation else 60
    shots = list(on_all_cores(_finite_differences, rng.spawn(count)))
    if not (recipe.built_in or validation):
        real = [_real_shot(name, recipe) for name in _REAL]
        shots += 4 * [*real, datasets.for_training("gulf_cdp")]
    makers: list[Callable[[], np.ndarray]] = [
        *(partial(_resampled, shot, recipe, rng) for shot in _VIEWS * shots),
        *(
            partial(_with_moveout, sections[n], rng)
            for n in rng.integers(len(sections), size=count)
        ),
        *(2 * count * [partial(_few_events, recipe, rng)]),
    ]
    gathers = (_as_recorded(make(), rng) for make in makers)
    return [(x / rms(x)).astype(np.float32) for x in gathers if min(x.shape) >= recipe.patch_size]


def _real_shot(name: str, recipe: OurRecipe) -> np.ndarray:
    """Mute the noise above a shot's first arrival. A short spread gets its mirror image too."""
    shot = records.shot(name)
    energy = np.cumsum(shot**2, axis=1)
    arrived = ndimage.median_filter(energy > 0.004 * energy[:, -1:], (5, 1))
    first = np.argmax(arrived.any(axis=0))
    shot = shot * ndimage.gaussian_filter1d(np.roll(arrived, -20, axis=1) | arrived, 5, output="f4")
    shot = shot[:, max(first - 60, 0) :][:, :_REAL_SAMPLES]
    if len(shot) >= recipe.patch_size:
        return shot
    inwards = shot[::-1] if records.offsets(name)[0] > 0 else shot
    return np.concatenate([inwards, inwards[-2::-1]])


def _finite_differences(rng: np.random.Generator) -> np.ndarray:
    """A shot at sea or on land with its direct wave, recorded at every cell."""
    velocity = geology.sediments(_CELLS, _CELL * rng.uniform(1, 3), rng)
    velocity = geology.add_salt(velocity, _CELL, rng) if rng.random() < 0.25 else velocity
    density, water = 310 * velocity**0.25, rng.integers(6, 50) * (rng.random() < 0.65)
    velocity[:, :water], density[:, :water] = WATER_VELOCITY, WATER_DENSITY
    x, depths = _CELL * (np.arange(_CELLS[0]) + 0.5), rng.uniform(4, 20, 2)
    source = rng.choice(x[80:-80]) if rng.random() < 0.6 else x[0]
    receivers = np.column_stack([x, np.full(len(x), depths[1])])
    survey = Acquisition((source, depths[0]), receivers, ricker(18, _DT), _DT, _SAMPLES, -0.1)
    medium = Medium(velocity.clip(WATER_VELOCITY), density, _CELL)
    return simulate(medium, survey, free_surface=rng.random() < 0.6)


def _resampled(shot: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """With fewer traces, which steepens and aliases it, and with another band, phase and gain."""
    step = rng.integers(1, max(min(len(shot) // recipe.patch_size, 6), 1) + 1)
    shot = shot[rng.integers(step) :: step]
    factor = np.clip(mean_frequency(shot, dt=1) / log_uniform(recipe.band, rng), 0.6, 2.5)
    shot = shot * np.linspace(20, 0, shot.shape[1]).clip(max=1)  # An abrupt end would ring.
    shot = signal.hilbert(stretched(shot, factor)) * np.exp(2j * np.pi * rng.random())
    return shot.real * np.linspace(0.05, 1, shot.shape[1]) ** rng.uniform(-0.5, 1.5)


def _with_moveout(section: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A stack's own waveforms along hyperbolas, which fade with time and have nothing above."""
    i, j = rng.integers(np.subtract(section.shape, (120, 400)).clip(1))
    section = section[i : i + 120, j : j + 400]
    times, top = np.arange(section.shape[1] + 100.0), rng.uniform(20, 100)
    distances = np.abs(np.arange(len(section)) - rng.uniform(-0.2, 0.5) * len(section))[:, None]
    moved = log_uniform((1, 6), rng) * distances / (1 + rng.uniform(0, 1) * times / times[-1])
    zero_offset = np.sqrt((times**2 - moved**2).clip(0)) - top
    fine = stretched(section, moveout.OVERSAMPLING)
    gather = read_at(fine, moveout.OVERSAMPLING * zero_offset)
    ends = (np.minimum(zero_offset, section.shape[1] - zero_offset) / 6).clip(0, 1)
    return gather * ends * (times + top) ** -rng.uniform(0, 2.5)


def _few_events(recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """Lines and curves on an empty ground, whose amplitudes change, and which faults may cut."""
    traces, samples, count = 2 * recipe.patch_size, 300, round(log_uniform((2, 25), rng))
    x = np.arange(traces)[:, None] - rng.uniform(-0.3, 1.3) * traces + rng.normal(0, 15, count)
    slopes = log_uniform((0.3, 5), rng) * rng.uniform(0, 1.3, count)
    apexes, kinds = rng.uniform(20, samples + 100, count), rng.integers(3, size=count)
    curves = np.hypot(apexes, slopes * x), apexes + slopes * x, apexes + slopes * x**2 / traces
    arrivals = np.choose(kinds if rng.random() < 0.5 else kinds[0], curves)
    for _ in range(rng.integers(1, 4) * (rng.random() < 0.3)):
        arrivals[rng.integers(traces) :] += rng.normal(0, 12) * (apexes > rng.uniform(0, samples))
    trend = rng.uniform(0, 1) ** 2 * rng.standard_normal(count) * x / recipe.patch_size
    amplitudes = rng.choice((-1, 1), count) * rng.lognormal(0, 0.5, count) * (1 + trend)
    return signals.events(arrivals + 50, amplitudes, samples, recipe, rng)


def _as_recorded(gather: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Now and then each receiver has a gain and a delay of its own, which are signal too."""
    if rng.random() > 0.2:
        return gather
    traces, samples = gather.shape
    delays = rng.uniform(0, 0.3) * rng.standard_normal(traces)
    delays += rng.uniform(0, 1.5) * smooth_noise(traces, 6, rng)
    places = moveout.OVERSAMPLING * (np.arange(samples) - delays[:, None])
    gains = rng.lognormal(0, rng.uniform(0, 0.12), (traces, 1))
    return read_at(stretched(gather, moveout.OVERSAMPLING), places) * gains
