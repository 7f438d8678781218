"""The paper's "average correlation" and "standard error", which it does not define, and S/N."""

import numpy as np

from shared import metrics
from shared.normalisation import peak

_BLANK = 1e-3


def trace_scores(labels: np.ndarray, estimate: np.ndarray) -> dict[str, float]:
    """`cc` is the mean over traces, but for those that no wave has reached (60 dB down).

    `mae` is the mean absolute error, over the largest amplitude of the labels.
    """
    strength = labels.std(axis=1)
    live = strength >= _BLANK * strength.max()
    return {
        "cc": metrics.correlation(labels[live], estimate[live]),
        "snr": metrics.snr(labels, estimate),
        "mae": float(np.abs(labels - estimate).mean(dtype=float) / peak(labels).item()),
    }
