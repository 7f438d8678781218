"""Surface-related multiple elimination (Verschuur et al. 1992) with adaptive subtraction."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from shared.classical.convolution import SurfaceOperator


def surface_operator(line: np.ndarray) -> SurfaceOperator:
    """For `srme`, from (sources, receivers, samples) at the same evenly spaced positions."""
    ends = signal.windows.tukey(len(line) + 2, 0.2)[1:-1, None, None]
    return SurfaceOperator((line * ends / np.abs(line).max()).astype(np.float32), line.shape[-1])


def srme(
    operator: SurfaceOperator,
    gathers: np.ndarray,
    taps: int = 5,
    window: tuple[int, int] = (32, 128),
    iterations: int = 3,
    wavelet_taps: int = 9,
) -> np.ndarray:
    """(shots, receivers, samples) of the operator's line, without their surface multiples.

    A surface multiple is a primary followed by any other event, so convolving the primaries with
    the line predicts them all, but with the wavelet twice. One filter a shot removes that,
    and others in windows of (traces, samples) mend what is left. The first estimate of the
    primaries is the data.
    """
    primaries = gathers
    for iteration in range(iterations):
        pairs = zip(gathers, operator.convolve(primaries), strict=True)
        multiples = [
            matched(predicted, data, wavelet_taps, data.shape) for data, predicted in pairs
        ]
        if iteration == iterations - 1:
            multiples = [
                matched(m, d, taps, window) for m, d in zip(multiples, gathers, strict=True)
            ]
        primaries = gathers - np.array(multiples, np.float32)
    return primaries


def matched(model: np.ndarray, data: np.ndarray, taps: int, window: tuple[int, ...]) -> np.ndarray:
    """`model`, filtered by least squares to resemble `data` in half-overlapping windows."""
    padded = np.pad(model.astype(np.float64), ((0, 0), (taps // 2, (taps - 1) // 2)))
    lagged, result = sliding_window_view(padded, taps, axis=1), np.zeros(data.shape)
    floor = 1e-6 * np.mean(padded**2) or 1.0
    for rows, across in _windows(data.shape[0], window[0]):
        for columns, down in _windows(data.shape[1], window[1]):
            design = lagged[rows, columns].reshape(-1, taps)
            normal = design.T @ design
            normal += np.eye(taps) * (1e-6 * normal[0, 0] + floor * len(design))
            fitted = design @ np.linalg.solve(normal, design.T @ data[rows, columns].ravel())
            result[rows, columns] += fitted.reshape(len(across), -1) * np.outer(across, down)
    return result


def _windows(length: int, size: int) -> list[tuple[slice, np.ndarray]]:
    """Places and triangular weights, which add up to 1."""
    if size >= length:
        return [(slice(None), np.ones(length))]
    centres, windows = np.linspace(0, length - 1, round(2 * length / size) + 1), []
    for peak in np.eye(len(centres)):
        weights = np.interp(np.arange(length), centres, peak)
        first, last = np.flatnonzero(weights)[[0, -1]]
        windows.append((slice(first, last + 1), weights[first : last + 1]))
    return windows
