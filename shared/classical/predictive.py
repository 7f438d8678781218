"""Predictive deconvolution (Peacock and Treitel 1969), the classical one-trace demultiple."""

import numpy as np
from scipy import fft, linalg, signal


def predictive_deconvolve(traces: np.ndarray, gap: int, length: int, damping: float) -> np.ndarray:
    """Subtract from each sample what the `length` samples from `gap` earlier predict of it.

    Each trace has its own Wiener filter. `damping` is the prewhitening, as a fraction.
    """
    samples, result = traces.shape[1], traces.astype(np.float64)
    power = np.abs(fft.rfft(result, 2 * max(samples, gap + length))) ** 2
    for trace, auto in zip(result, fft.irfft(power), strict=True):
        if auto[0] > 0 and gap < samples:
            column = np.r_[auto[0] * (1 + damping), auto[1:length]]
            taps = linalg.solve_toeplitz(column, auto[gap : gap + length])
            trace[gap:] -= signal.fftconvolve(trace, taps)[: samples - gap]
    return result.astype(np.float32)
