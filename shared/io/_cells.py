"""A text file as lines, a line as cells, and a cell as a number: for sections and picks alike."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import charset_normalizer

from shared.errors import UserError

MISSING = "", "na", "n/a", "#n/a", "null"

# Latin-1 stands for every code page, since it gives a title's bytes back as they were.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "latin_1"]
_LONGEST_LINE = 2**27
_DIGITS = re.compile(r"[-+]?\d*[.,]?\d+(?:[eEdD][-+]?\d+)?")
# A spreadsheet's error, in any language, or the stars of a Fortran field that overflowed.
_FAILED = r"#(N[/A-Z]{1,2}|\w/\w|[^\s,;|]+[!?]|#{3,20})|\*{2,24}"
_MEANT_AS_NUMBER = re.compile(rf"[-+\u2212.,eEdD*]*\d[-+\u2212\d.,eEdD*]*|{_FAILED}")
_FAILED_FIRST = re.compile(rf"({_FAILED})([\s,;|]+[-+.\d\"#]|$)")


def encoding_of(start: bytes, numeric_share: float = -1) -> str | None:
    """Return the encoding of a file that begins so, if it is text with so many numbers in it."""
    whole = start.rstrip(bytes(range(128, 256)))  # The start may end within a character.
    found = charset_normalizer.from_bytes(whole, cp_isolation=_ENCODINGS, threshold=100).best()
    if found is None or "\0" in str(found) or not is_mostly_numbers(f"{found}.", numeric_share):
        return None
    return found.encoding


def lines_of(path: Path, encoding: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, from 1."""
    with path.open(encoding=encoding, errors="surrogateescape") as file:
        for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE or "\0" in line:
                raise UserError(
                    f"line {number} of {path} is no text, or is beyond the limit of "
                    f"{_LONGEST_LINE:,} characters; export it again"
                )
            yield number, line.rstrip("\n").lstrip("\ufeff")


def thousands_in(cells: list[str], marks: str = ",") -> str | None:
    """Return a cell such as 1,200, if every mark in these cells may be one for thousands."""
    marked = [cell for cell in cells if re.search(f"[{marks}]", cell)]
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}[{marks}]\d{{3}}")
    return marked[0] if marked and all(map(grouped.fullmatch, marked)) else None


def is_mostly_numbers(text: str, share: float) -> bool:
    return sum(map(len, _DIGITS.findall(text))) > share * len("".join(text.split()))


def is_comment(line: str) -> bool:
    return line[:1] in ("#", "%", "\x1a") and not (line.strip("#") and _FAILED_FIRST.match(line))


def separator_of(lines: list[str]) -> str:
    """Return the separator of most of the lines. A space stands for any run of white space."""

    def of_one(line: str) -> str:
        if found := [mark for mark in ";|" if mark in line]:
            return found[0]
        if (
            "," in line
            and ('"' in line or not re.search(r"\d\s+[-+\d]", line))
            and "\t" not in line
        ):
            return ","
        if "\t" in line and not re.search(r"\d +[-+\d]", line):
            return "," if re.search(r",\s*\t", line) else "\t"
        return " "

    return Counter(map(of_one, reversed(lines))).most_common(1)[0][0]


def split(line: str, separator: str) -> list[str]:
    if '"' in line:
        with suppress(csv.Error):
            line = " ".join(line.split()) if separator == " " else line
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(None if separator == " " else separator)


def filled(cells: list[str]) -> int:
    """Count the cells, but for empty ones at the end."""
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def number(cell: str) -> float | None:
    """NaN for a missing value, and None for what is no number."""
    with suppress(ValueError):
        return float(cell.lower().replace(",", ".").replace("d", "e").replace("\u2212", "-"))
    return math.nan if cell.strip().lower() in MISSING else None


def is_word(cell: str) -> bool:
    """Whether it is neither a number nor a failed attempt at one."""
    return number(cell) is None and not _MEANT_AS_NUMBER.fullmatch(cell.strip())


def what_is_wrong(cell: str) -> str:
    """The cause and the cure, for a cell that is no number."""
    if "*" in cell:
        return "where Fortran's field overflowed; write it with a wider format"
    if re.search(r"\d[-+]\d*\.|\.\d*\.", cell):
        return "in which numbers touch; write them with a wider format, or a separator"
    if re.search(r"\d[., \xa0']\d{3}[.,]", cell):
        return "which has a thousands separator; export it without"
    return "which is no number; mend it, or give --header-columns if its column holds labels"
