"""Normal moveout: correcting it, putting it back, and the semblance from which it is picked.

Gathers are (traces, samples). Offsets are in metres, velocities in m/s, and `times` holds each
sample's time in seconds.
"""

import numpy as np
from scipy import ndimage

from shared.signal.resampling import read_at, stretched

_FINER = 8  # Traces are read on an axis this much finer, so that linear interpolation will do.


def hyperbola(t0: np.ndarray, offsets: np.ndarray, velocity: np.ndarray | float) -> np.ndarray:
    """Return t = sqrt(t0^2 + h^2 / v^2) in seconds, as (offsets, events)."""
    return np.sqrt(t0**2 + (offsets[:, None] / velocity) ** 2)


def correct(
    gather: np.ndarray,
    offsets: np.ndarray,
    times: np.ndarray,
    velocity: np.ndarray | float,
    most_stretch: float = 0.5,
) -> np.ndarray:
    """Read each trace at t = sqrt(t0^2 + offset^2 / velocity^2), with one velocity for each t0.

    Whatever would be stretched by more than `most_stretch`, and all above it, is muted.
    """
    return _corrected(gather, stretched(gather, _FINER), offsets, times, velocity, most_stretch)


def undo(
    corrected: np.ndarray,
    offsets: np.ndarray,
    times: np.ndarray,
    velocity: np.ndarray | float,
    most_stretch: float = 0.5,
) -> np.ndarray:
    """The inverse of `correct`. It is zero wherever that mutes."""
    places = np.full(corrected.shape, -1.0)
    for row, arrivals, live in zip(
        places, *_arrivals(offsets, times, velocity, most_stretch), strict=True
    ):
        if live.any():
            row[:] = np.interp(times, arrivals[live], np.flatnonzero(live), left=-1, right=-1)
    return _read(stretched(corrected, _FINER), places) * (places >= 0)


def semblance(
    gather: np.ndarray, offsets: np.ndarray, times: np.ndarray, velocities: np.ndarray
) -> np.ndarray:
    """From 0 to 1, as (velocities, samples): how alike the traces are after each correction."""
    fine = stretched(gather, _FINER)
    return np.array(
        [likeness(_corrected(gather, fine, offsets, times, v, 1.0)) for v in velocities]
    )


def likeness(corrected: np.ndarray, window: float = 3.0) -> np.ndarray:
    """The stack's energy over the traces' (Neidell and Taner 1971), in a window of samples."""
    fold = np.count_nonzero(corrected, axis=0).clip(len(corrected) / 4)
    parts = corrected.sum(axis=0, dtype=float) ** 2, fold * np.square(corrected, dtype=float).sum(0)
    stacked, whole = ndimage.gaussian_filter1d(parts, window)
    return stacked / whole.clip(1e-300)


def stack(corrected: np.ndarray) -> np.ndarray:
    """The mean of the samples that are not muted."""
    return corrected.sum(axis=-2) / np.count_nonzero(corrected, axis=-2).clip(1)


def _corrected(
    gather: np.ndarray,
    fine: np.ndarray,
    offsets: np.ndarray,
    times: np.ndarray,
    velocity: np.ndarray | float,
    most_stretch: float,
) -> np.ndarray:
    arrivals, live = _arrivals(offsets, times, velocity, most_stretch)
    places = (arrivals - times[0]) / (times[1] - times[0])
    nearest = places.round().astype(int).clip(0, len(times) - 1)
    return _read(fine, places) * (live & np.take_along_axis(gather != 0, nearest, 1))


def _arrivals(
    offsets: np.ndarray, times: np.ndarray, velocity: np.ndarray | float, most_stretch: float
) -> tuple[np.ndarray, np.ndarray]:
    arrivals = hyperbola(times.clip(0), np.asarray(offsets, float), velocity)
    is_mild = np.gradient(arrivals, times, axis=1) * (1 + most_stretch) >= 1
    rises = np.diff(arrivals, axis=1, append=np.inf) > 0
    below_the_mute = np.logical_and.accumulate((is_mild & rises)[:, ::-1], axis=1)[:, ::-1]
    return arrivals, below_the_mute & (arrivals <= times[-1])


def _read(fine: np.ndarray, places: np.ndarray) -> np.ndarray:
    return read_at(fine, places * _FINER).astype(np.float32)
