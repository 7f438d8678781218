"""Moving traces from one time axis to another."""

from functools import lru_cache

import numpy as np
from scipy import sparse, special

from shared.errors import UserError

_RADIUS = 12  # Of the sinc, in samples of the coarser axis.
_KAISER_BETA = 8.0
_MOST_WEIGHTS = 2**19  # At a time, so that memory does not grow with the trace.


def resample(traces: np.ndarray, times: np.ndarray, new_times: np.ndarray) -> np.ndarray:
    """Windowed-sinc interpolation between two evenly spaced axes of two or more samples.

    What the new axis cannot carry is filtered out first. The traces count as zero beyond their
    ends. Up to 75 % of the lower Nyquist frequency the error is below 0.1 %.
    """
    if min(len(times), len(new_times)) < 2:
        raise UserError("the record is too short to resample; check --dt and the time axis")
    times, new_times = np.asarray(times, float), np.asarray(new_times, float)
    dt = times[1] - times[0]
    coarser = max(dt, new_times[1] - new_times[0])
    step = max(int(_MOST_WEIGHTS * dt / (2 * _RADIUS * coarser)), 1)
    result = np.empty((len(traces), len(new_times)), np.float32)
    for first in range(0, len(new_times), step):
        wanted = new_times[first : first + step]
        reach = wanted[[0, -1]] + np.array([-1, 1]) * _RADIUS * coarser
        near = slice(*np.searchsorted(times, reach))
        matrix = _matrix(times[near].tobytes(), wanted.tobytes(), dt, coarser)
        result[:, first : first + step] = (matrix @ traces[:, near].T).T
    return result


@lru_cache(4)  # Every gather of a file asks for the same.
def _matrix(old: bytes, new: bytes, dt: float, coarser: float) -> sparse.csr_array:
    """(new times, times): each row is one windowed sinc."""
    times, new_times = np.frombuffer(old), np.frombuffer(new)
    firsts, ends = (np.searchsorted(times, new_times + x * _RADIUS * coarser) for x in (-1, 1))
    rows, later = np.nonzero(np.arange((ends - firsts).max()) < (ends - firsts)[:, None])
    columns = firsts[rows] + later
    lag = (times[columns] - new_times[rows]) / coarser
    inside = (1 - (lag / _RADIUS) ** 2).clip(0)
    window = (inside > 0) * special.i0(_KAISER_BETA * np.sqrt(inside)) / special.i0(_KAISER_BETA)
    weights = np.sinc(lag) * window * dt / coarser
    return sparse.csr_array((weights, (rows, columns)), shape=(len(new_times), len(times)))


def stretched(traces: np.ndarray, factor: float, samples: int | None = None) -> np.ndarray:
    """The same traces with `factor` times as many samples a second, by default equally long."""
    samples = samples or max(2, int(np.ceil((traces.shape[1] - 1) * factor)) + 1)
    return resample(traces, np.arange(traces.shape[1], dtype=float), np.arange(samples) / factor)


def sample_times(samples: int, dt: float, start: float | np.ndarray = 0.0) -> np.ndarray:
    """Return each sample's time in seconds: as (samples,), or a row for each of several starts."""
    return np.asarray(start)[..., None] + dt * np.arange(samples)


def read_at(traces: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Read each trace at its own fractional sample numbers, linearly. End values hold beyond."""
    positions = positions.clip(0, traces.shape[1] - 1.001)
    below = positions.astype(np.intp)
    flat = below + traces.shape[1] * np.arange(len(traces))[:, None]
    lower, upper = traces.take(flat), traces.take(flat + 1)
    return lower + (upper - lower) * (positions - below).astype(np.float32)
