"""Fitting a shot of any sampling, order and amplitude to a run's network or baselines."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from jia_groundroll import methods
from jia_groundroll.methods import Method
from jia_groundroll.physics.bands import envelope, split
from jia_groundroll.physics.spread import along_the_line, apparent_velocities, usual_spacing
from shared import io, runs
from shared.apply.arrays import (
    Process,
    apply_quietly,
    as_number,
    muted,
    removed_when_stretched,
    require_interval,
)
from shared.apply.network import predictor
from shared.errors import UserError, warn
from shared.io import geometry
from shared.normalisation import rms
from shared.signal import gaps
from shared.signal.resampling import sample_times, stretched

FEWEST_TRACES = 4
"""Slopes cannot be judged on fewer live traces, so such a shot is left as it is."""

_LEAST_BELOW, _LITTLE_BELOW = 0.1, 0.2  # Shares of the energy.
_LEAST_SWEEP = 3  # How much later a cone's energy reaches far traces than near ones.


def prepare(
    run: runs.Run[Any],
    load_method: Callable[..., Method],
    sample: io.Seismic,
    method: str = "network",
    cutoff: float | None = None,
    dx: float | None = None,
    strength: float = 1.0,
    max_velocity: float | None = None,
) -> Process:
    """Return what cleans any shot of the file that `sample` is from."""
    recipe, dt = run.recipe, require_interval(sample.dt)
    if cutoff is None and run.method_settings:  # Their frequencies are meant as they are.
        cutoff = recipe.cutoff
    if cutoff is None:
        cutoff = _chosen_cutoff(sample.data, dt, recipe.cutoff)
    cutoff = as_number(cutoff, "cutoff")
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
        # A clipped or cut cone would reach above the cutoff, so it is first made whole.
        is_muted, is_clipped = muted(part.data), gaps.clipped(part.data)
        given = part.data / scale
        whole = gaps.filled(given[order], (gaps.edges(is_muted) | is_clipped)[order])
        for share in filter(None, np.clip([strength, strength - 1], 0, 1, dtype=np.float32)):
            roll[order] += share * removed_when_stretched(clean, whole - roll[order], factor)
        if is_clipped.any():  # Clipped first arrivals are no cone, and stay as they are.
            is_cone = envelope(roll[order], 1 / cutoff / dt) / envelope(whole, 1 / cutoff / dt)
            roll[order] += (3 * is_cone - 1).clip(0, 1) * (given[order] - whole)
        return part.data - np.where(is_muted, 0, roll * scale * cone)

    return process


def cleaned(
    run: runs.Run[Any],
    load_method: Callable[..., Method],
    record: np.ndarray,
    dt: float,
    **settings: Any,
) -> np.ndarray:
    """Clean one shot that is being scored, as `apply` would."""
    return apply_quietly(partial(prepare, run, load_method, **settings), record, dt, in_place=True)


def load_without_constant(run: runs.Run[Any], name: str) -> Method:
    """Load a method of the paper's run, and take off what the network's biases make of silence.

    That constant would swamp a shot's weak parts. The paper's scores leave it in.
    """
    if name != "network":
        return methods.load_method(run, name)
    predict = predictor(run)
    constant = cache(lambda shape: predict(np.zeros(shape, np.float32)))
    return lambda record, spacing: methods.separated(
        lambda bands: predict(bands) - constant(bands.shape), run.recipe, record
    )


def _cumulative_spectrum(traces: np.ndarray, dt: float) -> tuple[np.ndarray, np.ndarray]:
    """Return frequencies, and the share of the energy below each, with all traces alike."""
    power = (np.abs(np.fft.rfft(traces / rms(traces, axis=1))) ** 2).sum(axis=0)
    return np.fft.rfftfreq(traces.shape[1], dt), np.cumsum(power) / power.sum()


def _chosen_cutoff(traces: np.ndarray, dt: float, usual: float) -> float:
    """Raise the `usual` cutoff if little lies below it, and the lowest band above it is a cone.

    Ground roll is the lowest thing on a record, and about an octave wide. Reflections of high
    frequency would be lost to a higher cutoff, but they reach all traces at about one time.
    """
    frequencies, below = _cumulative_spectrum(traces, dt)
    higher = float(f"{min(2.2 * np.interp(0.1, below, frequencies), 0.4 / dt):.2g}")
    if np.interp(usual, frequencies, below) >= _LITTLE_BELOW or higher <= usual:
        return usual
    low, _ = split(traces / rms(traces, axis=1), dt, higher)
    energy = np.cumsum(np.square(low, dtype=float), axis=1)
    early, late = np.percentile((energy < energy[:, -1:] / 2).sum(axis=1), (10, 90))
    if late <= _LEAST_SWEEP * early:
        return usual
    warn(f"the surface waves lie above {usual:g} Hz, so the cutoff is {higher:g} Hz (--cutoff)")
    return higher


def _check_band(traces: np.ndarray, dt: float, cutoff: float) -> None:
    """Ground roll is the strongest thing on a record, so the low band should hold much of it."""
    frequencies, below = _cumulative_spectrum(traces, dt)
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
    times = sample_times(part.data.shape[1], require_interval(part.dt), part.start)
    late = (times - np.abs(offsets)[:, None] / velocity) / taper
    return (np.sin(np.pi / 2 * late.clip(0, 1)) ** 2).astype(np.float32)


def _velocities(part: io.Seismic, order: np.ndarray, factor: float) -> np.ndarray | None:
    """Offset over time at each sample that the method sees, if there are offsets."""
    if (offsets := geometry.offsets_in_metres(part)) is None or not np.ptp(offsets):
        return None
    samples, dt = stretched(part.data[:1], factor).shape[1], require_interval(part.dt) / factor
    starts = np.broadcast_to(part.start, len(order))[order]
    return apparent_velocities(offsets[order], sample_times(samples, dt, starts))
