"""Amplitude scales. Divide by one before a network, and multiply by it afterwards."""

import numpy as np
from scipy import ndimage


def rms(data: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    """Root mean square, shaped to divide `data`; 1 where the data are all zero."""
    power = np.mean(np.square(data, dtype=np.float64), axis=axis, keepdims=True)
    return _never_zero(np.sqrt(power))


def peak(data: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    """Largest magnitude, shaped to divide `data`; 1 where the data are all zero."""
    return _never_zero(np.max(np.abs(data), axis=axis, keepdims=True))


def time_varying_rms(gather: np.ndarray, window: float) -> np.ndarray:
    """The RMS of the samples that are not zero, over all traces and a Gaussian window in time.

    `window` is its standard deviation in samples. The result stays above 1 % of the whole RMS.
    """
    sums = np.square(gather, dtype=np.float64).sum(axis=0), (gather != 0).sum(axis=0, dtype=float)
    energy, count = ndimage.gaussian_filter1d(sums, window, mode="constant")
    floor = 1e-4 * sums[0].sum() / max(sums[1].sum(), 1)
    return _never_zero(np.sqrt(energy / count.clip(1e-12) + floor))


def _never_zero(scale: np.ndarray) -> np.ndarray:
    scale = scale.astype(np.float32)
    return np.where(scale > 0, scale, np.float32(1))
