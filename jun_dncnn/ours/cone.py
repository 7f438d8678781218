"""Sparing a shot's cone of surface waves, which is so aliased that it passes for random noise."""

import numpy as np
from scipy import ndimage

from jun_dncnn.ours.balance import local_rms

_SMOOTHING = 2, 24  # Standard deviations in traces and samples.
_EXCESS = 1.5, 3.0  # Over the noise of other traces: where sparing begins, and where it is whole.
_LEAST_WIDTH, _LEAST_DECAY = 16, 4  # Traces; and a ratio of amplitudes.


def with_the_cone(noisy: np.ndarray, clean: np.ndarray) -> np.ndarray:
    """Put back what was removed from a cone, but for as much as the noise beside it.

    A cone is a block of loud traces, from which much is removed early and far less late. Swell and
    bad channels are as loud at the record's end, and stay removed.
    """
    removed, live = noisy - clean, noisy != 0
    third = noisy.shape[1] // 3
    is_whole = (live[:, :third].sum(axis=1) > third / 4) & live[:, -third:].any(axis=1)
    if is_whole.sum() < 2 * _LEAST_WIDTH:
        return clean
    early, late = (x.std(axis=1, dtype=float) for x in (removed[:, :third], removed[:, -third:]))
    floor = _EXCESS[1] * np.quantile(early[is_whole], 0.3)
    is_cone = is_whole & (early > floor) & (early > _LEAST_DECAY * late)
    is_cone = ndimage.binary_opening(ndimage.median_filter(is_cone, 5), np.ones(_LEAST_WIDTH))
    if not is_cone.any():
        return clean
    level = local_rms(removed, live, _SMOOTHING)
    beside = np.ma.median(np.ma.masked_array(level, ~live | is_cone[:, None]), axis=0).filled(0)
    excess = level / beside.clip(1e-30)
    near = ndimage.binary_dilation(is_cone, iterations=_LEAST_WIDTH).astype(float)
    near = ndimage.gaussian_filter1d(near, _LEAST_WIDTH / 4)[:, None]
    spared = np.interp(excess, _EXCESS, (0, 1)) * (1 - 1 / excess.clip(1)) * near
    return clean + removed * spared.astype(np.float32)
