"""Remove ground roll from raw land shots."""

if __name__ == "__main__":
    from jia_groundroll._commands.flags import apply_parser
    from shared import cli

    cli.launch(apply_parser(__doc__))

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import SubFigure

from jia_groundroll.physics.spread import along_the_line, apparent_velocities, usual_spacing
from jia_groundroll.recipe import PaperRecipe
from jia_groundroll.studies.figures import draw_spectra
from shared import io, runs
from shared.apply.arrays import (
    Process,
    apply_to_array,
    as_number,
    muted,
    removed_when_stretched,
    require_interval,
)
from shared.apply.files import apply_by_gathers
from shared.apply.functions import apply_function
from shared.apply.pictures import Style, gain_for
from shared.errors import UserError, warn
from shared.io import geometry
from shared.normalisation import rms
from shared.runs.catalogue import paper
from shared.signal.resampling import stretched

FEWEST_TRACES = 4
"""Slopes cannot be judged on fewer live traces, so such a shot is left as it is."""

_LEAST_BELOW = 0.1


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
        default our "field", or our smaller "synthetic", or the paper's "reported".
    method
        "network", or a baseline: "high_pass", "fk" or "damping".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    cutoff
        The frequency (Hz) at which the low band ends. The time axis is scaled to bring it to the
        run's own, which is the default.
    dx
        Trace spacing in metres. Only "fk" needs it.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1, with a warning if the
        data look otherwise.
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

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, shot, dt, offsets, **options)
    run = runs.load_to_apply(paper("jia_groundroll"), model, experiment, method)
    prepare = partial(_prepare, run, method, cutoff, dx, strength, max_velocity)
    return apply_to_array(prepare, shot, dt, in_place=True, offsets=offsets, **options)


def _prepare(
    run: runs.Run[PaperRecipe],
    method: str,
    cutoff: float | None,
    dx: float | None,
    strength: float,
    max_velocity: float | None,
    sample: io.Seismic,
) -> Process:
    recipe, dt = run.recipe, require_interval(sample.dt)
    cutoff = recipe.cutoff if cutoff is None else as_number(cutoff, "cutoff")
    if not 1 <= cutoff < 0.5 / dt:
        raise UserError(f"a cutoff of {cutoff:g} Hz is out of range; give 1 to {0.5 / dt:g}")
    if dx is not None and not 0 < as_number(dx, "dx") < math.inf:
        raise UserError(f"a trace spacing of {dx:g} makes no sense; give --dx in metres")
    if not 0 <= as_number(strength, "strength") <= 2:
        raise UserError(f"a strength of {strength:g} is out of range; give 0 to 2")
    if max_velocity is not None and not 20 <= as_number(max_velocity, "max_velocity") < math.inf:
        raise UserError(f"a velocity of {max_velocity:g} makes no sense; give m/s, such as 1200")
    faster, length = cutoff / recipe.cutoff, sample.data.shape[1] * dt
    if length * cutoff < 1:
        raise UserError(
            f"a record of {1e3 * length:.3g} ms is too short to hold ground roll below "
            f"{cutoff:g} Hz; check --dt and --time-axis, or raise --cutoff"
        )

    _check_band(sample.data, dt, cutoff)
    load_method = run.module("methods").load_method

    def process(part: io.Seismic) -> np.ndarray:
        if part.data.any(axis=1).sum() < FEWEST_TRACES:
            warn(f"a shot with fewer than {FEWEST_TRACES} live traces is left unchanged")
            return part.data
        cone = 1 if max_velocity is None else _cone(part, max_velocity, 1 / cutoff)
        order, spacing = along_the_line(geometry.offsets_in_metres(part), len(part.data))
        if method == "fk" and not (dx or spacing):
            warn(
                f"with no offsets, fk takes traces to be {usual_spacing(recipe):.0f} m apart (--dx)"
            )
        spacing = (dx or spacing or usual_spacing(recipe)) * faster
        clean, scale = partial(load_method(run, method), spacing=spacing), rms(part.data)
        roll, factor = np.zeros_like(part.data), dt * faster / recipe.dt
        if method == "network" and run.trained_on.get("offsets"):
            clean = partial(clean, velocities=_velocities(part, order, factor))
        for share in filter(None, np.clip([strength, strength - 1], 0, 1, dtype=np.float32)):
            left = part.data[order] / scale - roll[order]
            roll[order] += share * removed_when_stretched(clean, left, factor)
        return part.data - np.where(muted(part.data), 0, roll * scale * cone)

    return process


def _check_band(traces: np.ndarray, dt: float, cutoff: float) -> None:
    """Ground roll is the strongest thing on a record, so the low band should hold much of it."""
    power = (np.abs(np.fft.rfft(traces / rms(traces, axis=1))) ** 2).sum(axis=0)
    frequencies, below = np.fft.rfftfreq(traces.shape[1], dt), np.cumsum(power) / power.sum()
    if (share := np.interp(cutoff, frequencies, below)) < _LEAST_BELOW:
        top = min(np.interp(0.9, below, frequencies) / 0.75, 0.4 / dt)  # The taper starts at 3/4.
        warn(
            f"only {share:.1%} of the energy lies below the cutoff of {cutoff:g} Hz, so little can "
            f"be removed; if the rest is surface waves, try --cutoff {float(f'{top:.2g}'):g}"
        )


def _cone(part: io.Seismic, velocity: float, taper: float) -> np.ndarray:
    """0 before offset / `velocity`, and 1 from `taper` seconds after it."""
    if (offsets := geometry.offsets_in_metres(part)) is None:
        raise UserError("--max-velocity needs offsets, and the data have none; give --offsets")
    times = np.reshape(part.start, (-1, 1)) + require_interval(part.dt) * np.arange(
        part.data.shape[1]
    )
    late = (times - np.abs(offsets)[:, None] / velocity) / taper
    return (np.sin(np.pi / 2 * late.clip(0, 1)) ** 2).astype(np.float32)


def _velocities(part: io.Seismic, order: np.ndarray, factor: float) -> np.ndarray | None:
    """Offset over time at each sample that the method sees, if there are offsets."""
    if (offsets := geometry.offsets_in_metres(part)) is None or not np.ptp(offsets):
        return None
    samples = np.arange(stretched(part.data[:1], factor).shape[1]) / factor
    starts = np.broadcast_to(part.start, len(order))[order, None]
    return apparent_velocities(offsets[order], starts + require_interval(part.dt) * samples)


def _order(part: io.Seismic) -> np.ndarray:
    return along_the_line(geometry.offsets_in_metres(part), len(part.data))[0]


def _spectra(figure: SubFigure, sections: Mapping[str, np.ndarray], part: io.Seismic) -> None:
    gain = gain_for(sections["Input"], sections["Output"], part, "agc")
    shown = {name: (sections[name] * gain)[_order(part)] for name in ("Input", "Output", "Removed")}
    draw_spectra(figure, figure.subplots(1, 3, sharey=True), shown, require_interval(part.dt))


def main(arguments: argparse.Namespace) -> None:
    given: dict[str, Any] = {"strength": 1.0, "max_velocity": None} | vars(arguments)
    run = runs.load_to_apply(
        paper("jia_groundroll"), arguments.model, arguments.experiment, arguments.method
    )
    settings = (given[name] for name in ("method", "cutoff", "dx", "strength", "max_velocity"))
    prepare, style = partial(_prepare, run, *settings), Style("agc", _order, _spectra)
    apply_by_gathers(arguments, prepare, noise="ground roll", style=style)
