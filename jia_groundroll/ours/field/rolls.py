"""Ground roll of more kinds than the Rayleigh modes of flat layers."""

import numpy as np
from scipy import fft, ndimage

from jia_groundroll.ours.field.spreads import Spread
from jia_groundroll.ours.ground_roll import draw_ground_roll
from jia_groundroll.ours.recipe import OurRecipe
from shared.modelling.draws import log_uniform
from shared.modelling.wavelets import ricker_type_spectrum
from shared.normalisation import rms


def draw_roll(spread: Spread, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """(traces, samples), at any amplitude."""
    if rng.random() < (0.4 if spread.kind == "short" else 0.15):
        roll = _pulses(spread.distances, recipe, rng)
    else:
        roll = draw_ground_roll(spread.offsets, recipe, rng, spread.aside)
    return roll + _scattered(roll, spread.spacing, recipe, rng) if rng.random() < 0.45 else roll


def _pulses(distances: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """Over uniform ground, or a short way from the source, Rayleigh waves hardly disperse."""
    length, r = fft.next_fast_len(2 * recipe.samples, real=True), distances[:, None]
    f = fft.rfftfreq(length, recipe.dt)[: length // 4]
    peak, typical = (log_uniform(x, rng) for x in (recipe.ground_roll_frequency, (150, 900)))
    spectrum, delay = np.zeros((len(r), len(f)), np.complex64), rng.uniform(0, 1.5) / peak
    for _ in range(rng.integers(1, 5)):
        own, velocity = np.array([peak, typical]) * np.exp(rng.uniform(-1, 1, 2) * (0.25, 0.45))
        slowness = (1 + rng.uniform(0, 0.5) ** 2 * np.tanh(f / own - 1)) / velocity
        wavelet = ricker_type_spectrum(f, own, log_uniform((1.5, 5), rng), rng.uniform(0, 7))
        sizes = (r + log_uniform((10, 1000), rng)) ** -0.5 * (
            r / velocity < length * recipe.dt / 1.5
        )
        wave = wavelet * np.exp(-2j * np.pi * f * (delay + r * slowness))
        spectrum += rng.uniform(0.3, 1) * sizes / (sizes.max() or 1) * wave
    return fft.irfft(spectrum, length)[:, : recipe.samples]


def _scattered(
    roll: np.ndarray, spacing: float, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """A rough near surface fills the cone with a coda of the same band, and of little order."""
    colour = np.sqrt(np.mean(np.abs(fft.rfft(roll)) ** 2, axis=0))
    white = rng.standard_normal(roll.shape)
    width = min(log_uniform((3, 25), rng) / spacing, 3)  # It is a part of a slow wave's length.
    white = ndimage.gaussian_filter1d(white, width, axis=0)
    coda = fft.irfft(fft.rfft(white) * ndimage.gaussian_filter1d(colour, 3), roll.shape[1])
    power = ndimage.gaussian_filter(roll**2, (0.7, 0.06 / recipe.dt))
    decay = np.exp(np.arange(roll.shape[1]) * recipe.dt / log_uniform((0.1, 4), rng))
    lasting = np.maximum.accumulate(power * decay, axis=1) / decay
    return log_uniform((0.1, 1), rng) * coda / rms(coda) * np.sqrt(lasting)
