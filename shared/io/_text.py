"""Numbers as text: a trace in each row, after any columns of labels, or beside one of times."""

import codecs
import csv
import re
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from shared.errors import UserError, warn
from shared.io import _cells, _units
from shared.io._arrays import HeldFile
from shared.io._axes import Axes, axis_order
from shared.io._table import Table

_MOST_LABELS = 6
_TIME = re.compile(r"(?i)\W*(t|time\w*|twt\w*)(\b|_)")


def open_text(path: Path, encoding: str, axes: Axes, header_columns: int | None) -> HeldFile:
    """The title and the labels are set aside for the output."""
    try:
        table = Table(path, encoding)
    except UnicodeError:
        raise UserError(f"{path} is cut short within a character; copy it again") from None
    if _has_numbered_columns(table.values):
        warn(f"line {len(table.title) + 1} of {path} is taken as a title, not as samples")
        table.move_row_to_title()
    values, (rows, width) = table.values, table.values.shape
    count = _count_labels(table) if header_columns is None else header_columns
    if not 0 <= count < width:
        raise UserError(f"{path} has {width} columns; --header-columns must be 0 to {width - 1}")
    table.check_cells(count)

    names, time_axis = _headings(table), None if axes is None else axis_order(axes, values.shape)[1]
    times = [i for i in range(count) if time_axis != 1 and _is_time(values[:, i], names[i])]
    if count and header_columns is None:
        what = "times, with a trace in each other column" if times else "labels, not samples"
        warn(f"the first {count} column(s) of {path} are taken as {what} (--header-columns)")
    opened = HeldFile(path, "text", values[:, count:], 0 if times or width == count + 1 else axes)
    for i in times[:1]:
        opened.dt, opened.start = _units.sampling_of(values[:, i], names[i], str(path))
        opened.sampling_clues = "a column of times that are uneven, or that names no unit"
    for i in range(count if opened.time_axis != 0 else 0):
        if "offset" in names[i].lower() and np.isfinite(values[:, i]).all():
            opened.take_offsets(values[:, i] * _units.metres_in(names[i]), 0)

    last = [cell.strip() for cells in table.tail[-rows:] for cell in cells[count:]]
    _check_marks(table, last)
    labelled = (cells[:count] for _, cells in table.rows() if _cells.filled(cells))
    opened.form = {
        "separator": table.separator,
        "comma": any("," in cell for cell in last),
        "title": table.title,
        "labels": ["\n".join(map(str.strip, cells)) for cells in labelled] if count else None,
        "encoding": "latin_1" if encoding == "latin_1" else "utf_8",
    }
    return opened


def write_text(file: BinaryIO, rows: np.ndarray, suffix: str, form: dict[str, Any]) -> None:
    """In the `form` of a text input, unless the suffix asks for another separator."""
    separator, comma = form.get("separator", " "), form.get("comma", False)
    if suffix == ".tsv" or (suffix == ".csv" and separator in " \t"):
        separator = "\t" if suffix == ".tsv" else ";" if comma else ","
    text = codecs.getwriter(form.get("encoding", "utf_8"))(file, "surrogateescape")
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    for line in form.get("title", []):
        if separator == form["separator"] or _cells.is_comment(line.lstrip()):
            text.write(line + "\n")
        else:
            writer.writerow(_cells.split(line, form["separator"]))
    labels = form.get("labels")
    for i, row in enumerate(rows):
        values = row.astype(str).tolist()  # The fewest digits that give the same float32.
        values = [x.replace(".", ",") for x in values] if comma else values
        writer.writerow(labels[i].split("\n") + values if labels else values)


def _steps(values: np.ndarray) -> bool:
    """Whether they mostly go up or down evenly, as a crossline number or a time does."""
    steps = np.diff(values)
    usual = np.median(steps) if len(steps) > 2 else 0
    return bool(usual and np.mean(np.abs(steps - usual) <= 0.01 * abs(usual)) >= 0.75)


def _has_numbered_columns(values: np.ndarray) -> bool:
    """Whether the first row has their numbers or times, or leaves a corner above the rows'."""
    if len(values) < 3 or _steps(values[1, 1:]):
        return False
    is_count = 1 < values.shape[1] < len(values) / 4 and np.all(values[0] == range(values.shape[1]))
    has_corner = np.isnan(values[0, 0]) and _steps(values[1:, 0])
    return bool(is_count or has_corner or (values.shape[1] > 7 and _steps(values[0, 1:])))


def _headings(table: Table) -> list[str]:
    """What the last two lines of the title have above each column: a name, and maybe a unit."""
    lines = [re.sub(r" +(in +|(?=[(\[/]))", "_", x.lstrip("#% ")) for x in table.title]
    rows = [x for line in lines if _cells.filled(x := _cells.split(line, table.separator))]
    if len(rows) < 2 or _cells.filled(rows[-2]) < table.values.shape[1]:
        rows = rows[-1:]
    return [" ".join(x[i] for x in rows if i < len(x)) for i in range(table.values.shape[1])]


def _is_time(column: np.ndarray, name: str) -> bool:
    step = _units.even_step(column)
    is_named = bool(_TIME.match(name) or _units.seconds_in(name))
    rises = np.all(np.diff(column) >= 0) and column[-1] > column[0]
    return bool(rises and is_named) or bool(step and step < 0.1 and _steps(column))


def _count_labels(table: Table) -> int:
    """Words; numbers that step, only rise or alone are whole; and those that seldom change."""
    values, names = table.values, _headings(table)
    rows, width = values.shape
    leading = list(values.T[:-1]) if width in (3, 4, 5) and rows > 15 else []
    if any(map(_steps, leading)) and all(len(np.unique(x)) <= rows / 2 for x in leading):
        raise UserError(
            f"{table.path} lists a sample in each row, after its place and time; save a trace in "
            "each row, or give --header-columns N if its columns after N are traces"
        )

    def is_label(i: int) -> bool:
        column, last = values[:, i], values[:, -1]
        is_whole = rows > 7 and np.ptp(column) > 0 and np.all(column % 1 == 0)
        stands_out = is_whole and np.mean(values[:, width // 2 :] % 1 > 0) > 0.25
        is_sorted = rows > 11 and all(_is_sorted(x) == (x is column) for x in (column, last))
        is_named = _is_time(column, names[i]) or "offset" in names[i].lower()
        return bool(_steps(column) or is_named or (column[-1] and stands_out) or is_sorted)

    count = found = table.words
    for i in range(table.words, min(width - 1, _MOST_LABELS + 1)):
        column = values[:, i]
        level = column.all() and np.all(column % 1 == 0) and len(set(column)) <= rows / 4
        if is_label(i) or np.isnan(column).all():
            found = i + 1
        elif not level or np.array_equal(column, values[:, i + 1]):
            break
        count = i + 1
    if width > 2 and _steps(values[:, -1]) and not _steps(values[:, -2]):
        warn(f"the last column of {table.path} looks like labels, but is read as samples")
    if found == table.words or count > _MOST_LABELS or _steps(values[:, count]):
        return table.words
    return count


def _is_sorted(column: np.ndarray) -> bool:
    return bool(abs(np.sign(np.diff(column)).sum()) == len(column) - 1)


def _check_marks(table: Table, cells: list[str]) -> None:
    """Whole numbers beside others with just three digits after a mark may be thousands."""
    grouped = _cells.thousands_in(cells, ".," if table.separator == ";" else ",")
    if grouped and any(re.fullmatch(r"-?[1-9]\d{0,2}", cell) for cell in cells):
        raise UserError(
            f"{grouped} in {table.path} may mean thousands; export it with no such mark"
        )
