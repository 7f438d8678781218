"""The frequency-wavenumber plane, in which an event's slope is its apparent velocity."""

import numpy as np
from scipy import fft


def fk_filter(
    gather: np.ndarray, dt: float, dx: float, velocity: float, taper: float
) -> np.ndarray:
    """Keep what crosses the spread faster than `velocity` (m/s), in either direction.

    The fan's edge is tapered over `taper` times that slowness on each side.
    """
    shape = (
        fft.next_fast_len(2 * len(gather)),
        fft.next_fast_len(gather.shape[1] * 5 // 4, real=True),
    )
    slowness = np.abs(fft.fftfreq(shape[0], dx))[:, None] / fft.rfftfreq(shape[1], dt).clip(1e-9)
    ramp = ((slowness * velocity - 1 + taper) / (2 * taper)).clip(0, 1)
    kept = fft.irfft2(fft.rfft2(gather, shape) * np.cos(ramp * np.pi / 2).astype("f4") ** 2, shape)
    return kept[: len(gather), : gather.shape[1]]


def fk_amplitude(gather: np.ndarray, dt: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Wavenumbers (cycles a trace), frequencies (Hz), and the amplitude at each pair.

    An event that arrives later on later traces has positive wavenumbers.
    """
    amplitude = np.abs(fft.fftshift(fft.rfft2(gather[::-1]), axes=0))
    return fft.fftshift(fft.fftfreq(len(gather))), fft.rfftfreq(gather.shape[1], dt), amplitude
