"""Limiting any method to some times of the record."""

from collections.abc import Sequence

import numpy as np

from shared import io
from shared.errors import NoInterval, UserError
from shared.signal.resampling import sample_times

_TAPER = 0.1  # Seconds, but at most a quarter of the window.


def checked(window: Sequence[float], sample: io.Seismic) -> tuple[float, float]:
    """Its first and last time in seconds, between which the record must have samples."""
    try:
        early, late = map(float, () if isinstance(window, str) else window)
    except (TypeError, ValueError):
        raise UserError(
            f"window is two times in seconds, such as (1, 2.5), not {window!r}"
        ) from None
    if not early < late:
        raise UserError(f"a window from {early:g} to {late:g} s is empty; give the earlier first")
    times = _times(sample)
    if not ((times > early) & (times < late)).any():
        raise UserError(
            f"the record runs from {times.min():g} to {times.max():g} s, so a window from "
            f"{early:g} to {late:g} s holds nothing; give times in seconds within the record"
        )
    return early, late


def limited(results: np.ndarray, part: io.Seismic, early: float, late: float) -> np.ndarray:
    """What a method made of `part`, within the window. Nothing changes outside it.

    `results` is a stack of the new traces and any extra outputs. The tapers lie inside the window,
    and there is none at an end of the record.
    """
    times, taper = _times(part), min(_TAPER, (late - early) / 4)
    rising = np.where(early > times[:, :1], (times - early) / taper, 1)
    falling = np.where(late < times[:, -1:], (late - times) / taper, 1)
    weight = (np.sin(np.pi / 2 * np.minimum(rising, falling).clip(0, 1)) ** 2).astype(np.float32)
    weighted = results * weight
    weighted[0] += part.data * (1 - weight)
    return weighted


def _times(part: io.Seismic) -> np.ndarray:
    if not part.dt:
        raise NoInterval("a window in seconds needs the sample interval; give --dt SECONDS")
    return np.atleast_2d(sample_times(part.data.shape[1], part.dt, part.start))
