"""What every `apply` command does with files: check, read, process, write and draw.

Only a block of traces or a few gathers are in memory at a time.
"""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shared import figures, io
from shared._files import refuse_to_overwrite, together
from shared._progress import progress_bar, say
from shared._threads import two_at_a_time
from shared.apply import leakage, pictures, views, window
from shared.apply.arrays import Check, Prepare, Process, some_of
from shared.apply.pictures import Style
from shared.apply.signal_kept import Kept, Noise
from shared.cluster import ordered_map
from shared.errors import NoInterval, UserError, warn
from shared.io import gathers, geometry, screening
from shared.io.geometry import aligned, delay_shifts
from shared.io.lines import GAP, find_lines
from shared.io.offsets import UNITS, read_offsets
from shared.io.picks import is_file
from shared.io.trace_file import BLOCK
from shared.runs.planning import reading_options

_OF_A_RUN = "model.keras", "recipe.json", "run.pack", "history.csv", "linear_filter.npy", "gain.npy"
_MOST_COMPARED = 2**25  # Samples, from all over a file, on which the loss of signal is judged.


class _Piece(NamedTuple):
    """`rows` are processed together, and `kept` of them are written. A `GAP` is a zero trace."""

    rows: np.ndarray
    kept: slice


class _Input(NamedTuple):
    """A file, and for each trace: is it processed, fit to set the scale, in need of mending?

    `constant` is the number of a trace that is constant but not zero, if there is one. `offsets`
    are those that the user gave, and `numbers` say to which gather each trace belongs. `unit` is
    the length in metres of the unit of the headers' offsets, if the user named it.
    """

    file: io.TraceFile
    live: np.ndarray
    typical: np.ndarray
    flawed: np.ndarray
    constant: int | None
    offsets: np.ndarray | None = None
    numbers: np.ndarray | None = None
    unit: float | None = None

    def read(self, rows: np.ndarray) -> io.Seismic:
        """Read these traces as a method is to see them, with bad samples set aside."""
        present = rows != GAP
        part = self.file.read(rows := np.where(present, rows, rows.max()))
        data = screening.screen(part.data, self.flawed[rows]).data
        data[~(self.live[rows] & present)] = 0
        offsets = part.offsets if self.offsets is None else self.offsets[rows]
        if self.unit and (stated := geometry.offsets(part)) is not None:
            offsets = stated * self.unit
        number = None if self.numbers is None else float(self.numbers[rows[0]])
        return replace(part, data=data, offsets=offsets, gather=number)


class _Plan(NamedTuple):
    """How a file is processed and shown.

    Attributes
    ----------
    found
        What was found, for the user.
    spatial
        Whether the method needs its traces on one time axis.
    strict
        Whether a loss of signal stops the command.
    groups, name
        The gathers or lines that a picture may show, and what one is called.
    keys
        The header fields that tell them apart, joined by " and ".
    """

    pieces: list[_Piece]
    found: str
    spatial: bool
    groups: Sequence[np.ndarray]
    name: str
    noise: Noise
    style: Style = Style()
    check: Check | None = None
    strict: bool = False
    keys: str = ""


def apply_by_blocks(
    arguments: argparse.Namespace, prepare: Prepare, noise: Noise = "multiples"
) -> None:
    """Carry out `shared.cli.apply_parser`'s arguments on runs of live traces.

    `noise` is what the method is meant to remove.
    """
    source = _open(arguments, [])
    pieces = _in_pieces([np.flatnonzero(source.live)], source, overlap=0)
    shots = _shots(source.file) if arguments.plot else []
    plan = _Plan(pieces, gathers.summary(source.file), False, shots, "shot", noise, keys="fldr")
    _stream(arguments, source, plan, prepare, [], map)


def apply_by_lines(
    arguments: argparse.Namespace, prepare: Prepare, overlap: int, strict: bool
) -> None:
    """Carry out `apply` along each line of a file, in which gaps and dead traces are zero.

    Each piece of a line comes with `overlap` neighbours on both sides.
    It also takes `shared.cli.add_gather_arguments`.
    """
    source = _open(arguments, [])
    lines = find_lines(source.file, arguments.gather_key, arguments.gather_size)
    pieces, found = (
        _in_pieces(lines.groups, source, overlap),
        gathers.summary(source.file, lines, "line"),
    )
    plan = _Plan(
        pieces,
        found,
        True,
        [x[x != GAP] for x in lines.groups],
        "line",
        "random",
        strict=strict,
        keys=lines.by,
    )
    _stream(arguments, source, plan, prepare, [], map)


def apply_by_gathers(
    arguments: argparse.Namespace,
    prepare: Prepare,
    extras: Sequence[Path] = (),
    *,
    noise: Noise = "multiples",
    style: Style | None = None,
    check: Check | None = None,
    strict: bool = False,
) -> None:
    """Carry out `apply` on each gather, in which a trace that is not live is zero.

    It also takes `shared.cli.add_gather_arguments` and any `--offsets`, and writes further results
    to `extras`.
    """
    source = _open(arguments, extras)
    found = gathers.group_gathers(source.file, arguments.gather_key, arguments.gather_size)
    numbers, declared = np.zeros(source.file.traces), source.file.numbers
    if declared is None or len(source.file.shape) != 3 or len(declared) != len(found.groups):
        declared = np.arange(1, len(found.groups) + 1)
    for number, rows in zip(declared, found.groups, strict=True):
        numbers[rows] = number
    typed = vars(arguments).get("offsets")
    source = source._replace(numbers=numbers, unit=UNITS.get(str(typed).lower()))
    if typed and not source.unit:
        source = source._replace(offsets=_offsets(typed, found.groups, source.file.traces))
    pieces = [_Piece(rows, slice(None)) for rows in found.groups if source.live[rows].any()]
    plan = _Plan(pieces, gathers.summary(source.file, found), True, found.groups, "gather", noise)
    plan = plan._replace(style=style or Style(), check=check, strict=strict, keys=found.by)
    _stream(arguments, source, plan, prepare, extras, two_at_a_time)


def _offsets(typed: str, groups: Sequence[np.ndarray], traces: int) -> np.ndarray:
    """Return an offset for each trace of the file, from `--offsets`."""
    given, offsets = read_offsets(typed), np.zeros(traces)
    if isinstance(given, np.ndarray) and len(given) == traces:
        return given
    for rows in groups:
        if isinstance(given, np.ndarray) and len(given) != len(rows):
            raise UserError(
                f"{typed} has {len(given)} offsets; give one for each of a gather's {len(rows)} "
                f"traces, or of the file's {traces}"
            )
        offsets[rows] = (
            given[0] + given[1] * np.arange(len(rows)) if type(given) is tuple else given
        )
    return offsets


def _shots(file: io.TraceFile) -> list[np.ndarray]:
    """Return the rows of each shot for a picture, or of all traces if no shots can be told."""
    rows, numbers = np.arange(file.traces), file.field(9, "i4")
    if numbers is None:
        return list(rows.reshape(-1, (1, *file.shape)[-2]))
    shots = gathers.split_by(rows, gathers.numbered(numbers))
    return shots if file.traces >= 8 * len(shots) else [rows]


def _outputs(arguments: argparse.Namespace, extras: Sequence[Path]) -> list[Path]:
    return [path for path in (arguments.output, arguments.removed, *extras, arguments.plot) if path]


def _inputs(arguments: argparse.Namespace, file: io.TraceFile) -> list[Path]:
    """The weights are inputs too: a file, or those of a run's folder."""
    given = arguments.model or []
    models = [Path(model) for model in (given if isinstance(given, list) else [given])]
    typed = [Path(x) for x in map(vars(arguments).get, ("velocity", "offsets")) if x and is_file(x)]
    return [*file.sources, *typed, *models, *(model / x for model in models for x in _OF_A_RUN)]


def _open(arguments: argparse.Namespace, extras: Sequence[Path]) -> _Input:
    refuse_to_overwrite([arguments.input], _outputs(arguments, extras), arguments.force)
    if arguments.plot and not views.is_page(arguments.plot):
        figures.check_format(arguments.plot)
    file = io.open_file(arguments.input, **reading_options(arguments))
    refuse_to_overwrite(_inputs(arguments, file), _outputs(arguments, extras), arguments.force)
    if file.samples < 2:
        raise UserError(f"{file.path} has one sample a trace; check --time-axis")
    if arguments.start is not None:
        file.start = arguments.start
    screening.check_orientation(file)
    faults, levels = np.empty(file.traces, np.uint8), np.empty(file.traces, np.float32)
    for rows in file.blocks():
        *_, faults[rows], levels[rows] = screening.screen(file.read(rows).data)
    seismic = ~np.logical_or(*gathers.trace_roles(file))
    live, typical = screening.judge(faults * seismic, levels * seismic)
    if not live.any():
        warn(f"{file.path} has no live traces, so it is copied as it is and nothing is drawn")
        arguments.plot = None
    return _Input(file, live, typical, (faults > 0) & live, screening.first_constant(faults))


def _in_pieces(lines: list[np.ndarray], source: _Input, overlap: int) -> list[_Piece]:
    pieces, step = [], max(BLOCK // source.file.samples, 8 * overlap, 1)
    for rows in lines:
        for first in range(0, len(rows), step):
            before, own = min(first, overlap), rows[first : first + step]
            if source.live[own[own != GAP]].any():
                taken = rows[first - before : first + step + overlap]
                pieces.append(_Piece(taken, slice(before, before + step)))
    return pieces


def _stream(
    arguments: argparse.Namespace,
    source: _Input,
    plan: _Plan,
    prepare: Prepare,
    extras: Sequence[Path],
    local_map: Callable[[Process, Iterable[io.Seismic]], Iterable[np.ndarray]],
) -> None:
    def write(rows: np.ndarray, results: np.ndarray, sampled: bool = False) -> None:
        part = file.read(rows)
        found = screening.screen(part.data, source.flawed[rows])
        changed = source.live[rows, None] & ~found.ignored
        outputs = [np.where(changed, results[0] + found.offsets, part.data)]
        outputs += [np.where(changed, extra, 0) for extra in results[1:]]
        if changed.any():
            cleaned = np.where(changed, results[0], 0)
            kept.add(np.where(changed, found.data, 0), cleaned, sampled)
            for view in shown:
                view.take(rows, cleaned)
        if arguments.removed:
            outputs.append(np.where(changed, found.data - results[0], 0))
        for put, data in zip(writers, outputs, strict=True):
            put(rows, replace(part, data=data))
        waiting[rows] = False
        bar.update(len(rows))

    file, pieces, limits = source.file, plan.pieces, arguments.window
    kept = Kept(plan.noise, file.samples, file.dt, float(np.min(file.start)))
    every = -(-sum(len(piece.rows) for piece in pieces) * file.samples // _MOST_COMPARED)
    waiting = np.ones(file.traces, bool)
    shown: list[views.View] = []
    if arguments.plot:
        live = [rows for rows in plan.groups if source.live[rows].any()]
        shown = views.choose(live, file.samples, plan.name, views.is_page(arguments.plot))
    with ExitStack() as stack:  # Any error leaves none of the outputs behind.
        stack.enter_context(together(_outputs(arguments, extras), arguments.force))
        stack.enter_context(_with_clues(file))
        paths = filter(None, (arguments.output, *extras, arguments.removed))
        writers = [stack.enter_context(io.create(path, file)) for path in paths]
        done: Iterable[np.ndarray] = []
        if pieces:
            sample = source.read(_sample(source, pieces))
            sample = aligned(sample, delay_shifts(sample)) if plan.spatial else sample
            limits = limits and window.checked(limits, sample)
            process = partial(_stacked, prepare(sample), plan.spatial, limits)
            if plan.check:
                some = map(source.read, some_of([piece.rows for piece in pieces]))
                plan.check([aligned(part, delay_shifts(part)) for part in some])
            say(plan.found)  # Only now, so that a mistake is the only line.
            done = ordered_map(process, (source.read(piece.rows) for piece in pieces), local_map)
        elif source.constant is not None:
            prepare(file.read(np.array([source.constant])))  # Wrong flags are still named.
        bar = stack.enter_context(progress_bar("Traces", file.traces, delay=5))
        for number, (piece, results) in enumerate(zip(pieces, done, strict=True)):
            rows, results = piece.rows[piece.kept], results[:, piece.kept]
            write(rows[rows != GAP], results[:, rows != GAP], sampled=number % every == 0)
        for block in file.blocks():
            if len(rows := block[waiting[block]]):
                write(rows, np.zeros((1 + len(extras), 1, 1), np.float32))
        kept.judge(plan.strict)
        if shown:
            _plot(arguments, plan, [(view, source.read(view.rows)) for view in shown])
    say(f"Wrote {', '.join(map(str, _outputs(arguments, extras)))}")
    kept.report()


def _plot(
    arguments: argparse.Namespace, plan: _Plan, shown: list[tuple[views.View, io.Seismic]]
) -> None:
    look = plan.style, arguments.gain, arguments.clip
    shown = [
        (x._replace(title=gathers.titled(part, plan.keys) + x.title), part) for x, part in shown
    ]
    name = f"{arguments.input.name}, by {_method(arguments)}"
    if views.is_page(arguments.plot):
        views.write_page(arguments.plot, name, shown, *look)
        return
    ((view, part),) = shown
    sections = {"Input": part.data, "Output": view.output, "Removed": part.data - view.output}
    if plan.noise != "ghosts":
        sections["Removed, like the output"] = leakage.leaked(sections["Removed"], view.output)
    figures.save(pictures.draw(sections, part, f"{name}\n{view.title}", *look), arguments.plot)


def _method(arguments: argparse.Namespace) -> str:
    if arguments.method != "network":
        return str(arguments.method)
    models = arguments.model if isinstance(arguments.model, list) else [arguments.model]
    weights = ", ".join(Path(x).name for x in models if x) or arguments.experiment or "default"
    return f"{arguments.paper}'s network ({weights})"


@contextmanager
def _with_clues(file: io.TraceFile) -> Iterator[None]:
    try:
        yield
    except NoInterval as error:
        clues = f" ({file.path} has {file.sampling_clues})" if file.sampling_clues else ""
        raise UserError(f"{error}{clues}") from None


def _stacked(
    process: Process, spatial: bool, limits: tuple[float, float] | None, part: io.Seismic
) -> np.ndarray:
    shifts = delay_shifts(part) if spatial else np.zeros(1, int)
    seen = aligned(part, shifts)
    results = process(seen).reshape(-1, *seen.data.shape)
    results = window.limited(results, seen, *limits) if limits else results
    if seen is part:
        return results
    return np.take_along_axis(results, shifts[None, :, None] + np.arange(part.data.shape[1]), 2)


def _sample(source: _Input, pieces: list[_Piece]) -> np.ndarray:
    """All typical traces, or a block's worth in short runs. They are random: a stride may alias."""
    rows = np.concatenate([piece.rows[piece.kept] for piece in pieces])
    rows = rows[(rows != GAP) & source.typical[rows]]
    if len(rows) <= (most := max(BLOCK // source.file.samples, 1)):
        return rows
    run = max(most // 64, 1)
    firsts = run * np.sort(np.random.default_rng(0).choice(len(rows) // run, most // run, False))
    return rows[(firsts[:, None] + np.arange(run)).ravel()]
