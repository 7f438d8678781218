"""The table of numbers in a text file. No row or cell is set aside or added without a word."""

import re
from array import array
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from shared.errors import UserError, warn
from shared.io import _cells

_LARGEST = 2**31
_ONE_DECIMAL = re.compile(r"-?\d+(,\d+([eE][-+]?\d+)?)?")


class Table:
    """`values` lie under the lines of `title`, and `tail` has the cells of their last rows."""

    def __init__(self, path: Path, encoding: str) -> None:
        if path.stat().st_size > _LARGEST:
            raise UserError(f"{path} is text, whose limit is 2 GB; save it as .npy or SEG-Y")
        self.path, self.encoding, self.title = path, encoding, list[str]()
        self.values: np.ndarray = np.empty((0, 0))
        self._wrong: dict[int, tuple[int, str]] = {}
        self._missing: dict[int, int] = {}
        self._find_form()
        self._find_title()
        self._read()

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The cells of each line below the title, with its number. A comment has none."""
        for number, line in _cells.lines_of(self.path, self.encoding):
            if number > len(self.title) and (line.strip(" \x1a") or self._width == 1):
                is_comment = _cells.is_comment(line.lstrip())
                yield number, [] if is_comment else _cells.split(line, self.separator)

    def move_row_to_title(self) -> None:
        lines = _cells.lines_of(self.path, self.encoding)
        self.title = [next(lines)[1] for _ in range(len(self.title) + 1)]
        self.values = self.values[1:]

    def check_cells(self, labels: int) -> None:
        """Beyond the first `labels` columns, all must be numbers or be missing."""
        if wrong := sorted((n, i, x) for i, (n, x) in self._wrong.items() if i >= labels):
            number, column, cell = wrong[0]
            raise UserError(
                f"line {number} of {self.path} has {cell[:30]!r} in column {column + 1}, "
                + _cells.what_is_wrong(cell)
            )
        if missing := [(n, i + 1) for i, n in self._missing.items() if i >= labels]:
            number, column = min(missing)
            warn(f"{self.path} lacks values, as on line {number}, column {column}; they are NaN")

    def _find_form(self) -> None:
        """From the last lines, since a title may be of any length."""
        lines = (
            x.strip(" ")[: 2**16]
            for _, x in _cells.lines_of(self.path, self.encoding)
            if re.search(r"\d", x)
        )
        ends = deque((line for line in lines if not _cells.is_comment(line)), 64)
        if not (tail := [x for x in ends if _cells.is_mostly_numbers(x, 0.5)] or list(ends)):
            raise UserError(f"{self.path} holds no numbers; export it again")
        self.separator = _cells.separator_of(tail)
        negative = self.separator == "," and any(line[0] == "-" for line in tail)
        if negative and len(tail) > 7 and all(map(_ONE_DECIMAL.fullmatch, tail)):
            self.separator = " "  # A second column would have signs too.
            warn(f"the commas of {self.path} are taken as decimal marks in a single column")
        self.tail = [_cells.split(line, self.separator) for line in tail]
        self._width = sorted(map(_cells.filled, self.tail))[len(tail) // 2]
        self.words = next((i for i, x in enumerate(self.tail[-1]) if not _cells.is_word(x)), 0)

    def _find_title(self) -> None:
        """A title has words where the table has numbers, or is far shorter."""
        for number, line in _cells.lines_of(self.path, self.encoding):
            cells = [] if _cells.is_comment(line.lstrip()) else _cells.split(line, self.separator)
            given = [_cells.is_word(cell) for cell in cells[self.words :] if cell.strip()]
            is_numeric = given and not given[0] and 2 * sum(given) < len(given)
            if is_numeric and 2 * len(cells) > self._width:
                return
            if given and (
                not any(given) or (len(given) >= min(8, self._width) > 1 and not any(given[1:]))
            ):
                warn(f"line {number} of {self.path} is taken as a title, not as samples")
            self.title.append(line)
        raise UserError(f"{self.path} holds no table of numbers; export it again")

    def _read(self) -> None:
        values, sizes, skipped = array("d"), array("i"), []
        for number, cells in self.rows():
            if not (count := _cells.filled(cells)):
                skipped.append(number)
                continue
            sizes.extend((number, count, len(cells)))
            try:
                values.fromlist([float(cell) for cell in cells[:count]])
            except ValueError:
                values.fromlist([self._value(x, number, i) for i, x in enumerate(cells[:count])])
        numbers, used, length = np.frombuffer(sizes, np.intc).reshape(-1, 3).T
        if (short := length < (width := used.max())).any():
            self._missing.clear()
            self.check_cells(self.words)
            odd, usual = (short.argmax(), used.argmax())[:: 1 if short.mean() <= 0.5 else -1]
            cut = ", as if it were cut short" if odd == short.argmax() == len(used) - 1 else ""
            raise UserError(
                f"line {numbers[odd]} of {self.path} has {used[odd]} values{cut}, and line "
                f"{numbers[usual]} has {used[usual]}; give every line as many"
            )
        if skipped and skipped[0] < numbers[-1]:
            warn(f"lines of {self.path} with no numbers, such as line {skipped[0]}, are left out")
        self.values = np.frombuffer(values)
        if used.min() < width:
            self._missing[width - 1] = numbers[np.argmax(used < width)]
            self.values = np.insert(self.values, np.cumsum(used).repeat(width - used), np.nan)
        self.values = self.values.reshape(-1, width)

    def _value(self, cell: str, number: int, column: int) -> float:
        if (value := _cells.number(cell)) is None:
            self._wrong.setdefault(column, (number, cell.strip()))
        elif cell.strip().lower() in _cells.MISSING:
            self._missing.setdefault(column, number)
        return np.nan if value is None else value
