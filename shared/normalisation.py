"""Amplitude scales. Divide by one before a network, and multiply by it afterwards."""

import numpy as np


def rms(data: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    """Root mean square, shaped to divide `data`; 1 where the data are all zero."""
    power = np.mean(np.square(data, dtype=np.float64), axis=axis, keepdims=True)
    return _never_zero(np.sqrt(power))


def peak(data: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    """Largest magnitude, shaped to divide `data`; 1 where the data are all zero."""
    return _never_zero(np.max(np.abs(data), axis=axis, keepdims=True))


def _never_zero(scale: np.ndarray) -> np.ndarray:
    scale = scale.astype(np.float32)
    return np.where(scale > 0, scale, np.float32(1))
