"""Synthetic ground roll: the Rayleigh modes of a layered near surface, and their echoes."""

from functools import cache

import numpy as np
from scipy import fft, interpolate

from jia_groundroll.ours.recipe import OurRecipe
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.rayleigh import Mode, rayleigh_modes
from shared.modelling.wavelets import ricker_type_spectrum

_PROFILES = 40


def draw_ground_roll(
    offsets: np.ndarray, recipe: OurRecipe, rng: np.random.Generator, aside: float = 0
) -> np.ndarray:
    """(traces, samples) at signed, rising offsets, from a source `aside` metres off the line."""
    length = fft.next_fast_len(2 * recipe.samples, real=True)
    peak = log_uniform(recipe.ground_roll_frequency, rng)
    frequencies = fft.rfftfreq(length, recipe.dt)
    frequencies = frequencies[frequencies < 3 * peak]
    order = rng.uniform(2, 5) * (peak / recipe.ground_roll_frequency[0]) ** 0.7
    source = ricker_type_spectrum(frequencies, peak, order, rng.uniform(-np.pi, np.pi))
    source *= np.sin(np.pi / 2 * (3 - frequencies / peak).clip(0, 1)) ** 2
    source *= np.exp(-2j * np.pi * frequencies * rng.uniform(0.5, 1.5) / peak)
    modes = draw_modes(log_uniform(recipe.shear_velocity, rng), peak, rng)
    quality, latest = log_uniform((12, 150), rng), 0.85 * length * recipe.dt

    def travelling(mode: Mode, distances: np.ndarray) -> np.ndarray:
        return mode_spectrum(mode, distances, frequencies, quality, latest)

    # The near surface changes along the line, so the waves run early or late.
    slowness = 1 + rng.uniform(0, 0.15) * smooth_noise(len(offsets), rng.uniform(4, 30), rng)
    path = np.cumsum(np.gradient(offsets) * slowness)
    distances = np.hypot(path - np.interp(0, offsets, path - offsets), aside)
    spectrum = travelling(modes[0], distances)
    strongest = np.abs(spectrum * source).max()
    for mode in modes[1:]:
        wave = travelling(mode, distances)
        spectrum += wave * rng.uniform(0, 0.8) * strongest / (np.abs(wave * source).max() or 1)
    for _ in range(rng.integers(0, 5)):  # Back-scatter from points on and off the line.
        x, y = rng.choice(offsets) * rng.random(), rng.exponential(60) * rng.integers(2)
        spectrum += rng.uniform(-0.3, 0.3) * travelling(
            modes[0], np.hypot(x, y - aside) + np.hypot(offsets - x, y)
        )
    return fft.irfft(spectrum * source, length)[:, : recipe.samples]


def draw_modes(shear_velocity: float, frequency: float, rng: np.random.Generator) -> list[Mode]:
    """The modes of a near surface that is 0.3 to 4 shear wavelengths thick at `frequency`."""
    thickness = shear_velocity / frequency * log_uniform((0.3, 4), rng)
    return [
        Mode(
            f * shear_velocity / thickness, phase * shear_velocity, group * shear_velocity, strength
        )
        for f, phase, group, strength in _unit_modes(int(rng.integers(_PROFILES)))
    ]


def mode_spectrum(
    mode: Mode, distances: np.ndarray, frequencies: np.ndarray, quality: float, latest: float
) -> np.ndarray:
    """A(f) exp(-2 pi i f r / c) exp(-pi f r / (Q U)) / sqrt(r), as (distances, frequencies).

    c is the phase and U the group velocity. What arrives after `latest` seconds is left out.
    """
    known = frequencies.clip(*mode.frequencies[[0, -1]])
    # A kink in k(f) would be a jump in arrival time, and ring.
    wavenumbers = frequencies / interpolate.pchip_interpolate(
        mode.frequencies, mode.phase_velocity, known
    )
    group = np.interp(frequencies, mode.frequencies, mode.group_velocity)
    strength = np.interp(frequencies, mode.frequencies, mode.excitation / mode.frequencies)
    strength *= (frequencies / mode.frequencies[0] * 4 - 4).clip(0, 1)  # Fades in from its cut-off.
    arrival, r = np.outer(distances, 1 / group).astype("f4"), distances[:, None].astype("f4")
    fading = np.exp(-np.pi / quality * frequencies.astype("f4") * arrival) / np.sqrt(r + 10)
    phase = r * (2 * np.pi * wavenumbers).astype("f4")
    amplitude = (
        fading * (10 - 10 * arrival / latest).clip(0, 1) * (strength / (strength.max() or 1))
    )
    return amplitude * (np.cos(phase) - 1j * np.sin(phase))


@cache
def _unit_modes(profile: int) -> list[Mode]:
    """Of layers 1 m thick in all, with a shear velocity of 1 m/s on top. The rest is scaling."""
    rng = np.random.default_rng(profile)
    layers = rng.integers(1, 6)
    bases = np.r_[np.sort(rng.uniform(0.1, 1, layers - 1)), 1]
    vs = rng.uniform(1.3, 3) ** np.r_[0, np.sort(rng.random(layers - 1)), 1]
    vp, density = vs * rng.uniform(1.7, 3.5, layers + 1), vs**0.2
    return rayleigh_modes(bases, vs, vp, density, np.geomspace(60, 0.08, 56))
