"""Remove free-surface multiples and ghosts from marine shots."""

if __name__ == "__main__":
    from kiraz_cnn._commands.catalogue import PAPER
    from shared import cli

    cli.launch(cli.apply_parser(PAPER, __doc__, ("network", "linear_filter", "filter_and_gain")))

import argparse
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn.methods import Method
from kiraz_cnn.physics import coverage
from kiraz_cnn.recipe import PaperRecipe
from shared import io, runs
from shared.apply.arrays import Process, apply_to_array, muted, require_interval
from shared.apply.files import apply_by_blocks
from shared.apply.functions import apply_function
from shared.classical.filters import low_pass
from shared.errors import UserError
from shared.normalisation import rms
from shared.runs.catalogue import paper
from shared.signal.resampling import resample

_FADE = 0.3  # Seconds.


def remove_multiples(
    data: np.ndarray,
    dt: float | None,
    *,
    start: float | np.ndarray = 0.0,
    model: str | Path | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    window: Sequence[float] | None = None,
) -> np.ndarray:
    """Remove free-surface multiples and ghosts, trace by trace.

    Only the times and frequencies that the weights were trained on change. Dead traces and
    mutes stay zero. A `DataWarning` names each way in which the data are new to the weights.

    The shipped weights need the direct arrival muted. Those of `train --like` mute it themselves,
    and scale all traces together, so give them whole shots.

    Parameters
    ----------
    data
        (traces, samples), at any amplitude.
    dt, start
        Sample interval, and time of the first sample (one value, or one a trace), in seconds.
    model, experiment
        A run folder, a .keras file or a Keras model, or by default
        the shipped weights of the experiment.
    method
        "network", or a baseline: "linear_filter" or "filter_and_gain".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1, with a warning if the
        data look otherwise.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    window
        The first and last time (s) that may change, with a taper inside them.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, data, dt, start=start, **options)
    run = runs.load_to_apply(paper("kiraz_cnn"), model, experiment, method)
    prepared = partial(run.module("apply").prepare, run, method)
    return apply_to_array(prepared, data, dt, start, **options)


def prepare(
    run: runs.Run[PaperRecipe],
    method: str,
    sample: io.Seismic,
    survey_scale: Callable[[np.ndarray], np.floating] | None = None,
    first: Method = lambda traces: traces,
) -> Process:
    """What cleans any traces of the file that `sample` is from.

    Each trace is divided by its own RMS, unless `survey_scale` measures one scale for them all.
    `first` filters the traces on the weights' time axis, before that and before the method.
    """
    dt, seen = require_interval(sample.dt), run.trained_on
    levels, fitted = [], survey_scale is not None
    for group, start in _by_delay(sample):
        times = start + np.arange(sample.data.shape[1]) * dt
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
        result, clean = np.empty_like(part.data), run.module("methods").load_method(run, method)
        for group, start in _by_delay(part):
            result[group] = _cleaned(
                part.data[group], dt, start, lambda x: clean(first(x)), seen, scale
            )
        return result

    return process


def _known_times(seen: Mapping[str, Any]) -> np.ndarray:
    return seen["start"] + np.arange(seen["samples"]) * seen["dt"]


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
    """1 in the weights' window. If a trace goes on, it falls to 0 by its end, with no seam."""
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
    times, known_times = start + np.arange(traces.shape[1]) * dt, _known_times(seen)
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


def main(arguments: argparse.Namespace) -> None:
    run = runs.load_to_apply(
        paper("kiraz_cnn"), arguments.model, arguments.experiment, arguments.method
    )
    prepared = partial(run.module("apply").prepare, run, arguments.method)
    apply_by_blocks(arguments, prepared, noise="ghosts")
