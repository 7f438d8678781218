"""Remove ground roll from raw land shots."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jia_groundroll.experiments import TABLE
from jia_groundroll.physics.spread import along_the_line
from jia_groundroll.predict import prepare
from jia_groundroll.studies.figures import fk_panels
from shared import io
from shared.apply.arrays import Prepare, apply_to_array, require_interval
from shared.apply.files import apply_by_gathers
from shared.apply.functions import apply_function
from shared.apply.pictures import Style, gain_for
from shared.cli import parsers
from shared.cli.launching import launch
from shared.figures import Panel
from shared.io import geometry
from shared.runs.opening import are_default, load_to_apply, with_settings


def remove_ground_roll(
    shot: np.ndarray,
    dt: float | None,
    *,
    model: str | Path | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    cutoff: float | None = None,
    dx: float | None = None,
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    strength: float = 1.0,
    max_velocity: float | None = None,
    offsets: np.ndarray | None = None,
    anyway: bool = False,
    settings: Mapping[str, float] | None = None,
) -> np.ndarray:
    """Remove ground roll from one shot. Dead traces and mutes stay zero.

    Parameters
    ----------
    shot
        (traces, samples) in their order along the line, with or without gain.
    dt
        Sample interval in seconds.
    model, experiment
        A run folder, a .keras file or a Keras model, or an experiment's shipped weights: by
        default our "field", or the paper's "reported".
    method
        "network", or a baseline: "high_pass", "fk" or "damping".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    cutoff
        The frequency (Hz) at which the low band ends. The time axis is scaled to bring it to the
        run's own. That is the default, unless the surface waves lie above it.
    dx
        Trace spacing in metres. Only "fk" needs it.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1; data that look
        otherwise are refused.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    window
        The first and last time (s) that may change, with a taper inside them.
    strength
        From 0, which removes nothing, to 2, which cleans the cleaned shot again.
    max_velocity
        Of the ground roll, in m/s. Whatever arrives before offset / `max_velocity` is spared.
    offsets
        Each trace's, in metres. "field" uses them, and `max_velocity` needs them.
    anyway
        Return the result even if the default weights seem to have lost the signal.
    settings
        Of a classical method, in place of the tuned ones, such as `{"corner": 12}` in Hz.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, shot, dt, offsets, **options)
    how = {"cutoff": cutoff, "dx": dx, "strength": strength, "max_velocity": max_velocity}
    prepared = _prepared(model, experiment, method, settings, **how)
    options |= {
        "noise": "ground roll",
        "strict": are_default(TABLE.paper, model, experiment, method) and not anyway,
    }
    return apply_to_array(prepared, shot, dt, in_place=True, offsets=offsets, **options)


def _prepared(
    model: Any, experiment: str | None, method: str, settings: Any, **how: Any
) -> Prepare:
    run = with_settings(load_to_apply(TABLE.paper, model, experiment, "field"), method, settings)
    return partial(prepare, run, TABLE[run].predict, method=method, **how)


def _order(part: io.Seismic) -> np.ndarray:
    return along_the_line(geometry.offsets_in_metres(part), len(part.data))[0]


def _spectra(sections: Mapping[str, np.ndarray], part: io.Seismic) -> list[Panel]:
    gain = gain_for(sections["Input"], sections["Output"], part, "agc")
    shown = {name: (sections[name] * gain)[_order(part)] for name in ("Input", "Output", "Removed")}
    return fk_panels(shown, require_interval(part.dt))


def parser() -> parsers.Parser:
    parser = parsers.apply_parser(TABLE.paper, __doc__, ("network", "high_pass", "fk", "damping"))
    parsers.add_gather_arguments(parser, "fldr")
    parsers.add_offsets_argument(parser)
    add = parser.add_argument
    add("--cutoff", type=float, metavar="HZ", help="the top of your ground roll (default: judged)")
    add("--strength", type=float, default=1.0, metavar="S", help="from 0 to 2 (default 1)")
    job = "of the ground roll; all that lies outside its cone is spared"
    add("--max-velocity", type=float, metavar="M/S", help=job)
    add("--dx", type=float, metavar="METRES", help="for fk: the trace spacing, if not the offsets'")
    return parser


def main(arguments: argparse.Namespace) -> None:
    names = "model", "experiment", "method", "settings", "cutoff", "dx", "strength", "max_velocity"
    prepared = _prepared(**{name: getattr(arguments, name) for name in names})
    named = arguments.model, arguments.experiment, arguments.method
    strict = are_default(TABLE.paper, *named) and not arguments.anyway
    style = Style("agc", _order, _spectra)
    apply_by_gathers(arguments, prepared, noise="ground roll", style=style, strict=strict)


if __name__ == "__main__":
    launch(parser(), main)
