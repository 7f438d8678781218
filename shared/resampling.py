"""Moving traces from one time axis to another."""

from functools import lru_cache

import numpy as np
from scipy import special

_RADIUS = 12  # Of the sinc, in samples of the coarser axis.
_KAISER_BETA = 8.0


def resample(traces: np.ndarray, times: np.ndarray, new_times: np.ndarray) -> np.ndarray:
    """Windowed-sinc interpolation between two evenly spaced axes of two or more samples.

    What the new axis cannot carry is filtered out first. The traces count as zero beyond their
    ends. Up to 75 % of the lower Nyquist frequency the error is below 0.1 %.
    """
    result = np.zeros((len(traces), len(new_times)), np.float32)
    axes = (np.asarray(axis, float).tobytes() for axis in (times, new_times))
    for near, block, weights in _matrix(*axes):
        result[:, block] = traces[:, near] @ weights
    return result


@lru_cache(4)  # Every gather of a file asks for the same.
def _matrix(*axes: bytes) -> list[tuple[slice, slice, np.ndarray]]:
    """Its rows, columns and weights in blocks, because it is banded."""
    times, new_times = (np.frombuffer(axis) for axis in axes)
    dt = times[1] - times[0]
    coarser, blocks = max(dt, new_times[1] - new_times[0]), []
    for first in range(0, len(new_times), 256):
        block = new_times[first : first + 256]
        near = slice(
            *np.searchsorted(times, block[[0, -1]] + np.array([-1, 1]) * _RADIUS * coarser)
        )
        lag = (times[near, None] - block) / coarser
        inside = (1 - (lag / _RADIUS) ** 2).clip(0)
        window = (
            (inside > 0) * special.i0(_KAISER_BETA * np.sqrt(inside)) / special.i0(_KAISER_BETA)
        )
        blocks.append((near, slice(first, first + 256), np.sinc(lag) * window * dt / coarser))
    return blocks


def stretched(traces: np.ndarray, factor: float, samples: int | None = None) -> np.ndarray:
    """The same traces with `factor` times as many samples a second, by default equally long."""
    samples = samples or max(2, int(np.ceil((traces.shape[1] - 1) * factor)) + 1)
    return resample(traces, np.arange(traces.shape[1], dtype=float), np.arange(samples) / factor)
