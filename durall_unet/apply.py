"""Remove multiples from CDP gathers by their moveout: before or after NMO, or after migration."""

import argparse
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from durall_unet import moveout
from durall_unet.experiments import TABLE
from shared import io, runs
from shared.apply.arrays import (
    Process,
    apply_to_array,
    as_number,
    check_stretch,
    removed_when_stretched,
)
from shared.apply.files import apply_by_gathers
from shared.apply.functions import apply_function
from shared.apply.pictures import Style
from shared.cli import parsers
from shared.cli.launching import launch
from shared.errors import DataWarning, UserError, warn
from shared.io import geometry
from shared.io.picks import Velocities, read_velocities
from shared.normalisation import rms
from shared.runs.opening import are_default, load_to_apply, with_settings
from shared.runs.planning import reading_options
from shared.signal.spectra import mean_frequency

FEWEST_TRACES = moveout.FEWEST_TRACES
"""Moveout cannot be judged on fewer live traces, so such a gather is left as it is."""


def demultiple(
    gather: np.ndarray,
    offsets: np.ndarray | None = None,
    *,
    model: str | Path | Sequence[Any] | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    stretch: float | None = None,
    cut: float | None = None,
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    velocity: Any = None,
    dt: float | None = None,
    start: float = 0.0,
    cdp: int | None = None,
    velocity_columns: str | None = None,
    assume_flat: bool = False,
    anyway: bool = False,
    settings: Mapping[str, float] | None = None,
) -> np.ndarray:
    """Remove what curves downwards from one gather whose primaries are flat, or can be made so.

    Dead traces and mutes stay zero.

    Parameters
    ----------
    gather
        (traces, samples) of any size and amplitude, in time or depth.
    offsets
        Each trace's offset or angle, in any unit and order. By default the traces are evenly
        spaced from near to far.
    model, experiment
        A run folder, a .keras file or a Keras model, or several to average. Else an experiment's
        shipped weights: by default "field", or the paper's "model_a".
    method
        "network", or the baseline "radon".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    stretch
        How many samples the method sees for each of `gather`. By default 1, unless the data lie
        outside the band of the training gathers.
    cut
        The moveout at the largest offset, in samples, that parts primaries from multiples. By
        default the weights of "field" judge that themselves, and "radon" takes the run's tuned
        one. The paper's networks take none.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1; data that look
        otherwise are refused.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    window
        The first and last time (s) that may change, with a taper inside them.
    velocity
        For a gather that has had no NMO: the primaries' stacking velocity, as pairs of seconds and
        m/s, as "T:V,T:V", or as a file. It needs `dt`, and `offsets` in metres. The result is
        on the input's times, and not stretched.
    dt, start
        The sample interval and the first sample's time in seconds, for `velocity` and `window`.
    cdp
        The gather's number, if `velocity` is for several. A cube's gathers count from 1.
    velocity_columns
        What the columns of a file of picks hold, if that is not plain, such as "cdp,ms,ft/s,-".
    assume_flat
        Go on even if nothing in the gather is flat.
    anyway
        Return the result even if the default weights seem to have lost the signal.
    settings
        Of a classical method, in place of the tuned ones, such as `{"damping": 0.8}`.

    Returns
    -------
    float32, in the input's order and units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        if velocity is not None:
            raise UserError("velocity goes with the network or radon, not with a function of yours")
        return apply_function(method, gather, dt, offsets, start=start, **options)
    velocities = None
    if velocity is not None:
        shape = np.shape(gather)[::-1] if time_axis == 0 else np.shape(gather)
        velocities = read_velocities(
            velocity, velocity_columns, io.Seismic(np.empty((0, *shape[-1:])), dt, start)
        )
        velocities = velocities if cdp is None else velocities.only(cdp)
    models = [with_settings(x, method, settings) for x in _load(model, experiment, method)]
    prepare = partial(_prepare, models, method, stretch, cut, 1, velocities)
    check = partial(moveout.require_suitable, velocities, assume_flat)
    options |= {
        "noise": "multiples" if velocities else "moveout",
        "strict": are_default(TABLE.paper, model, experiment, method) and not anyway,
    }
    return apply_to_array(
        prepare, gather, dt, start, in_place=True, offsets=offsets, check=check, **options
    )


def uncertainty(
    gather: np.ndarray,
    offsets: np.ndarray | None = None,
    *,
    model: Sequence[str | Path],
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
) -> np.ndarray:
    """The standard deviation of `demultiple` across an ensemble ('Bayesian investigation')."""
    prepare = partial(_prepare, _ensemble(_load(model, None)), "network", None, None, 2, None)
    return apply_to_array(
        prepare,
        gather,
        None,
        time_axis=time_axis,
        axes=axes,
        in_place=True,
        output=1,
        offsets=offsets,
    )


def _load(model: Any, experiment: str | None, method: str = "network") -> list[runs.Run[Any]]:
    models = model if isinstance(model, list | tuple) else [model]
    default = "field" if method == "network" else "model_a"
    return [load_to_apply(TABLE.paper, one, experiment, default) for one in models or [None]]


def _ensemble(models: list[runs.Run[Any]]) -> list[runs.Run[Any]]:
    if len({(run.folder.resolve(), _identity(run.saved)) for run in models}) < 2:
        raise UserError("uncertainty needs an ensemble; give --model for two or more seeds")
    return models


def _identity(saved: Any) -> Any:
    return saved.resolve() if isinstance(saved, Path) else id(saved)


def _prepare(
    models: list[runs.Run[Any]],
    method: str,
    stretch: float | None,
    cut: float | None,
    outputs: int,
    velocities: Velocities | None,
    sample: io.Seismic,
) -> Process:
    if cut is not None and not 0 < as_number(cut, "cut") < math.inf:
        raise UserError(f"--cut is a positive number of samples, not {cut:g}")
    if cut is not None and method != "radon" and any(x.experiment != "field" for x in models):
        raise UserError("--cut goes with --method radon, or with the weights of --experiment field")
    if stretch is None and models[0].method_settings:  # They count the data's own samples.
        stretch = 1.0
    factor = _stretch(sample.data, models[0], stretch)

    def process(part: io.Seismic) -> np.ndarray:
        if (signed := geometry.offsets(part)) is None and part.headers:
            warn("the headers give no offsets, so traces are taken to run evenly from near to far")
        return _mean_and_spread(part.data, signed, models, method, factor, cut)[:outputs]

    return partial(moveout.through_nmo, process, velocities) if velocities else process


def _stretch(traces: np.ndarray, run: runs.Run[Any], given: float | None) -> float:
    (low, middle, high), found = run.trained_on["mean_frequency"], mean_frequency(traces, dt=1)
    factor = (1.0 if low <= found <= high else found / middle) if given is None else given
    check_stretch(factor)
    if given is None and factor != 1:
        warn(f"bandwidth: the data are resampled by {factor:.2f} to suit the weights (--stretch)")
    return factor


def _mean_and_spread(
    gather: np.ndarray,
    signed: np.ndarray | None,
    models: list[runs.Run[Any]],
    method: str,
    stretch: float,
    cut: float | None,
) -> np.ndarray:
    if gather.any(axis=1).sum() < FEWEST_TRACES:
        warn(f"a gather with fewer than {FEWEST_TRACES} live traces is left unchanged")
        return np.stack([gather, np.zeros_like(gather)])
    order, distances = geometry.near_to_far(signed, len(gather))
    scale, settings = rms(gather), {} if cut is None else {"cut": cut * stretch}
    removed = np.empty((len(models), *gather.shape), np.float32)
    for multiples, run in zip(removed, models, strict=True):
        clean = partial(TABLE[run].predict(run, method, **settings), offsets=distances)
        multiples[order] = removed_when_stretched(clean, gather[order] / scale, stretch)
    removed *= gather != 0
    return np.stack([gather - removed.mean(axis=0) * scale, removed.std(axis=0) * scale])


def parser() -> parsers.Parser:
    parser = parsers.apply_parser(TABLE.paper, __doc__, ("network", "radon"), ensemble=True)
    parsers.add_gather_arguments(parser, "cdp")
    parsers.add_offsets_argument(parser)
    add = parser.add_argument
    job = "for gathers that have had no NMO: seconds and m/s, or a file of picks or of traces"
    add("--velocity", metavar="T:V,T:V", help=job)
    job = "what each column of that file holds: cdp; s or ms; m/s, km/s or ft/s; or - to skip it"
    add("--velocity-columns", metavar="NAMES", help=job)
    add("--assume-flat", action="store_true", help="go on even if nothing in a gather is flat")
    add("--uncertainty", type=Path, metavar="FILE", help="also write the models' deviation")
    job = "resample by this for the method (default: only if it does not know the data's band)"
    add("--stretch", type=float, metavar="FACTOR", help=job)
    job = "the far-offset moveout that parts primaries from multiples (default: judged)"
    add("--cut", type=float, metavar="SAMPLES", help=job)
    return parser


def main(arguments: argparse.Namespace) -> None:
    models = _load(arguments.model, arguments.experiment, arguments.method)
    models = [with_settings(x, arguments.method, arguments.settings) for x in models]
    extras = [arguments.uncertainty] if arguments.uncertainty else []
    if extras:
        _ensemble(models)
    velocities = None
    if arguments.velocity is not None:
        with warnings.catch_warnings(action="ignore", category=DataWarning):  # They come below.
            like = io.open_file(arguments.input, **reading_options(arguments)).read(np.arange(1))
        velocities = read_velocities(arguments.velocity, arguments.velocity_columns, like)
    named = (arguments.model or [None])[0], arguments.experiment, arguments.method
    options = arguments.method, arguments.stretch, arguments.cut, 1 + len(extras), velocities
    apply_by_gathers(
        arguments,
        partial(_prepare, models, *options),
        extras,
        noise="multiples" if velocities else "moveout",
        style=Style(panels=partial(moveout.semblances, velocities)),
        check=partial(moveout.require_suitable, velocities, arguments.assume_flat),
        strict=are_default(TABLE.paper, *named) and not arguments.anyway,
    )


if __name__ == "__main__":
    launch(parser(), main)
