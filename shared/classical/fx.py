"""f-x deconvolution (Canales 1984): keep what can be predicted from neighbouring traces."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from shared._threads import two_at_a_time


def fx_deconvolve(
    section: np.ndarray,
    length: int = 4,
    damping: float = 0.01,
    window_traces: int = 50,
    window_samples: int = 64,
) -> np.ndarray:
    """Attenuate random noise in (..., traces, samples).

    At one frequency, straight events are a sum of complex exponentials across the traces, which
    a short filter predicts exactly. Noise cannot be predicted. Windows overlap by half.

    Parameters
    ----------
    length
        Of the prediction filter, in traces: at least the number of dips in a window.
    damping
        Prewhitening, as a fraction of the energy at each frequency.
    """
    length = min(length, window_traces // 2, section.shape[-2] // 2)
    if length < 1:
        return section.astype(np.float32)
    predicted = partial(_predicted, length=length, damping=damping)
    return in_fx_windows(predicted, section, window_traces, window_samples)


def in_fx_windows(
    operation: Callable[[np.ndarray], np.ndarray],
    section: np.ndarray,
    window_traces: int,
    window_samples: int,
) -> np.ndarray:
    """The section after an `operation` on each window's spectra, whose last axis is traces."""
    traces, samples = section.shape[-2:]
    width = min(window_traces, traces)
    taper = np.sqrt(signal.windows.hann(window_samples, sym=False))
    transform = signal.ShortTimeFFT(taper, window_samples // 2, fs=1)
    padded = max(samples, window_samples)
    padding = [(0, 0)] * (section.ndim - 1) + [(0, padded - samples)]
    spectra = np.moveaxis(transform.stft(np.pad(section, padding)), -3, -1)

    total, weights = np.zeros_like(spectra), np.zeros(traces)
    weight = signal.windows.triang(width)
    firsts = sorted({*range(0, traces - width, max(width // 2, 1)), traces - width})
    windows = [slice(first, first + width) for first in firsts]
    found = two_at_a_time(lambda x: operation(np.ascontiguousarray(spectra[..., x])), windows)
    for window, part in zip(windows, found, strict=True):
        total[..., window] += weight * part
        weights[window] += weight
    result = transform.istft(np.moveaxis(total / weights, -1, -3), k1=padded)
    return result[..., :samples].astype(np.float32)


def _predicted(x: np.ndarray, length: int, damping: float) -> np.ndarray:
    """The mean of forward and backward prediction along the last axis."""
    # Reversed and conjugated, a sum of exponentials obeys the same filter.
    forward, backward = (sliding_window_view(y, length + 1, -1) for y in (x, x[..., ::-1].conj()))
    rows = np.concatenate([forward, backward], axis=-2)
    products = rows[..., :-1].conj().swapaxes(-1, -2) @ rows
    energy = products[..., :1, :1].real + products[..., -1:, -2:-1].real
    ridge = (damping * energy / 2 + np.finfo(float).tiny ** 0.5) * np.eye(length)
    taps = np.linalg.solve(products[..., :-1] + ridge, products[..., -1:])

    total, count = np.zeros_like(x), np.zeros(x.shape[-1])
    total[..., length:] += (forward[..., :-1] @ taps)[..., 0]
    total[..., :-length] += (backward[..., :-1] @ taps)[..., ::-1, 0].conj()
    count[length:] += 1
    count[:-length] += 1
    return total / count
