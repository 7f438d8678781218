"""The primaries' trend: the moveout of the least curved events in a Radon panel, at each time."""

import numpy as np
from scipy import ndimage

_WINDOW = 48  # Samples: a standard deviation.
_FAINTEST = 0.01  # Of a window's energy. A weaker peak is no evidence of primaries.
_DOUBT = 0.15  # For each sample of moveout, a peak must be stronger by so many nepers.


def primary_trend(panel: np.ndarray, moveouts: np.ndarray, reach: float) -> np.ndarray:
    """Return a moveout from 0 to `reach` for each tau of a (moveouts, taus) panel.

    Primaries may be far weaker than multiples, so a flat peak beats a stronger one that curves.
    """
    power = ndimage.gaussian_filter(panel**2, (0.7, _WINDOW), mode=("nearest", "wrap"))
    near = moveouts <= reach
    shares = power[near] / (power.sum(axis=0) + 0.05 * power.sum(axis=0).mean()).clip(1e-30)
    sags = moveouts[near].clip(0)
    best = sags[np.argmax(np.log(shares + _FAINTEST) - _DOUBT * sags[:, None], axis=0)]
    return ndimage.gaussian_filter1d(best, _WINDOW / 2, mode="wrap")
