"""The kinds of random noise that surveys have."""

import numpy as np
from scipy import fft

from shared.bench.tasks.noise import AMBIENT, streamer_noise
from shared.catalogue import RECORDS
from shared.modelling.draws import log_uniform, smooth_noise
from shared.normalisation import rms
from shared.signal.resampling import stretched

KINDS = {"white": 0.3, "in_band": 0.3, "coloured": 0.18, "recorded": 0.22}
"""With how often training draws each."""

_LENGTH = 128  # Of the transform in which a section's spectrum is kept.


def amplitude_spectrum(section: np.ndarray) -> np.ndarray:
    """From zero to the Nyquist frequency, smoothed by short windows."""
    padded = np.pad(section, ((0, 0), (0, -section.shape[1] % _LENGTH)))
    windows = padded.reshape(-1, _LENGTH) * np.hanning(_LENGTH)
    return np.sqrt(np.mean(np.abs(fft.rfft(windows)) ** 2, axis=0))


def streamer_noises(validation: bool) -> list[np.ndarray]:
    """Return what streamers recorded before the first arrival, each also in two other bands."""
    side, rng = "validation" if validation else "training", np.random.default_rng(0)
    names = [name for name in AMBIENT if RECORDS[name].side == side]
    recorded = [streamer_noise(name, (400, 600), rng) for name in names]
    return [stretched(x, factor) for x in recorded for factor in (0.7, 1, 1.5)]


def steady_noise(
    kind: str,
    shape: tuple[int, ...],
    spectrum: np.ndarray,
    recorded: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """One of `KINDS`, with an RMS of 1. `spectrum` is the signal's; `recorded` repeats if small."""
    if kind == "recorded":
        spans = zip(recorded.shape, shape, strict=True)
        rows, columns = ((rng.integers(max(n - m, 0) + 1) + np.arange(m)) % n for n, m in spans)
        noise = recorded[np.ix_(rows, columns)]
    elif kind == "white":
        noise = rng.standard_normal(shape)
    else:
        length = shape[1] + 64
        frequencies = fft.rfftfreq(length)
        if kind == "in_band":
            colour = np.interp(frequencies, fft.rfftfreq(_LENGTH), spectrum)
        else:  # From a tilt across the whole band to a narrow hump, such as swell's.
            octaves = np.log2(frequencies.clip(1e-3) / log_uniform((0.01, 0.4), rng))
            colour = np.exp(-0.5 * (octaves / log_uniform((0.4, 4), rng)) ** 2)
        noise = fft.irfft(fft.rfft(rng.standard_normal((shape[0], length))) * colour, length)
    return noise[:, : shape[1]] / rms(noise[:, : shape[1]])


def uneven(noise: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Stronger on some traces, and at some times."""
    traces, samples = noise.shape
    by_trace = rng.uniform(0.2, 0.9) * rng.standard_normal((traces, 1))
    by_time = rng.uniform(0, 0.7) * smooth_noise(samples, log_uniform((20, 150), rng), rng)
    noise = noise * np.exp(by_trace + by_time)
    return noise / rms(noise)


def erratic(noise: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """With bursts on a few traces, from single samples to long stretches."""
    traces, samples = noise.shape
    gain = np.ones(noise.shape)
    for _ in range(1 + rng.poisson(noise.size * rng.uniform(2e-4, 2e-3))):
        distances = (np.arange(samples) - rng.integers(samples)) / log_uniform((0.5, 40), rng)
        gain[rng.integers(traces)] += log_uniform((3, 20), rng) * np.exp(-0.5 * distances**2)
    return noise * gain / rms(noise * gain)
