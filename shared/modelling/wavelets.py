"""Source wavelets. One in time has an odd length, and time zero at its middle sample."""

import numpy as np

from shared.errors import UserError


def ricker(frequency: float, dt: float) -> np.ndarray:
    """Ricker wavelet, w(t) = (1 - 2 a) exp(-a) with a = (pi f t)^2.

    Parameters
    ----------
    frequency
        Peak of the amplitude spectrum, Hz.
    dt
        Sample interval, s.
    """
    a = (np.pi * frequency * _times(frequency, dt)) ** 2
    return ((1 - 2 * a) * np.exp(-a)).astype(np.float32)


def gaussian_derivative(frequency: float, dt: float) -> np.ndarray:
    """First derivative of a Gaussian, w(t) = -b exp((1 - b^2) / 2) with b = 2 pi f t.

    Its peak is 1, and its amplitude spectrum peaks at `frequency` (Hz).
    """
    b = 2 * np.pi * frequency * _times(frequency, dt)
    return (-b * np.exp((1 - b**2) / 2)).astype(np.float32)


def ricker_type_spectrum(
    frequencies: np.ndarray, peak: float, order: float = 2.0, phase: float = 0.0
) -> np.ndarray:
    """W(f) = u^n exp(n (1 - u^2) / 2 + i phase) with u = f / peak, which is 1 at the peak.

    An `order` n of 2 is the Ricker wavelet, and a lower one has a broader band (Wang 2015).
    `phase` is in radians.
    """
    u = frequencies / peak
    return u**order * np.exp(order * (1 - u**2) / 2 + 1j * phase)


def _times(frequency: float, dt: float) -> np.ndarray:
    if frequency * dt > 1 / 6:
        raise UserError(f"a {frequency:g} Hz wavelet is aliased at {dt:g} s; lower either of them")
    half = int(np.ceil(1.4 / (frequency * dt)))  # Both tails are below 1e-6 by then.
    return np.arange(-half, half + 1) * dt
