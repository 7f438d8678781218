"""Small tables that users type: their lines, their titles and their columns."""

import re
from pathlib import Path

import numpy as np

from shared.errors import UserError
from shared.io import _cells

_LARGEST = 50_000_000  # Bytes.


def typed_lines(path: Path) -> dict[int, str] | None:
    """Return the lines that hold anything, by their numbers; or None if the file is no text."""
    with path.open("rb") as file:
        if (encoding := _cells.encoding_of(file.read(2**16))) is None:
            return None
    if path.stat().st_size > _LARGEST:
        raise UserError(f"{path} is larger than {_LARGEST // 10**6} MB, so it is no typed table")
    try:
        lines = {n: x.strip(" \x1a") for n, x in _cells.lines_of(path, encoding)}
    except UnicodeError:
        raise UserError(f"{path} is cut short within a character; copy it again") from None
    return {n: line for n, line in lines.items() if line.strip(",;|\t ")}


def without_comment(line: str) -> str:
    return re.sub(r"^\s*[*!].*|(^|\s)([#%]|//).*", "", line).rstrip(" ")


def is_row(line: str) -> bool:
    """Tell a line of numbers, even a mistyped one, from a title or a remark."""
    words = re.findall(r"[^\s,;|\"]+", without_comment(line))
    digits = [bool(re.search(r"\d", word)) for word in words]
    is_named = words and re.match(r"[^\W\d]{2}", words[0]) and sum(digits) < max(len(words) - 1, 2)
    return (
        any(_cells.number(word) is not None for word in words) and any(digits[:2]) and not is_named
    )


def rows_of(lines: dict[int, str]) -> tuple[dict[int, list[str]], str]:
    """Return the cells of each line of numbers, and the separator between them."""
    rows = {n: without_comment(line) for n, line in lines.items() if is_row(line)}
    separator = _cells.separator_of([*rows.values()] or [""])
    cells = {n: [x.strip() for x in _cells.split(row, separator)] for n, row in rows.items()}
    return {n: row[: _cells.filled(row)] for n, row in cells.items()}, separator


def titles_of(line: str, separator: str, count: int) -> list[str] | None:
    """Part a line into so many titles, each with any unit, if that can plainly be done."""
    line = line.lstrip("#%*! ")
    with_units = re.sub(r" +(in +|(?=[(\[/]))", "_", line)
    for cells in _cells.split(line, separator), re.split(r"\t| {2,}", line), with_units.split():
        if _cells.filled(cells) == count:
            return [cell.strip() for cell in cells[:count]]
    return None


def column(rows: dict[int, list[str]], index: int, path: Path, whole: bool = False) -> np.ndarray:
    """Return one column as numbers. In one of `whole` numbers, a comma may mark the thousands."""
    cells = {n: row[index] if index < len(row) else "" for n, row in rows.items()}
    is_grouped = whole and _cells.thousands_in(list(cells.values()))
    return np.array(
        [
            finite(x.replace(",", "") if is_grouped else x, f"line {n} of {path}")
            for n, x in cells.items()
        ]
    )


def finite(cell: str, where: str) -> float:
    if (value := _cells.number(cell)) is None or not np.isfinite(value):
        raise UserError(f"{where} has '{cell[:30]}' where a number belongs; mend it")
    return value
