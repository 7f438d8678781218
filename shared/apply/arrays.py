"""Checking a user's arrays, and fitting them to a network."""

import os
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from shared import io
from shared.apply import window as windows
from shared.apply.signal_kept import Kept, Noise
from shared.errors import DataWarning, NoInterval, UserError, warn
from shared.io import screening
from shared.io._axes import axis_order, channel_axis, given_axes
from shared.signal.resampling import sample_times, stretched

_STRETCH_LIMIT = 20

Process = Callable[[io.Seismic], np.ndarray]
"""Gives the new samples of some traces; with extra outputs, a stack of them and one for each."""

Prepare = Callable[[io.Seismic], Process]
"""Learns what it must of all the data, such as their amplitude, from a sample of live traces."""

Check = Callable[[Sequence[io.Seismic]], None]
"""Refuses data that do not suit a method, on seeing a few whole gathers."""


def apply_to_array(
    prepare: Prepare,
    data: np.ndarray,
    dt: float | None,
    start: float | np.ndarray = 0.0,
    *,
    time_axis: int | None = None,
    in_place: bool = False,
    output: int = 0,
    axes: str | Sequence[str] | None = None,
    window: Sequence[float] | None = None,
    offsets: np.ndarray | None = None,
    check: Check | None = None,
    noise: Noise | None = None,
    strict: bool = False,
) -> np.ndarray:
    """Process the live traces together, as `shared.apply.files.apply_by_blocks` does a file's.

    `in_place` keeps the others among them as zeros, for a method that looks at neighbours, and
    takes a 3-D array line by line. `output` picks one of a method's extra outputs. `offsets`
    are those of each line. If the `noise` to be removed is named, a loss of signal gives a warning
    or, if `strict`, an error.
    """
    data, dt = _real_array(data), None if dt is None else as_number(dt, "dt")
    said, stored = given_axes(time_axis, axes), data.shape
    data = data if (channel := channel_axis(stored)) is None else data.squeeze(channel)
    array = np.transpose(data, order := axis_order(said, np.shape(data)))
    is_cube = (in_place or axes is not None) and array.ndim == 3 and array.size > 0
    data = as_traces(array.reshape(-1, array.shape[-1]) if is_cube else array)
    if np.shape(start) not in ((), (len(data),)):
        raise UserError(f"start must be one time, or one for each of the {len(data)} traces")
    lines = np.arange(len(data)).reshape(-1, array.shape[-2])
    middles = lines[len(lines) // 2], lines[:, lines.shape[1] // 2]
    if said is None and any(screening.looks_turned(data[rows]) for rows in middles):
        raise screening.turned("give time_axis=0, or time_axis=1 if it is not")
    offsets = None if offsets is None else _one_for_each(offsets, lines.shape[1])
    found = screening.screen(data)
    live, typical = screening.judge(found.faults, found.levels)

    def part(rows: np.ndarray) -> io.Seismic:
        times = np.asarray(start)[rows] if np.ndim(start) else start
        placed = None if offsets is None else offsets[rows % len(offsets)]
        number = int(rows[0]) // lines.shape[1] + 1 if len(lines) > 1 else None
        return io.Seismic(found.data[rows] * live[rows, None], dt, times, None, placed, number)

    results = np.zeros_like(data)
    if live.any():
        sample, groups = part(np.flatnonzero(typical)), lines[live[lines].any(axis=1)]
        limits = None if window is None else windows.checked(window, sample)
        process = prepare(sample)
        if check:
            check([part(rows) for rows in some_of(list(groups))])
        kept = noise and Kept(noise, data.shape[1], dt, float(np.min(start)))
        for rows in groups if in_place else [np.flatnonzero(live)]:
            stack = process(given := part(rows)).reshape(-1, len(rows), data.shape[1])
            results[rows] = (windows.limited(stack, given, *limits) if limits else stack)[output]
            if kept:
                kept.add(given.data, np.where(given.data, results[rows], 0))
        if kept:
            kept.judge(strict)
    elif (row := screening.first_constant(found.faults)) is not None:
        prepare(io.Seismic(data[[row]], dt, float(np.min(start))))  # Wrong arguments are named.
    changed = live[:, None] & ~found.ignored
    results = (
        np.where(changed, results, 0)
        if output
        else np.where(changed, results + found.offsets, data)
    )
    return results.reshape(array.shape).transpose(np.argsort(order)).reshape(stored)


def apply_quietly(
    prepare: Prepare, data: np.ndarray, dt: float | None, **options: Any
) -> np.ndarray:
    """Run `apply_to_array` on (traces, samples) that are being scored, with no advice to users."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        return apply_to_array(prepare, data, dt, time_axis=1, **options)


def some_of(groups: Sequence[np.ndarray], count: int = 7) -> list[np.ndarray]:
    """Choose a few gathers from end to end of a file, for a `Check`, but none of low fold."""
    fold = max(map(len, groups))
    full = [rows for rows in groups if 2 * len(rows) >= fold]
    return [full[i] for i in np.unique(np.linspace(0, len(full) - 1, count).round().astype(int))]


def as_number(value: Any, name: str) -> float:
    """An argument that must be a real number."""
    if np.ndim(value) or np.asarray(value).dtype.kind not in "fiu":
        raise UserError(f"{name} must be a number, not {value!r:.40}")
    return float(value)


def _real_array(data: Any) -> np.ndarray:
    if isinstance(data, str | os.PathLike | io.Seismic):
        raise UserError("the data must be an array; for a file, give shared.io.read(path).data")
    try:
        return np.asarray(data)
    except ValueError:
        raise UserError("the traces differ in length; pad them into one array") from None


def _one_for_each(offsets: Any, traces: int) -> np.ndarray:
    offsets = np.asarray(offsets)
    if offsets.shape != (traces,) or offsets.dtype.kind not in "fiu" or np.isnan(offsets).any():
        raise UserError(f"{traces} traces need as many offsets, all of them numbers")
    return offsets.astype(float)


def as_traces(data: np.ndarray) -> np.ndarray:
    """`data` as float32 (traces, samples), or an error that says why it is not."""
    data = np.asarray(data)
    if data.ndim != 2 or data.dtype.kind not in "fiu" or len(data) == 0 or data.shape[1] < 2:
        raise UserError(f"expected real (traces, samples), not {data.dtype} of shape {data.shape}")
    return data.astype(np.float32, copy=False)


def live_traces(data: np.ndarray) -> np.ndarray:
    """Tell which traces to use: not the dead ones, nor (with a warning) those with NaN or inf."""
    finite = np.isfinite(data).all(axis=1)
    if len(broken := np.flatnonzero(~finite)):
        others = f" and {len(broken) - 1} more" if len(broken) > 1 else ""
        warn(f"NaN or infinity in trace {broken[0] + 1}{others}; such traces are left unchanged")
    return finite & data.any(axis=1)


def time_window(seismic: io.Seismic, early: float, late: float) -> np.ndarray:
    """The samples from `early` to `late` seconds, of which there must be some."""
    dt, start = require_interval(seismic.dt), common_start(seismic.start)
    times = sample_times(seismic.data.shape[1], dt, start)
    inside = (times > early - dt / 2) & (times < late + dt / 2)
    if inside.sum() < 2:
        raise UserError(
            f"the record runs from {times[0]:g} to {times[-1]:g} s, so a window from {early:g} to "
            f"{late:g} s holds nothing; give times in seconds within the record"
        )
    return seismic.data[:, inside]


def common_start(start: float | np.ndarray) -> float:
    """The time of the first sample, which must be the same on every trace."""
    if np.ndim(start):
        raise UserError("the traces have different recording delays; align them first")
    return float(start)


def muted(data: np.ndarray) -> np.ndarray:
    """The zeros before each trace's first live sample and after its last."""
    live, samples = data != 0, np.arange(data.shape[1])
    leading, trailing = (x.argmax(axis=1, keepdims=True) for x in (live, live[:, ::-1]))
    return (samples < leading) | (samples[::-1] < trailing) | ~live.any(axis=1, keepdims=True)


def require_interval(dt: float | None) -> float:
    """The sample interval, which must be known and be in seconds."""
    if dt is None:
        raise NoInterval(
            "the sample interval is missing or its headers disagree; give --dt SECONDS"
        )
    if not 0 < dt < 0.1:
        raise UserError(f"a sample interval of {dt:g} s is not seismic; 4 ms is --dt 0.004")
    return dt


def check_stretch(factor: float, cure: str = "check --dt, or give --stretch") -> None:
    """Refuse a resampling so extreme that it must be a mistake."""
    if not 1 / _STRETCH_LIMIT <= as_number(factor, "stretch") <= _STRETCH_LIMIT:
        raise UserError(f"a stretch of {factor:g} is too extreme; {cure}")


def removed_when_stretched(
    clean: Callable[[np.ndarray], np.ndarray], traces: np.ndarray, factor: float
) -> np.ndarray:
    """What `clean` takes from the traces when it sees `factor` samples for each of theirs.

    Only the removed part is resampled back, so whatever `clean` cannot see is kept.
    """
    if factor == 1:
        return traces - clean(traces)
    seen = stretched(traces, factor)
    return stretched(seen - clean(seen), 1 / factor, traces.shape[1])
