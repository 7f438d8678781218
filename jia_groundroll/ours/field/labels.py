"""What a shot should keep, from a few clean events to real records.

Strong first arrivals of low frequency look most like ground roll, so many labels have them.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import fft

from jia_groundroll.ours import body_waves
from jia_groundroll.ours.field.spreads import Spread
from jia_groundroll.ours.recipe import FieldRecipe, OurRecipe
from shared import datasets
from shared.classical.nmo import hyperbola
from shared.modelling import moveout
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.wavelets import ricker_type_spectrum
from shared.normalisation import rms, time_varying_rms
from shared.signal.resampling import read_at, stretched
from shared.signal.spectra import mean_frequency

_STACKS = "f3", "penobscot", "npra", "bend", "ln472", "freeusp", "salt_dome"


def draw_label(spread: Spread, recipe: FieldRecipe, rng: np.random.Generator) -> np.ndarray:
    """Reflections and first arrivals as (traces, samples), with an RMS of 1."""
    top, kind = log_uniform((1500, 4200), rng), rng.random()
    peak = log_uniform(recipe.label_frequency, rng)
    recipe = replace(recipe, reflection_frequency=(peak, peak))
    if kind < (0.4 if spread.kind == "short" else 0.12):
        return _levelled(_few_reflections(spread, top, recipe, rng))
    if kind > 0.7 and not recipe.built_in:
        reflections = _real_reflections(spread, top, recipe, rng)
    else:
        reflections = body_waves.draw_body_waves(spread.offsets, recipe, rng, spread.aside, top)
    label = _levelled(reflections)
    if rng.random() < 0.2 and not spread.aside:  # Ground roll comes first if the breaks are faint.
        delay = int(rng.integers(recipe.samples // 4))
        label = np.pad(label, ((0, 0), (delay, 0)))[:, : recipe.samples]
    elif rng.random() < (0.8 if spread.aside else 0.45):
        label += log_uniform((0.3, 3), rng) * _levelled(_low_arrivals(spread, top, recipe, rng))
    return _levelled(label)


def _few_reflections(
    spread: Spread, top: float, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Smooth hyperbolas with nothing between them."""
    end = rng.uniform(0.4, 1) * recipe.samples * recipe.dt
    t0 = rng.uniform(0.08, end, round(log_uniform((3, 40), rng)))
    times = hyperbola(t0, spread.distances, top + rng.uniform(100, 900) * t0)
    amplitudes = rng.uniform(0.3, 1, len(t0)) * rng.choice((-1, 1), len(t0)) * np.ones_like(times)
    return body_waves.recorded(body_waves.Events(times, amplitudes), recipe, rng)


def _real_reflections(
    spread: Spread, top: float, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Neighbouring traces of a stack, bent into hyperbolas below the first arrival."""
    stack, traces = _stacks()[rng.integers(len(_STACKS))], len(spread.offsets)
    rows = rng.integers(len(stack) - traces) + np.arange(traces)
    part = _in_band(stack[rows], recipe.reflection_frequency[0], recipe)
    part = part[:, rng.integers(max(part.shape[1] - recipe.samples, 1)) :][:, : recipe.samples]
    t0, times = recipe.dt * np.arange(part.shape[1]), recipe.dt * np.arange(recipe.samples)
    arrivals = hyperbola(t0, spread.distances, top + rng.uniform(200, 700) * t0)
    arrivals += rng.uniform(0, 0.01) * smooth_noise(traces, rng.uniform(2, 20), rng)[:, None]
    # Where shallow hyperbolas cross deeper ones, the deeper are kept.
    rising = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    places = np.array([np.interp(times, x, np.arange(len(t0))) for x in rising])
    bent = read_at(stretched(part, moveout.OVERSAMPLING), moveout.OVERSAMPLING * places)
    slopes = np.gradient(places, axis=1).clip(0, 1)  # They are 0 outside the stack.
    return bent * slopes * (times + 0.2) ** -rng.uniform(0, 1)


def _low_arrivals(
    spread: Spread, top: float, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Refractions and guided waves, which ring, and lose their high frequencies with distance."""
    length, distances = fft.next_fast_len(2 * recipe.samples, real=True), spread.distances[:, None]
    f = fft.rfftfreq(length, recipe.dt)[: length // 4]
    peak = max(recipe.reflection_frequency[0] * rng.uniform(0.5, 1.1), 11)
    wavelet = ricker_type_spectrum(f, peak, log_uniform((1.5, 7), rng), rng.uniform(-np.pi, np.pi))
    first = rng.uniform(0.02, 0.1) + distances / (top * rng.uniform(0.9, 1.2))
    first += rng.uniform(0, 0.008) * smooth_noise(len(first), rng.uniform(2, 15), rng)[:, None]
    spectrum = np.zeros((len(first), len(f)), np.complex64)
    for late in np.r_[0, rng.exponential(0.1, rng.integers(1, 5))]:
        times = first * (1 + late * rng.uniform(0, 0.7)) + late
        sizes = np.exp(rng.uniform(0, 0.5) * smooth_noise(len(first), 12, rng) - 6 * late)[:, None]
        spectrum += sizes * (times < 0.9 * length * recipe.dt) * np.exp(-2j * np.pi * f * times)
    fading = np.exp(-np.pi * (f - peak) * first / log_uniform((25, 300), rng))
    spectrum *= wavelet * fading * (first + 0.15) ** -rng.uniform(0.3, 2)
    return fft.irfft(spectrum, length)[:, : recipe.samples]


def _in_band(traces: np.ndarray, frequency: float, recipe: OurRecipe) -> np.ndarray:
    return stretched(traces, np.clip(mean_frequency(traces, recipe.dt) / frequency, 0.7, 2.5))


def _levelled(traces: np.ndarray) -> np.ndarray:
    return (traces / rms(traces)).astype(np.float32)


@cache
def _stacks() -> list[np.ndarray]:
    stacks = (datasets.for_training(name)[:, 60:1000] for name in _STACKS)
    return [x / time_varying_rms(x, 100) for x in stacks]
