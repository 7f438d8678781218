"""What every `apply` command does with files: check, read, process, write and draw."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from shared import figures, io
from shared._progress import say
from shared.errors import UserError, warn

_MOST_TRACES_DRAWN = 2400


def apply_to_file(
    arguments: argparse.Namespace, process: Callable[[io.Seismic], np.ndarray]
) -> None:
    """Carry out `shared.cli.apply_parser`'s arguments, with `process` making the new samples."""
    outputs = [path for path in (arguments.output, arguments.removed, arguments.plot) if path]
    seismic = io.read(arguments.input, arguments.dt)
    check_outputs(arguments.input, outputs, arguments.force)
    if arguments.plot:
        figures.check_format(arguments.plot)
    if arguments.start is not None:
        seismic = replace(seismic, start=arguments.start)

    result = process(seismic)
    removed = np.where(np.isfinite(seismic.data), seismic.data, 0)
    removed -= np.where(np.isfinite(seismic.data), result, 0)
    io.write(arguments.output, replace(seismic, data=result))
    if arguments.removed:
        io.write(arguments.removed, replace(seismic, data=removed))
    if arguments.plot:
        sections = {"Input": seismic.data, "Output": result, "Removed": removed}
        shown = {title: data[:_MOST_TRACES_DRAWN] for title, data in sections.items()}
        start = float(np.ravel(seismic.start)[0])
        figures.save(figures.panels(shown, seismic.dt, start), arguments.plot)
    say(f"Wrote {', '.join(map(str, outputs))}")


def as_traces(data: np.ndarray) -> np.ndarray:
    """`data` as float32 (traces, samples), or an error that says why it is not."""
    data = np.asarray(data)
    if data.ndim != 2 or data.dtype.kind not in "fiu" or len(data) == 0 or data.shape[1] < 2:
        raise UserError(f"expected real (traces, samples), not {data.dtype} of shape {data.shape}")
    return data.astype(np.float32, copy=False)


def live_traces(data: np.ndarray) -> np.ndarray:
    """Which traces to process: not the dead ones, nor (with a warning) those with NaN or inf."""
    finite = np.isfinite(data).all(axis=1)
    if len(broken := np.flatnonzero(~finite)):
        others = f" and {len(broken) - 1} more" if len(broken) > 1 else ""
        warn(f"NaN or infinity in trace {broken[0] + 1}{others}; such traces are left unchanged")
    return finite & data.any(axis=1)


def time_window(seismic: io.Seismic, early: float, late: float) -> np.ndarray:
    """The samples from `early` to `late` seconds, of which there must be some."""
    dt, start = require_interval(seismic.dt), common_start(seismic)
    times = start + dt * np.arange(seismic.data.shape[1])
    inside = (times > early - dt / 2) & (times < late + dt / 2)
    if inside.sum() < 2:
        raise UserError(
            f"the record runs from {times[0]:g} to {times[-1]:g} s, so a window from {early:g} to "
            f"{late:g} s holds nothing; give times in seconds within the record"
        )
    return seismic.data[:, inside]


def common_start(seismic: io.Seismic) -> float:
    """The time of the first sample, which must be the same on every trace."""
    if np.ndim(seismic.start):
        raise UserError("the traces have different recording delays; align them first")
    return float(seismic.start)


def muted(data: np.ndarray) -> np.ndarray:
    """The zeros before each trace's first live sample and after its last."""
    zero = data == 0
    leading = np.logical_and.accumulate(zero, axis=1)
    return leading | np.logical_and.accumulate(zero[:, ::-1], axis=1)[:, ::-1]


def require_interval(dt: float | None) -> float:
    """The sample interval, which must be known and be in seconds."""
    if dt is None:
        raise UserError("the sample interval is missing or its headers disagree; give --dt SECONDS")
    if not 0 < dt < 0.1:
        raise UserError(f"a sample interval of {dt:g} s is not seismic; 4 ms is --dt 0.004")
    return dt


def check_outputs(source: Path, outputs: list[Path], force: bool) -> None:
    """Refuse to write over the input, over each other or, without `force`, over anything."""
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise UserError("two outputs have the same name; give each its own")
    for path in filter(Path.exists, outputs):
        if path.samefile(source):
            raise UserError(f"{path} is the input, which is never overwritten; choose another name")
        if path.is_dir():
            raise UserError(f"{path} is a folder; name a file")
        if not force:
            raise UserError(f"{path} exists; choose another name, or add --force to replace it")
