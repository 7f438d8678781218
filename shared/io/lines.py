"""Which traces of a file lie side by side: a cube's inlines, a 2-D line, or prestack gathers."""

import numpy as np

from shared.io.gathers import (
    Grouping,
    HeaderTable,
    group_gathers,
    key_values,
    numbered,
    restarts,
    split_by,
    trace_roles,
)
from shared.io.geometry import coordinate_unit
from shared.io.trace_file import TraceFile

GAP = -1
"""In place of a trace number: the headers show that a trace is missing there."""

_WIDEST_GAP = 64  # Traces. No method sees further.
_SMALLEST_GATHER, _JUMP = 4, 6
_MOST_CHANNELS = 7  # So few in turn are a profiler's channels, each a line of its own.


def find_lines(file: TraceFile, key: str | None = None, size: int | None = None) -> Grouping:
    """The trace numbers of each line in their order along it, with `GAP`s, in any sort order.

    `key` names the fields that a line's traces share, and `size` takes every so many in turn.
    """
    table = HeaderTable(file)
    values = key_values(file, key) if key else None
    if size is not None:
        return group_gathers(file, "cdp", size)
    if not table:
        lines = np.arange(file.traces).reshape(-1, (1, *file.shape)[-2])
        return Grouping(list(lines), "the array's shape")
    rows = np.flatnonzero(~trace_roles(file)[0])
    found = [
        _lines(table, part)
        if values is None
        else _ordered(table, split_by(part, numbered(values[part])), key or "")
        for part in split_by(rows, table.components(rows))
    ]
    by = found[0].by + " and trid" * (len(found) > 1)
    return Grouping([line for part in found for line in part.groups], by)


def _lines(table: HeaderTable, rows: np.ndarray) -> Grouping:
    if table.numbers("iline,xline", rows).max() + 1 == len(rows) > 1:
        for key, along in ("iline", "xline"), ("xline", "iline"):
            lines, places = (table.numbers(name, rows).max() + 1 for name in (key, along))
            # A cube's lines share their places; one that crosses it obliquely does not.
            if lines == 1 or max(lines, places) <= 0.75 * len(rows):
                return _ordered(table, split_by(rows, table.numbers(key, rows)), key, along)
    if table.numbers("cdp", rows).max() + 1 < len(rows):
        channels = table.numbers("tracf", rows)
        are_few = channels.max() < min(_MOST_CHANNELS, len(rows) / 16)
        if are_few and np.count_nonzero(np.diff(channels)) > 0.9 * len(rows):
            return Grouping(split_by(rows, channels), "tracf")
        keys = {key: table.numbers(key, rows) for key in ("fldr", "ep", "iline,xline", "cdp")}
        keys = {key: x for key, x in keys.items() if 0 < x.max() < len(rows) / _SMALLEST_GATHER}
        if keys:  # That by which the file is most nearly sorted.
            key = min(keys, key=lambda key: np.count_nonzero(np.diff(keys[key])) / keys[key].max())
            if np.count_nonzero(np.diff(keys[key])) == keys[key].max() or not _runs(table, rows):
                return _ordered(table, split_by(rows, keys[key]), key)
        if runs := _runs(table, rows):
            return _ordered(table, runs, "the restarts of cdp")
    (line,) = _ordered(table, [rows], "", "cdp").groups
    parts = _between_jumps(table, line)
    return Grouping(parts, "the jumps in cdpx,cdpy" if len(parts) > 1 else "the headers")


def _runs(table: HeaderTable, rows: np.ndarray) -> list[np.ndarray]:
    starts = restarts(table["cdp"][rows])
    return np.split(rows, starts) if len(starts) else []


def _ordered(table: HeaderTable, lines: list[np.ndarray], key: str, *fields: str) -> Grouping:
    """By the first of the fields that numbers a line's traces evenly; else as in the file."""
    in_a_bin = key in ("cdp", "iline,xline")
    fields = fields or (("offset",) if in_a_bin else ("xline", "iline", "cdp", "tracf"))
    laid_out = []
    for rows in lines:
        found = (_along(rows, table[name][rows], even=name != "offset") for name in fields)
        laid_out.append(next((line for line in found if line is not None), rows))
    return Grouping(laid_out, key)


def _along(rows: np.ndarray, places: np.ndarray, even: bool) -> np.ndarray | None:
    order = np.argsort(places, kind="stable")
    steps = np.diff(places[order].astype(int))
    if not len(steps) or not steps.all():
        return None
    if (steps % steps.min()).any() or np.median(steps) > steps.min():
        return None if even else rows[order]
    positions = np.cumsum([0, *(steps // steps.min()).clip(max=_WIDEST_GAP + 1)])
    line = np.full(positions[-1] + 1, GAP)
    line[positions] = rows[order]
    return line


def _between_jumps(table: HeaderTable, line: np.ndarray) -> list[np.ndarray]:
    """A cube whose traces are only numbered in turn still shows its lines in its coordinates."""
    present = np.flatnonzero(line != GAP)
    rows = line[present]
    unit = coordinate_unit(table["scalco"][rows])
    moves = np.hypot(*(np.diff(unit * table[x][rows]) for x in ("cdpx", "cdpy"))) / np.diff(present)
    usual = np.median(moves) if len(moves) else 0
    jumps = moves > _JUMP * usual
    # Vendors put other things in these bytes. A shot's channels have no CDP coordinates yet, and
    # elsewhere such things seldom move evenly between few jumps.
    is_one_shot = (
        table["fldr"][rows].any()
        and not np.ptp(table["fldr"][rows])
        and not table["cdp"][rows].any()
    )
    if (
        not usual
        or (is_one_shot and np.ptp(table["tracf"][rows]))
        or jumps.mean() > 0.125
        or np.mean(np.abs(moves[~jumps] / usual - 1) < 0.3) < 0.95
    ):
        return [line]
    return np.split(line, present[1:][jumps])
