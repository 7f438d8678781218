"""Scores of an estimate against the truth. Arrays are (traces, samples)."""

import numpy as np
from skimage.metrics import structural_similarity


def trace_correlations(truth: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """Pearson's coefficient of each pair of traces; 0 where either trace is constant."""
    a, b = (x - x.mean(axis=-1, keepdims=True) for x in _alike(truth, estimate))
    norms = np.linalg.norm(a, axis=-1) * np.linalg.norm(b, axis=-1)
    return (a * b).sum(axis=-1) / np.where(norms > 0, norms, 1)


def correlation(truth: np.ndarray, estimate: np.ndarray) -> float:
    """The mean of `trace_correlations`. It is blind to each trace's amplitude."""
    return float(trace_correlations(truth, estimate).mean())


def peak_correlation(truth: np.ndarray, estimate: np.ndarray) -> float:
    """The peak over time shifts of two gathers' cross-correlation, over their norms' product."""
    a, b = _alike(truth, estimate)
    length = 2 * a.shape[-1]
    cross = (np.fft.rfft(a, length).conj() * np.fft.rfft(b, length)).sum(axis=0)
    return float(np.fft.irfft(cross).max() / (np.linalg.norm(a) * np.linalg.norm(b) or 1))


def mse(truth: np.ndarray, estimate: np.ndarray) -> float:
    """Mean squared error."""
    a, b = _alike(truth, estimate)
    return float(np.mean((a - b) ** 2))


def snr(truth: np.ndarray, estimate: np.ndarray) -> float:
    """10 log10(sum truth^2 / sum (truth - estimate)^2), dB."""
    return decibels(mse(truth, np.zeros_like(truth)), mse(truth, estimate))


def psnr(truth: np.ndarray, estimate: np.ndarray, data_range: float) -> float:
    """10 log10(data_range^2 / mse), dB. Data within +-1 have a range of 2."""
    return decibels(data_range**2, mse(truth, estimate))


def ssim(truth: np.ndarray, estimate: np.ndarray, data_range: float) -> float:
    """Mean structural similarity (Wang et al. 2004) in 7 x 7 windows."""
    return float(structural_similarity(*_alike(truth, estimate), data_range=data_range))


def decibels(power: float, reference: float) -> float:
    """10 log10(power / reference), finite even if one is zero, so that JSON can hold it."""
    floor = np.finfo(np.float64).tiny
    return float(10 * (np.log10(max(power, floor)) - np.log10(max(reference, floor))))


def _alike(truth: np.ndarray, estimate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if np.shape(truth) != np.shape(estimate):
        raise ValueError(f"cannot score shape {np.shape(estimate)} against {np.shape(truth)}")
    return np.asarray(truth, np.float64), np.asarray(estimate, np.float64)
