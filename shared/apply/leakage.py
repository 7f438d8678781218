"""Whether a method took signal too: by the local similarity of what it removed and what it kept.

Noise and multiples do not resemble the signal beside them (Chen and Fomel 2015). An event that is
removed whole leaves nothing to resemble, so this cannot show it.
"""

import numpy as np
from scipy import ndimage

from shared.normalisation import peak

_WINDOW = 9, 31  # Traces and samples.


def leaked(removed: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The part of `removed` that is locally a positive multiple of `kept`."""
    scale = peak(removed)
    a, b = removed / scale, kept / peak(kept)
    shared, own = (ndimage.uniform_filter(x, _WINDOW) for x in (a * b, b * b))
    return scale * b * shared.clip(0) / own.clip(1e-6 * own.max() or 1)
