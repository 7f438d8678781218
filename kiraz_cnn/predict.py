"""Fitting traces of any sampling, delay and amplitude to a run's network or baselines."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from kiraz_cnn import methods
from kiraz_cnn.methods import Method
from kiraz_cnn.physics import coverage
from kiraz_cnn.recipe import PaperRecipe
from shared import io, runs
from shared.apply.arrays import Process, muted, require_interval
from shared.classical.filters import low_pass
from shared.errors import UserError
from shared.normalisation import rms
from shared.signal.resampling import resample, sample_times

_FADE = 0.3  # Seconds.


def prepare(
    run: runs.Run[PaperRecipe],
    sample: io.Seismic,
    method: str = "network",
    load_method: Callable[..., Method] = methods.load_method,
    survey_scale: Callable[[np.ndarray], np.floating] | None = None,
    first: Method = lambda traces: traces,
) -> Process:
    """Return what cleans any traces of the file that `sample` is from.

    Each trace is divided by its own RMS, unless `survey_scale` measures one scale for them all.
    `first` filters the traces on the weights' time axis, before that and before the method.
    """
    dt, seen = require_interval(sample.dt), run.trained_on
    levels, fitted = [], survey_scale is not None
    for group, start in _by_delay(sample):
        times = sample_times(sample.data.shape[1], dt, start)
        _inside(times, seen)
        traces = sample.data[group] * (times >= seen["start"] if fitted else 1)
        coverage.check(traces / rms(traces, axis=1), dt, start, seen, one_depth=not fitted)
        levels += (
            [survey_scale(first(resample(traces, times, _known_times(seen))))]
            if survey_scale
            else []
        )
    scale = np.median(levels) if fitted else None

    def process(part: io.Seismic) -> np.ndarray:
        result, clean = np.empty_like(part.data), load_method(run, method)
        for group, start in _by_delay(part):
            result[group] = _cleaned(
                part.data[group], dt, start, lambda x: clean(first(x)), seen, scale
            )
        return result

    return process


def _known_times(seen: Mapping[str, Any]) -> np.ndarray:
    return sample_times(seen["samples"], seen["dt"], seen["start"])


def _by_delay(part: io.Seismic) -> list[tuple[np.ndarray, float]]:
    starts = np.broadcast_to(part.start, len(part.data))
    return [(starts == start, float(start)) for start in np.unique(starts)]


def _inside(times: np.ndarray, seen: Mapping[str, Any]) -> np.ndarray:
    first, half = seen["start"], (times[1] - times[0]) / 2
    last = first + (seen["samples"] - 1) * seen["dt"]
    if not (inside := (times > first - half) & (times < last + half)).any():
        raise UserError(
            f"the record ({times[0]:g} to {times[-1]:g} s) misses the weights' window "
            f"({first:g} to {last:g} s); check --dt and --start"
        )
    return inside


def _fading(traces: np.ndarray, times: np.ndarray, seen: Mapping[str, Any]) -> np.ndarray:
    """Return 1 in the weights' window, fading to 0 by its end on a trace that goes on beyond."""
    first, last = _known_times(seen)[[0, -1]]
    goes_on = traces[:, times > last + 3 * seen["dt"]].any(axis=1, keepdims=True)
    left = ((last - times) / min(_FADE, (last - first) / 4)).clip(0, 1)
    fade = (np.sin(np.pi / 2 * left) ** 2).astype(np.float32)
    return np.where(goes_on, fade, np.float32(1)) * _inside(times, seen)


def _cleaned(
    traces: np.ndarray,
    dt: float,
    start: float,
    process: Method,
    seen: Mapping[str, Any],
    one_scale: np.floating | None,
) -> np.ndarray:
    times, known_times = sample_times(traces.shape[1], dt, start), _known_times(seen)
    scale = rms(traces, axis=1) if one_scale is None else one_scale
    if one_scale is not None:  # Such weights begin after the direct arrival's near end.
        traces = traces * (times >= seen["start"])

    # Training never constrains the network above its band, so it neither gets nor gives that.
    def in_band(signal: np.ndarray) -> np.ndarray:
        return low_pass(
            signal, seen["dt"], seen["highest_frequency"], 1.3 * seen["highest_frequency"]
        )

    known = in_band(resample(traces / scale, times, known_times))
    change = (in_band(process(known)) - known) * known.any(axis=1, keepdims=True)
    result = traces + scale * resample(change, known_times, times) * _fading(traces, times, seen)
    return np.where(muted(traces), 0, result)
