"""The scale at which the blind network sees each part of a section."""

import numpy as np
from scipy import ndimage

from jun_dncnn.physics.noise import INPUT_RMS

_WINDOW = 10, 24  # Standard deviations in traces and samples: about a patch.


def local_scale(section: np.ndarray) -> np.ndarray:
    """What to divide by, so that live samples have `INPUT_RMS` everywhere."""
    scale = (local_rms(section, section != 0, _WINDOW) / INPUT_RMS).astype(np.float32)
    return np.where(scale > 0, scale, np.float32(1))


def local_rms(section: np.ndarray, live: np.ndarray, window: tuple[int, int]) -> np.ndarray:
    """The RMS of the `live` samples, in a Gaussian window of these standard deviations."""
    sums = np.square(section, dtype=np.float64), live.astype(np.float32)
    energy, count = (ndimage.gaussian_filter(x, window) for x in sums)
    return np.sqrt(energy / count.clip(1e-12))
