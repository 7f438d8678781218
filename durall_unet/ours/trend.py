"""The primaries' trend: the moveout of the least curved events in a Radon panel, at each time."""

import numpy as np
from scipy import ndimage

_WINDOW = 48  # Samples: a standard deviation.
_FAINTEST = 0.01  # Of a window's energy. A weaker peak is no evidence of primaries.
_DOUBT = 0.1  # For each sample of moveout, a peak must be stronger by so many nepers.
_APART, _HIGHEST = 8, -10  # Samples: between two families, and the most that primaries rise.
_TELLING = 0.05  # Of the energy. So much in a flatter family rules a peak out.


def primary_trend(panel: np.ndarray, moveouts: np.ndarray, reach: float) -> np.ndarray:
    """Return a moveout from 0 to `reach` for each tau of a (moveouts, taus) panel.

    Primaries may be far weaker than multiples, so a flat peak beats a stronger one that curves.
    """
    power = ndimage.gaussian_filter(panel**2, (0.7, _WINDOW), mode=("nearest", "wrap"))
    near, total = moveouts[moveouts <= reach], power.sum(axis=0)
    shares, sags = power[: len(near)] / (total + 0.05 * total.mean() + 1e-30), near.clip(0)[:, None]
    flatter = ((near >= _HIGHEST) & (near <= sags - _APART) & (sags > 0)) @ shares
    scores = np.log(shares + _FAINTEST) - _DOUBT * sags - 2 * np.log1p((flatter / _TELLING) ** 2)
    return ndimage.gaussian_filter1d(sags[scores.argmax(axis=0), 0], _WINDOW / 2, mode="wrap")
