"""The public Gulf of Mexico gather, which has strong multiples and no label."""

import numpy as np

from shared import datasets, io
from shared.io import geometry

DT = 0.004
SHOWN = slice(450, 1400)
"""From the sea floor to well below its first multiple, at 3.8 s."""

PRIMARIES = 2.0, 2.65, 3.3
"""Seconds: strong ones that sag on their far traces."""


def read_field_gather() -> tuple[np.ndarray, np.ndarray]:
    """The traces, and their offsets in feet."""
    seismic = io.read(datasets.fetch("field/gom_cdp_nmo.su"))
    return seismic.data, geometry.near_to_far(geometry.offsets(seismic), len(seismic.data))[1]


def far_primaries_kept(gather: np.ndarray, estimate: np.ndarray) -> float:
    """The least share of its amplitude that one of `PRIMARIES` keeps on its far third."""
    shares = []
    for time in PRIMARIES:
        window = slice(round((time - 0.06) / DT), round((time + 0.06) / DT))
        live = np.flatnonzero(gather[:, window].all(axis=1))
        before, after = (x[live[-len(live) // 3 :], window] for x in (gather, estimate))
        shares.append(float(np.vdot(before, after) / np.vdot(before, before)))
    return min(shares)
