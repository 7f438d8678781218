"""The scale at which the blind network sees each part of a section."""

import numpy as np
from scipy import ndimage

from jun_dncnn.physics.noise import INPUT_RMS

_WINDOW = 10, 24  # Standard deviations in traces and samples: about a patch.


def local_scale(section: np.ndarray) -> np.ndarray:
    """What to divide by, so that live samples have `INPUT_RMS` everywhere."""
    sums = np.square(section, dtype=np.float64), (section != 0).astype(np.float32)
    energy, count = (ndimage.gaussian_filter(x, _WINDOW) for x in sums)
    scale = (np.sqrt(energy / count.clip(1e-12)) / INPUT_RMS).astype(np.float32)
    return np.where(scale > 0, scale, np.float32(1))
