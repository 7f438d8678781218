"""Remove random noise from a section or a cube of any size and amplitude."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jun_dncnn.experiments import TABLE
from shared import runs
from shared.apply.arrays import apply_to_array
from shared.apply.files import apply_by_lines
from shared.apply.functions import apply_function
from shared.cli import parsers
from shared.cli.launching import launch
from shared.runs.opening import are_default, load_to_apply, with_settings

_BASELINE_REACH, _BALANCE_REACH = 60, 40  # Traces: those of the widest Gaussians.


def denoise(
    data: np.ndarray,
    dt: float | None = None,
    *,
    model: str | Path | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    stretch: float | None = None,
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    strength: float = 1.0,
    window: Sequence[float] | None = None,
    anyway: bool = False,
    settings: Mapping[str, float] | None = None,
) -> np.ndarray:
    """Remove random noise from a section. The removed noise is `data` minus the result.

    Dead traces and mutes stay zero.

    Parameters
    ----------
    data
        (traces, samples) or (inlines, traces, samples), at any amplitude.
    dt
        Sample interval in seconds. Only `window`, `settings` and weights for a user's files use it.
    model, experiment
        A run folder, a .keras file or a Keras model, or an experiment's shipped weights: by
        default "field", or the paper's "d2" or "d1".
    method
        "network", or a baseline: "band_pass", "fx" or "gaussian".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    stretch
        How many samples the network sees for each of `data`. By default, what brings the data
        into the band that it was trained on.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1; data that look
        otherwise are refused.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    strength
        From 0, which removes nothing, to 3. Above 1 it cleans harder than it was trained to.
    window
        The first and last time (s) that may change, with a taper inside them.
    anyway
        Return the result even if the default weights seem to have lost the signal.
    settings
        Of a classical method, in place of the tuned ones, such as `{"low": 8, "high": 60}` in Hz.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, data, dt, **options)
    run = with_settings(_load(model, experiment, method), method, settings)
    prepared = partial(TABLE[run].predict, run, method=method, stretch=stretch, strength=strength)
    options |= {
        "noise": "random",
        "strict": are_default(TABLE.paper, model, experiment, method) and not anyway,
    }
    return apply_to_array(prepared, data, dt, in_place=True, **options)


def _load(model: Any, experiment: str | None, method: str) -> runs.Run[Any]:
    return load_to_apply(TABLE.paper, model, experiment, "field" if method == "network" else "d2")


def parser() -> parsers.Parser:
    parser = parsers.apply_parser(TABLE.paper, __doc__, ("network", "band_pass", "fx", "gaussian"))
    parsers.add_gather_arguments(parser, None)
    add = parser.add_argument
    add("--strength", type=float, default=1.0, metavar="S", help="from 0 to 3 (default 1)")
    job = "resample in time by this for the network (default: to the band that it knows)"
    add("--stretch", type=float, metavar="FACTOR", help=job)
    return parser


def main(arguments: argparse.Namespace) -> None:
    named = arguments.model, arguments.experiment, arguments.method
    strict = are_default(TABLE.paper, *named) and not arguments.anyway
    run = with_settings(_load(*named), arguments.method, arguments.settings)
    settings = {name: getattr(arguments, name) for name in ("method", "stretch", "strength")}
    reach = max(_BASELINE_REACH, round(4 * run.method_settings.get("traces", 0)))
    overlap = max(run.recipe.reach + _BALANCE_REACH, reach) * (1 + (arguments.strength > 1))
    apply_by_lines(arguments, partial(TABLE[run].predict, run, **settings), overlap, strict)


if __name__ == "__main__":
    launch(parser(), main)
