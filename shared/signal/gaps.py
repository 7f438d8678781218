"""Samples that a recorder clipped or a mute cut off, restored from the rest of their traces."""

import numpy as np
from scipy import fft, ndimage

_PASSES = 6  # The gaps' edges blur the first spectrum, and each pass sharpens it.
_NEIGHBOURS = 3  # Traces. On its own spectrum alone, a clipped one keeps its harmonics.
_REACH = 30  # Samples of a mute that are filled.
_WHITENING = 1e-5  # Of the spectrum's peak.


def clipped(traces: np.ndarray) -> np.ndarray:
    """Mark the samples at a trace's highest or lowest value, if it stays there for three."""
    found = np.zeros(traces.shape, bool)
    for signed in traces, -traces:
        at_top = (signed == signed.max(axis=1, keepdims=True)) & (signed > 0)
        found |= at_top & (at_top[:, 2:] & at_top[:, 1:-1] & at_top[:, :-2]).any(1, keepdims=True)
    return found


def edges(muted: np.ndarray) -> np.ndarray:
    """Mark the samples of a mute that lie near live ones."""
    return muted & ~ndimage.minimum_filter1d(muted, 2 * _REACH + 1)


def filled(traces: np.ndarray, missing: np.ndarray) -> np.ndarray:
    """Give the `missing` samples their likeliest values, for the spectrum around them.

    It is the interpolation of Janssen et al. (1986), with a smoothed periodogram for the spectrum.
    """
    traces, rows = traces.astype(np.float32), np.flatnonzero(missing.any(axis=1))
    length = fft.next_fast_len(2 * traces.shape[1], real=True)
    around = ndimage.gaussian_filter1d(ndimage.maximum_filter1d(missing[rows] * 1.0, 60), 10)
    known = fft.rfft((traces * ~missing)[rows].astype(float), length)
    for _ in range(_PASSES if len(rows) else 0):
        power = np.abs(fft.rfft(traces[rows] * around, length)) ** 2
        power = ndimage.gaussian_filter(power, (_NEIGHBOURS, length / 300))
        inverse = 1 / (power / power.max(axis=1, keepdims=True).clip(1e-300) + _WHITENING)
        for row, lags, pull in zip(
            rows, *fft.irfft([inverse, known * inverse], length), strict=True
        ):
            gap = np.flatnonzero(missing[row])
            traces[row, gap] = -np.linalg.solve(lags[np.subtract.outer(gap, gap)], pull[gap])
    return traces
