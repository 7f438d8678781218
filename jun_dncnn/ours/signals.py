"""Clean sections of many bands, dips and faults: real stacks, geology, and crossing events."""

import numpy as np
from scipy import fft, signal

from jun_dncnn.ours.recipe import OurRecipe
from shared import catalogue, datasets, metrics
from shared.classical.fx import fx_deconvolve
from shared.modelling import geology, moveout
from shared.modelling.convolutional import convolutional_section
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.velocity import load_velocity
from shared.modelling.wavelets import ricker_type_spectrum
from shared.normalisation import rms, time_varying_rms
from shared.signal.resampling import stretched
from shared.signal.spectra import mean_frequency

_COPIES = 10  # Of each stack or velocity model, each in another band.
_HELD_SHARE = 0.12  # Of its traces validate.
_ROUGHNESS = -28, -16  # dB: what clean stacks have.


def clean_sections(recipe: OurRecipe, validation: bool) -> list[np.ndarray]:
    """Each has an RMS of 1. About half are made up, and with `built_in` all."""
    rng, size = np.random.default_rng((recipe.data_seed, validation)), recipe.tile_size
    sections = []
    for name in () if recipe.built_in else recipe.training_sections:
        is_stack = name in catalogue.RECORDS
        whole = datasets.for_training(name) if is_stack else load_velocity(name).velocity
        held = max(round(_HELD_SHARE * len(whole)), recipe.patch_size + 8)
        part = whole[-held:] if validation else whole[:-held]
        for _ in range(_COPIES):
            steps = [n for n in (1, 1, 1, 1, 2) if len(part) >= n * (recipe.patch_size + 8)]
            traces = part[:: rng.choice(steps)]
            sections.append((_in_another_band if is_stack else _imaged)(traces, recipe, rng))
    for _ in range(max(len(sections) // 3, 6)):
        spacing = rng.uniform(3, 9)
        beds = geology.sediments((2 * size, size), spacing, rng)
        beds = geology.add_salt(beds, spacing, rng) if rng.random() < 0.3 else beds
        sections.append(_imaged(beds[:: rng.integers(1, 3)], recipe, rng))
    sections += [_crossing_events(recipe, rng) for _ in range(len(sections) // 4)]
    return [(x / rms(x)).astype(np.float32) for x in sections]


def _in_another_band(stack: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    stack = _calmed(stack / time_varying_rms(stack, 100), rng.uniform(*_ROUGHNESS))
    factor = np.clip(mean_frequency(stack, dt=1) / log_uniform(recipe.band, rng), 0.45, 2.5)
    if rng.random() < 0.3:  # Resampling thins out the stack's own noise, so some stay as they are.
        return stack
    turned = signal.hilbert(stretched(stack, factor)) * np.exp(2j * np.pi * rng.random())
    return turned.real


def _calmed(stack: np.ndarray, decibels: float) -> np.ndarray:
    """With what f-x cannot predict turned down, until `roughness` is about `decibels`.

    A label that holds noise of its own would teach the network to keep noise in the signal's band.
    """
    predictable = fx_deconvolve(stack, length=4, damping=0.05) * (stack != 0)
    kept = min(10 ** ((decibels - roughness(stack)) / 20), 1)
    return predictable + kept * (stack - predictable)


def roughness(section: np.ndarray) -> float:
    """The power near the Nyquist wavenumber over the mean power, in dB. It is 0 for noise."""
    tapered = section * np.hanning(len(section))[:, None]
    power = np.mean(np.abs(fft.rfft(tapered, axis=0)) ** 2, axis=1)
    return metrics.decibels(power[int(0.7 * len(power)) :].mean(), power.mean())


def wavelet_spectrum(
    frequencies: np.ndarray, recipe: OurRecipe, rng: np.random.Generator
) -> np.ndarray:
    """A Ricker-type wavelet of any phase, that peaks within the recipe's band."""
    peak, order = log_uniform(recipe.band, rng), log_uniform((0.6, 4), rng)
    anti_alias = np.cos(np.pi / 2 * ((frequencies - 0.35) / 0.13).clip(0, 1)) ** 2
    return anti_alias * ricker_type_spectrum(frequencies, peak, order, rng.uniform(-np.pi, np.pi))


def _imaged(velocity: np.ndarray, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    wavelet = fft.fftshift(fft.irfft(wavelet_spectrum(fft.rfftfreq(160), recipe, rng)))
    return convolutional_section(velocity, wavelet * np.hanning(160))


def _crossing_events(recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """Hyperbolas up to steep flanks, as diffractions and prestack gathers have."""
    size, count = recipe.tile_size, round(log_uniform((6, 150), rng))
    apexes = size * (rng.uniform(-0.5, 1.5) + rng.uniform(0, 1) * rng.standard_normal(count))
    slopes = log_uniform((0.4, 3), rng) * rng.uniform(0.5, 1.3, count)
    distances = np.arange(size)[:, None] - apexes
    arrivals = np.hypot(rng.uniform(10, size + 150, count), slopes * distances)
    amplitudes = rng.laplace(size=count) * np.exp(0.3 * smooth_noise(size, 40, rng))[:, None]
    return events(arrivals, amplitudes, size, recipe, rng)


def events(
    arrivals: np.ndarray,
    amplitudes: np.ndarray,
    samples: int,
    recipe: OurRecipe,
    rng: np.random.Generator,
) -> np.ndarray:
    """Record (traces, events) with a random wavelet, for so many `samples` from the 100th on."""
    length, wanted = samples + 200, np.tile(100.0 + np.arange(samples), (len(arrivals), 1))
    wavelet = wavelet_spectrum(moveout.frequencies(length, dt=1), recipe, rng)
    return moveout.recorded(arrivals, amplitudes[None], wavelet[None], wanted, length)
