"""What is easily taken for ground roll: the low, broken body waves of rugged ground, and rumble."""

import numpy as np
from scipy import fft, ndimage

from jia_groundroll.ours.field.spreads import Spread
from jia_groundroll.ours.recipe import OurRecipe
from shared.classical.filters import band_pass, low_pass
from shared.modelling.draws import log_uniform, smooth_noise
from shared.normalisation import rms


def with_coda(
    label: np.ndarray, spread: Spread, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """With scattered body waves. They are fast, and so continue further than ground roll's coda."""
    traces, samples = label.shape
    f = fft.rfftfreq(samples, recipe.dt)
    spectrum = np.zeros((traces, len(f)), complex)
    for slowness in rng.uniform(0, 1e-4), rng.uniform(0, 3e-4):
        width = max(log_uniform((35, 160), rng) / spread.spacing, 1.2)
        noise = ndimage.gaussian_filter1d(rng.standard_normal(label.shape), width, axis=0)
        delays = slowness * spread.distances + rng.uniform(0, 0.004) * rng.standard_normal(traces)
        spectrum += fft.rfft(noise / rms(noise)) * np.exp(-2j * np.pi * f * delays[:, None])
    low, high = rng.uniform(7, 14), rng.uniform(17, 30)
    spectrum *= (3 * f / low - 2).clip(0, 1) * (1 + (f / high) ** 6) ** -rng.uniform(0.25, 0.7)
    coda = fft.irfft(spectrum, samples)

    power = ndimage.gaussian_filter(label**2, (3, 0.1 / recipe.dt))
    waited = np.cumsum(label**2, axis=1) > 0.03 * np.sum(label**2, axis=1, keepdims=True)
    growth = (np.cumsum(waited, axis=1) * recipe.dt / log_uniform((0.05, 0.8), rng)).clip(0, 1)
    both = label + log_uniform((0.5, 4), rng) * coda / rms(coda) * np.sqrt(power) * growth
    return (both / rms(both)).astype(np.float32)


def with_rumble(label: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """With steady noise of low frequency, which shows once the reflections have faded."""
    noise = ndimage.gaussian_filter1d(
        rng.standard_normal(label.shape), log_uniform((0.2, 3), rng), 0
    )
    low, high = rng.uniform(4, 10), rng.uniform(11, 22)
    noise = band_pass(noise, recipe.dt, (0.5 * low, low, high, 1.6 * high))
    noise *= np.exp(rng.uniform(0, 0.6) * rng.standard_normal((len(label), 1)))
    # The label stands as if under a gain, which the noise has had too.
    noise *= np.linspace(0.05, 1, label.shape[1]) ** rng.uniform(0, 3)
    last = np.s_[:, -label.shape[1] // 4 :]
    both = label + log_uniform((0.4, 4), rng) * noise * rms(label[last]) / rms(noise[last])
    return (both / rms(both)).astype(np.float32)


def resonating(both: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """(..., traces, samples), where the ground under some receivers amplifies the low band."""
    traces, corner = both.shape[-2], rng.uniform(16, 28)
    nepers = rng.uniform(0.2, 0.6) * smooth_noise(traces, log_uniform((3, 30), rng), rng)
    nepers += rng.uniform(0, 1.3) * (smooth_noise(traces, 1, rng) - 1).clip(0, 1)
    return both + np.expm1(nepers)[:, None] * low_pass(both, recipe.dt, corner, 1.5 * corner)
