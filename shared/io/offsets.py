"""The offsets that a user gives with `--offsets`."""

import re
from pathlib import Path

import numpy as np

from shared.errors import UserError
from shared.io import _cells, _typed, _units
from shared.io.picks import is_file

UNITS = {"m": 1.0, "metres": 1.0, "meters": 1.0, "ft": 0.3048, "feet": 0.3048}
"""In place of offsets, `--offsets` may name the unit of those in the trace headers."""


def read_offsets(given: str) -> np.ndarray | tuple[float, float]:
    """Return metres: a file's list of offsets, or the first and the step of "FIRST,STEP"."""
    if is_file(given):
        return _listed(Path(given))
    numbers = [_cells.number(x) for x in given.split(",")]
    if len(numbers) != 2 or None in numbers or not np.isfinite(np.array(numbers, float)).all():
        raise UserError(f"--offsets {given} is no file, nor FIRST,STEP such as 262,50, nor m or ft")
    if not numbers[1]:
        raise UserError("--offsets has a step of 0; give the metres from trace to trace")
    return float(numbers[0] or 0), float(numbers[1])


def _listed(path: Path) -> np.ndarray:
    lines = _typed.typed_lines(path) or {}
    rows, separator = _typed.rows_of(lines)
    if stray := [
        n
        for n, x in lines.items()
        if n > min(rows, default=n) and n not in rows and _typed.without_comment(x)
    ]:
        raise UserError(f"line {stray[0]} of {path} has no offset; mend it")
    title = ["", *(x for n, x in lines.items() if n < min(rows, default=0))][-1]
    width, index = max(map(len, rows.values()), default=0), 0
    if len(rows) == 1 and not _typed.titles_of(title, separator, max(width, 2)):
        rows = dict(enumerate([cell] for row in rows.values() for cell in row))
    elif separator == "," and width == 2 and title and "," not in title:  # A decimal comma.
        rows = {n: [",".join(row)] for n, row in rows.items()}
    elif width != 1 or len(re.split(r"[,;|\t]", title.strip(",;|\t"))) > 1:
        titles = _typed.titles_of(title, separator, width) or []
        named = [i for i, x in enumerate(titles) if re.match(r"(?i)\W*(signed.)?offset", x)]
        if len(named) != 1:
            raise UserError(
                f"{path} is no list of offsets; write one a line, or fill one column titled offset"
            )
        index, title = named[0], titles[named[0]]
    cells = [row[index] for row in rows.values() if index < len(row)]
    has_whole = any(re.fullmatch(r"-?[1-9]\d{1,2}", cell) for cell in cells)
    if _units.metres_in(title) < 100 and (
        grouped := _cells.thousands_in(cells, ",." if has_whole else ",")
    ):
        raise UserError(f"{grouped} in {path} may mean thousands; write it with no such mark")
    return _typed.column(rows, index, path) * _units.metres_in(title)
