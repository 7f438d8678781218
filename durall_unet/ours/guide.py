"""What the guided U-net sees: a gather in bands of moveout, and where its traces lie."""

import numpy as np

from durall_unet.ours.trend import primary_trend
from shared.classical.radon import ParabolicRadon, multiples_in, sparse_panel

CUTS = 4.5, 8.0, 13.0, 21.0, 36.0
"""Samples of moveout at the largest offset that part the bands."""

BANDS = len(CUTS) + 2
"""One more lies above the last cut, and one holds what no parabola explains."""

CHANNELS = BANDS + 2

_MOVEOUTS = np.r_[-40:30:2, 30:200:3].astype(float)


def bands(gather: np.ndarray, offsets: np.ndarray, cut: float | None, sag: float) -> np.ndarray:
    """(traces, samples, `BANDS`), which add up to a balanced `gather`.

    `CUTS` count from the primaries' trend, which is sought from flat to `sag` samples below.
    A `cut` counts from flat and takes the place of all, so the bands between them are empty.
    """
    radon = ParabolicRadon(offsets, _MOVEOUTS, gather.shape[1])
    panel = sparse_panel(radon, gather, damping=0.4, sparsity=0.75, smoothing=24, iterations=20)
    explained = radon.forward(panel)
    trend = 0.0 if cut else primary_trend(panel, _MOVEOUTS, sag)
    above = [multiples_in(radon, panel, each, trend) for each in ([cut] if cut else CUTS)]
    above *= len(CUTS) // len(above)
    parts = -np.diff([gather, explained, *above], axis=0, append=0) * (gather != 0)
    return np.moveaxis(parts, 0, -1).astype(np.float32)


def channels(split: np.ndarray, offsets: np.ndarray, has_cut: bool) -> np.ndarray:
    """The `bands`; the squared offset, which moveout follows; and whether a cut was given."""
    live = split.any(axis=-1, keepdims=True)
    square = (offsets / offsets.max())[:, None, None] ** 2
    return np.concatenate([split, live * (1 + 2 * square), live * has_cut], -1, dtype=np.float32)
