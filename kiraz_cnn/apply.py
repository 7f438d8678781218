"""Remove free-surface multiples and ghosts from marine shots."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn.experiments import TABLE, failed_checks
from shared.apply.arrays import Prepare, apply_to_array
from shared.apply.files import apply_by_blocks
from shared.apply.functions import apply_function
from shared.cli import parsers
from shared.cli.launching import launch
from shared.errors import UserError
from shared.runs.opening import load_to_apply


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
    anyway: bool = False,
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
        A run folder, a .keras file or a Keras model, or "sigsbee" for the shipped weights. Those
        know one survey, so one or the other must be named.
    method
        "network", or a baseline: "linear_filter" or "filter_and_gain".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1; data that look
        otherwise are refused.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    window
        The first and last time (s) that may change, with a taper inside them.
    anyway
        Use weights of `train --like` even if they failed its checks.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, data, dt, start=start, **options)
    return apply_to_array(
        _prepared(model, experiment, method, anyway), data, dt, start, noise="ghosts", **options
    )


def _prepared(model: Any, experiment: str | None, method: str, anyway: bool) -> Prepare:
    if model is None and experiment is None:
        raise UserError(
            "the shipped weights know one survey, and ruin others; train your own with "
            "seisrepro train kiraz --preset laptop --like SHOTS, and give --model, or name them "
            "with --experiment sigsbee"
        )
    run = load_to_apply(TABLE.paper, model, experiment, "sigsbee")
    if method == "network" and not anyway and (failed := failed_checks(run)):
        raise UserError(f"{model} failed its checks: {failed[0]}; or add --anyway")
    return partial(TABLE[run].predict, run, method=method)


def parser() -> parsers.Parser:
    return parsers.apply_parser(
        TABLE.paper, __doc__, ("network", "linear_filter", "filter_and_gain"), takes_settings=False
    )


def main(arguments: argparse.Namespace) -> None:
    prepared = _prepared(arguments.model, arguments.experiment, arguments.method, arguments.anyway)
    apply_by_blocks(arguments, prepared, noise="ghosts")


if __name__ == "__main__":
    launch(parser(), main)
