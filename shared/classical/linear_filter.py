"""The one linear filter that best turns a set of input traces into their labels."""

import numpy as np
from scipy import linalg, signal


def fit_filter(
    inputs: np.ndarray, labels: np.ndarray, reach: int, damping: float = 1e-6
) -> np.ndarray:
    """Minimise sum (labels - apply_filter(inputs, h))^2 over all traces, exactly.

    Wiener's Toeplitz equations would also penalise output beyond the ends of the record, which a
    long filter makes plenty of. These normal equations count only the samples that are kept.

    Parameters
    ----------
    inputs, labels
        (traces, samples).
    reach
        The filter has 2 reach + 1 taps, with lag zero in the middle.
    damping
        Prewhitening, as a fraction of the input's energy.
    """
    samples, taps = inputs.shape[1], 2 * reach + 1
    x = inputs.astype(np.float64)
    # Entry (a, b) of the normal matrix sums `samples` steps along a diagonal of X'X.
    running = np.pad(x.T @ x, (reach + 1, reach))
    for row in range(1, len(running)):
        running[row, 1:] += running[row - 1, :-1]
    normal = running[samples:, samples:] - running[:taps, :taps]
    normal[np.diag_indices(taps)] += damping * normal[reach, reach]

    cross = x.T @ labels.astype(np.float64)
    right = [np.trace(cross, offset=reach - tap) for tap in range(taps)]
    return linalg.solve(normal, right, assume_a="pos")[::-1].copy()


def apply_filter(traces: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """Convolve each trace with a filter whose middle tap is lag zero."""
    filtered = signal.fftconvolve(traces.astype(np.float64), taps[None], mode="same", axes=1)
    return filtered.astype(np.float32)
