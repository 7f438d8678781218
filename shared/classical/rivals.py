"""Three strong denoisers, each through its authors' own package, which is used only if installed.

Each takes and returns (traces, samples).
"""

import numpy as np

from shared.normalisation import rms


def damped_rank_reduction(section: np.ndarray, rank: int, damping: int, traces: int) -> np.ndarray:
    """Chen et al. (2016), by `pydrr`, in windows of so many `traces` and 48 samples."""
    import pydrr

    vars(np).update(complex_=np.complex128, mat=np.asmatrix)  # It still uses these old names.
    window = {"n1win": 48, "n2win": min(traces, len(section)), "n3win": 1}
    found = pydrr.drr3d_win(section.T[..., None], 0, 124, 0.004, rank, damping, 0, **window)
    return np.reshape(found, section.T.shape).T.astype(np.float32)


def along_structure(section: np.ndarray, reach: int, smoothing: int) -> np.ndarray:
    """The mean along local slopes (Liu et al. 2010), by `pyseistr`, of `reach` traces each way."""
    import pyseistr

    scaled = section.T / rms(section)
    slopes = pyseistr.dip2dc(scaled, rect=[smoothing, smoothing, 1], verb=0)
    found = pyseistr.somean2dc(scaled, slopes, reach, 2, 0.01, verb=0)
    return (found.T * rms(section)).astype(np.float32)


def curvelet_threshold(section: np.ndarray, threshold: float, scales: int) -> np.ndarray:
    """Shrink the coefficients of the curvelet transform (Nguyen and Chauris 2010), by `curvelets`.

    `threshold` counts standard deviations of the noise, which each scale's quieter wedges tell.
    """
    from curvelets.numpy import UDCT

    padded = np.pad(section, [(16, 16 + -(n + 32) % 32) for n in section.shape], "reflect")
    transform = UDCT(padded.shape, num_scales=scales)
    coefficients = transform.forward(padded)
    for scale in coefficients[1:]:
        wedges = [wedge for direction in scale for wedge in direction]
        level = threshold * np.median([np.median(np.abs(wedge)) for wedge in wedges]) / 0.83
        for wedge in wedges:  # The garrote keeps strong ones whole, and has no jump.
            wedge *= (1 - level**2 / (np.abs(wedge) ** 2).clip(1e-30)).clip(0)
    found = np.real(np.asarray(transform.backward(coefficients)))[16:, 16:]
    return found[: len(section), : section.shape[1]].astype(np.float32)
