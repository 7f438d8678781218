"""Remove multiples from the shots of a survey, with weights that were trained on a few of them."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bao_unet import whole_line
from bao_unet.experiments import TABLE
from shared import io
from shared.apply.arrays import Prepare, apply_to_array, as_traces
from shared.apply.files import apply_by_blocks, apply_by_gathers
from shared.apply.functions import apply_function
from shared.cli import parsers
from shared.cli.launching import launch
from shared.errors import UserError
from shared.io._axes import axis_order, given_axes
from shared.runs.opening import load_to_apply, with_settings
from shared.runs.planning import reading_options


def remove_multiples(
    data: np.ndarray,
    dt: float | None,
    *,
    model: str | Path | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    settings: Mapping[str, float] | None = None,
) -> np.ndarray:
    """Remove multiples, trace by trace. Dead traces and mutes stay zero.

    Parameters
    ----------
    data
        (traces, samples) of any length. They are scaled together to the RMS of the training
        shots, so give whole shots.
    dt
        Sample interval in seconds.
    model, experiment
        A run folder, a .keras file or a Keras model, or an experiment's shipped weights, such as
        "varied". Those know one survey, so one or the other must be named.
    method
        "network", or a baseline: "predictive", "mute" or "srme". SRME takes a whole line with a
        receiver at every source and no direct arrival, sorted by shot and then by receiver.
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1; data that look
        otherwise are refused.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    window
        The first and last time (s) that may change, with a taper inside them.
    settings
        Of a classical method, in place of the tuned ones, such as `{"gap": 20}` in samples.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, data, dt, **options)
    if method == "srme":
        _refuse(settings)
        array = np.transpose(data, order := axis_order(given_axes(time_axis, axes), np.shape(data)))
        line = whole_line.as_line(as_traces(array.reshape(-1, array.shape[-1]) if axes else array))
        by_shot = whole_line.shot_by_shot(line)
        clean = apply_to_array(
            lambda _: by_shot, line, dt, time_axis=1, in_place=True, window=window
        )
        return clean.reshape(array.shape).transpose(np.argsort(order))
    return apply_to_array(
        _prepared(model, experiment, method, settings), data, dt, noise="multiples", **options
    )


def _prepared(model: Any, experiment: str | None, method: str, settings: Any) -> Prepare:
    if model is None and experiment is None and method in ("network", "mute"):
        raise UserError(
            "the shipped weights know one survey, and ruin others; train your own with "
            "seisrepro train bao --preset laptop --input ALL --label SOME, and give --model, or "
            "name them with --experiment varied"
        )
    run = with_settings(load_to_apply(TABLE.paper, model, experiment, "varied"), method, settings)
    return partial(TABLE[run].predict, run, method=method)


def _refuse(settings: Any) -> None:
    if settings:
        raise UserError("srme has no settings; leave out --set")


def parser() -> parsers.Parser:
    return parsers.apply_parser(TABLE.paper, __doc__, ("network", "predictive", "mute", "srme"))


def main(arguments: argparse.Namespace) -> None:
    if arguments.method == "srme":
        _refuse(arguments.settings)
        line = whole_line.as_line(io.read(arguments.input, **reading_options(arguments)).data)
        by_shot = whole_line.shot_by_shot(line)
        shots = {"gather_key": "fldr", "gather_size": len(line)}
        apply_by_gathers(argparse.Namespace(**vars(arguments) | shots), lambda _: by_shot)
        return
    apply_by_blocks(
        arguments,
        _prepared(arguments.model, arguments.experiment, arguments.method, arguments.settings),
    )


if __name__ == "__main__":
    launch(parser(), main)
