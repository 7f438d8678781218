"""Prestack synthetics from travel-time curves: hyperbolas, Shuey amplitudes and NMO."""

import numpy as np
from scipy import fft

from shared.classical.nmo import hyperbola
from shared.signal.resampling import read_at

OVERSAMPLING = 4
"""Events are placed and read on an axis this much finer, so that linear interpolation will do."""


def rms_velocity(interval: np.ndarray) -> np.ndarray:
    """v_rms(t) = sqrt(mean of v^2 from 0 to t), from interval velocities in even steps of time."""
    return np.sqrt(np.cumsum(interval**2) / np.arange(1, len(interval) + 1))


def incidence_sine(
    t0: np.ndarray, offsets: np.ndarray, rms: np.ndarray, interval: np.ndarray
) -> np.ndarray:
    """sin(angle) = v_interval dt/dh, by Snell's law on the hyperbola, as (offsets, events)."""
    return (interval * offsets[:, None] / (rms**2 * hyperbola(t0, offsets, rms))).clip(-1, 1)


def shuey(
    intercept: np.ndarray | float, gradient: np.ndarray | float, sine: np.ndarray
) -> np.ndarray:
    """Shuey's (1985) two terms: R = A + B sin^2(angle)."""
    return intercept + gradient * sine**2


def frequencies(samples: int, dt: float) -> np.ndarray:
    """The frequencies (Hz) at which `recorded` wants wavelets for traces of this length."""
    return fft.rfftfreq(_fine_length(samples), dt / OVERSAMPLING)


def recorded(
    arrivals: np.ndarray, amplitudes: np.ndarray, wavelets: np.ndarray, wanted: np.ndarray, n: int
) -> np.ndarray:
    """Convolve events with wavelets, and read the traces at any times.

    Times are in samples, on an axis of `n` that wraps around: leave a wavelet's length spare at
    both ends. Reading at `hyperbola`'s times is NMO correction, with its stretch.

    Parameters
    ----------
    arrivals
        (traces, events). Those off the axis are dropped.
    amplitudes
        (wavelets, traces, events): how much of each wavelet an event has.
    wavelets
        (wavelets, frequencies): spectra at `frequencies(n, dt)`, each of a wavelet sampled at dt.
    wanted
        (traces, samples): when to read.
    """
    length, traces = _fine_length(n), len(arrivals)
    inside = (arrivals >= 0) & (arrivals < n - 1)
    place = (arrivals * OVERSAMPLING + length * np.arange(traces)[:, None])[inside]
    below = place.astype(np.intp)
    spectrum = np.zeros((traces, length // 2 + 1), np.complex64)
    for amplitude, wavelet in zip(amplitudes, wavelets, strict=True):
        weight = amplitude[inside] * OVERSAMPLING
        upper = weight * (place - below)
        spikes = np.bincount(below, weight - upper, traces * length)
        spikes += np.bincount(below + 1, upper, traces * length)
        reflectivity = spikes.reshape(traces, length).astype(np.float32)
        spectrum += fft.rfft(reflectivity) * wavelet.astype(np.complex64)
    return read_at(fft.irfft(spectrum, length), wanted * OVERSAMPLING)


def _fine_length(samples: int) -> int:
    return fft.next_fast_len(samples * OVERSAMPLING, real=True)
