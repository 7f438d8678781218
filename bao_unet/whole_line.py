"""SRME on a user's own line, for `apply --method srme`. It needs no run folder."""

import math

import numpy as np

from shared.apply.arrays import Process, muted
from shared.classical.srme import srme, surface_operator
from shared.errors import UserError
from shared.io import screening

_NEED = "srme needs a receiver at every source, with traces sorted by shot and then by receiver"


def as_line(data: np.ndarray) -> np.ndarray:
    """(sources, receivers, samples) of traces that are a fixed spread."""
    count = math.isqrt(len(data))
    if data.ndim != 2 or count < 4 or count**2 != len(data):
        raise UserError(f"{_NEED}, and {len(data)} traces are not so; use another method")
    return data.reshape(count, count, -1)


def shot_by_shot(line: np.ndarray) -> Process:
    """What cleans any one shot of the line."""
    line = screening.screen(line.reshape(-1, line.shape[2])).data.reshape(line.shape)
    apart = ~np.eye(len(line), dtype=bool)
    there, back = (x[apart].astype(float) for x in (line, line.swapaxes(0, 1)))
    if np.vdot(there, back) < 0.5 * np.vdot(there, there):
        raise UserError(f"{_NEED}, but these are not reciprocal; use another method")
    operator = surface_operator(line)
    return lambda shot: np.where(muted(shot.data), 0, srme(operator, shot.data[None])[0])
