"""Which traces of a file make a gather."""

from typing import NamedTuple

import numpy as np
from segyio.su import words

from shared.errors import UserError, warn
from shared.io.geometry import OFFSET_FIELDS, coordinate_unit, offsets_from
from shared.io.seismic import Seismic
from shared.io.trace_file import TraceFile

_BYTES = {name: byte for name, byte in vars(words).items() if type(byte) is int and byte <= 240}
_BYTES["shot"] = _BYTES["fldr"]
_NO_WAVEFIELD = [*range(3, 11), *range(18, 23)]  # Dummies, time breaks, sweeps and the like.
_DEAD, _COMPONENTS = 2, range(11, 18)
_FEWEST = 4  # Traces that a group has on average, if a field is really a key.

# What tells gathers apart if their key is empty, or is used more than once.
_OTHER_KEYS = {
    _BYTES["cdp"]: ("iline,xline", "cdpx,cdpy", "midpoint"),
    _BYTES["fldr"]: ("ep", "sx,sy"),
}
_CURE = "name the fields with --gather-key, such as iline,xline, or give --gather-size"


class Grouping(NamedTuple):
    """The trace numbers of each group, and in a few words what tells them apart."""

    groups: list[np.ndarray]
    by: str


class HeaderTable(dict[str, np.ndarray]):
    """The fields that say where traces lie, read in one pass; empty without headers."""

    def __init__(self, file: TraceFile) -> None:
        names = *OFFSET_FIELDS, "fldr", "ep", "cdp", "cdpx", "cdpy", "iline", "xline", "trid"
        columns = file.fields([_place(name) for name in names])
        super().__init__(zip(names, columns, strict=True) if columns else ())

    def numbers(self, key: str, rows: np.ndarray) -> np.ndarray:
        """From 0, the same for the traces that share a key such as "iline,xline"."""
        names = key.split(",")
        if names[0] not in ("midpoint", "sx", "cdpx"):
            return numbered(*(self[name][rows] for name in names))
        unit = coordinate_unit(self["scalco"][rows])
        if key == "midpoint":
            columns = [self[f"s{x}"][rows] + self[f"g{x}"][rows].astype(float) for x in "xy"]
        else:
            columns = [self[name][rows] for name in names]
        return numbered(*(_clustered(unit * x, rounding=2.5 * unit.max()) for x in columns))

    def components(self, rows: np.ndarray) -> np.ndarray:
        """From 0, by trace code. A dead trace's is that which its place in the file suggests."""
        codes = self["trid"][rows]
        count = len(np.intersect1d(codes, _COMPONENTS)) + bool(np.isin(codes, (0, 1)).any())
        if count < 2:
            return np.zeros(len(rows), int)
        codes = codes.clip(1)
        step = count if np.mean(codes[1:] != codes[:-1]) > 0.5 else 1
        for row in np.flatnonzero(codes == _DEAD):
            codes[row] = codes[row - step if row >= step else min(row + step, len(codes) - 1)]
        return numbered(codes)


def numbered(*columns: np.ndarray) -> np.ndarray:
    """From 0, the same for rows that are alike."""
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()


def split_by(rows: np.ndarray, numbers: np.ndarray) -> list[np.ndarray]:
    """The rows of each number, in the order in which they first appear."""
    order = np.argsort(np.unique(numbers, return_index=True)[1][numbers], kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(numbers[order])) + 1)


def key_values(file: TraceFile, key: str) -> np.ndarray | None:
    """(traces, fields) for a key such as "cdp", "21" or "iline,xline"; None without headers.

    Names are those of Seismic Unix, as segyio has them. "221:2" gives a byte and a width.
    """
    names = [name.strip() for name in key.split(",")]
    columns = file.fields([_place(name) for name in names])
    for i, name in enumerate(names if columns else ()):
        if name.isdecimal() and _place(name)[1] == "i2" and int(name) <= 237:
            columns[i] = _either_width(int(name), columns[i], *file.fields([(int(name), "i4")]))
    return np.column_stack(columns).astype(np.int32) if columns else None


def _either_width(byte: int, narrow: np.ndarray, wide: np.ndarray) -> np.ndarray:
    """Vendors put four bytes where the standard has two, above all after byte 180."""
    if byte % 4 != 1 or (byte < 180 and narrow.any()):
        return narrow
    if np.ptp(narrow) and len(np.unique(narrow)) < len(np.unique(wide)):
        warn(f"the key at byte {byte} is taken to have four bytes; for two, give {byte}:2")
    return wide


def trace_roles(file: TraceFile) -> tuple[np.ndarray, np.ndarray]:
    """Which traces the headers mark as auxiliary, and which as dead."""
    codes = file.field(_BYTES["trid"], "i2")
    if codes is None or np.isin(codes, [*_NO_WAVEFIELD, _DEAD]).all():  # Then the code is misused.
        return np.zeros(file.traces, bool), np.zeros(file.traces, bool)
    other = (codes == -1) & (codes > 0).any()
    return np.isin(codes, _NO_WAVEFIELD) | other, codes == _DEAD


def group_gathers(file: TraceFile, key: str, size: int | None = None) -> Grouping:
    """Find the traces of each gather, without auxiliary ones. The file need not be sorted.

    With `size`, every so many traces are a gather. An array of (gathers, traces, samples) has its
    own size, and any other file without headers is one gather. Components are kept apart, and so
    are gathers that share a `cdp` or `fldr` but not their place. A key of byte numbers is taken
    as it is.
    """
    rows = np.flatnonzero(~trace_roles(file)[0])
    values = None if size is not None else key_values(file, key)
    if values is None:
        by = "--gather-size" if size is not None else "the array's shape"
        declared = file.offsets if size is None and len(file.shape) == 3 else None
        if declared is not None and not np.ptp(declared[: file.shape[1]]):
            return Grouping(list(rows.reshape(file.shape[:2]).T), "the axis of offsets")
        size = (1, *file.shape)[-2] if size is None else size
        if size < 1 or len(rows) % size:
            raise UserError(
                f"{len(rows)} seismic traces are not whole gathers of {size}; check --gather-size"
            )
        return Grouping(list(rows.reshape(-1, size)), by)

    numbers, used = numbered(values[rows]), [key]
    unique = numbers.max() + 1 == len(rows) > 1
    literal = all(part.strip()[:1].isdecimal() for part in key.split(","))
    table, byte = HeaderTable(file), _place(key.split(",")[0])[0]
    if not literal:
        numbers, used = _refined(table, rows, numbers * (not unique), byte)
        unique &= not set(used) - {"trid"}
        used = [key] * bool(not used or 1 < len(np.unique(values[rows], axis=0)) < len(rows)) + used
    if unique:
        raise UserError(f"every trace has its own {key}, so there are no gathers; {_CURE}")
    groups = split_by(rows, numbers)
    if not literal:
        is_shot = byte in (_BYTES["fldr"], _BYTES["ep"]) and values.any()
        _check_repeats(groups, table, key, may_have_lines=bool(is_shot))
    return Grouping(groups, " and ".join(used))


def summary(file: TraceFile, grouping: Grouping | None = None, name: str = "gather") -> str:
    """The line that tells a user what was found."""

    def counted(count: int, what: str) -> str:
        return f"{count} {what}{'s' * (count != 1)}"

    groups = f"{counted(len(grouping.groups), name)} by {grouping.by}, " if grouping else ""
    interval = f"{1e3 * file.dt:g} ms" if file.dt else "an unknown interval"
    return f"Found {groups}{counted(file.traces, 'trace')} of {file.samples} samples at {interval}"


def titled(part: Seismic, by: str) -> str:
    """Return the header fields of a `Grouping` that these traces share, such as "cdp 601. "."""
    found = []
    for name in by.replace(" and ", ",").split(","):
        if part.headers and (name in _BYTES or name.partition(":")[0].isdecimal()):
            values = part.headers.field(*_place(name))
            found += [f"{name} {values[0]}"] * bool(values[0] and not np.ptp(values))
    return f"{', '.join(found)}. " if found else ""


def restarts(values: np.ndarray) -> np.ndarray:
    """The places at which a run of rising or falling values starts again over the same range."""
    steps = np.diff(values.astype(float))
    steps *= np.sign(np.median(steps)) if len(steps) else 0
    starts = np.flatnonzero(steps < 0) + 1
    if not 0 < len(starts) <= len(values) / _FEWEST or np.median(steps) == 0:
        return starts[:0]
    runs = np.split(values, starts)
    overlaps = [
        min(a.max(), b.max()) - max(a.min(), b.min()) >= 0.5 * min(np.ptp(a), np.ptp(b)) > 0
        for a, b in zip(runs, runs[1:], strict=False)
    ]
    return starts if np.mean(overlaps) > 0.75 else starts[:0]


def _refined(
    table: HeaderTable, rows: np.ndarray, numbers: np.ndarray, byte: int
) -> tuple[np.ndarray, list[str]]:
    used = []
    sample = _sampled_offsets(split_by(rows, numbers), table)
    # A gather whose offsets only rise or only fall is one gather, whatever else changes within it.
    is_sorted = sample and all(abs(np.sign(np.diff(x)).sum()) == len(x) - 1 for x in sample)
    for other in () if is_sorted else _OTHER_KEYS.get(byte, ()):
        finer = numbered(numbers, table.numbers(other, rows))
        if numbers.max() < finer.max() < len(rows) / _FEWEST:
            numbers, used = finer, [other]
            break
    if (finer := numbered(numbers, table.components(rows))).max() > numbers.max():
        numbers, used = finer, [*used, "trid"]
    return numbers, used


def _sampled_offsets(groups: list[np.ndarray], table: HeaderTable) -> list[np.ndarray]:
    large = [rows for rows in groups if len(rows) >= 6]
    some = large[:: max(len(large) // 200, 1)]
    found = (offsets_from({name: table[name][rows] for name in OFFSET_FIELDS}) for rows in some)
    return [values for values in found if values is not None]


def _check_repeats(
    groups: list[np.ndarray], table: HeaderTable, key: str, may_have_lines: bool
) -> None:
    """Offsets that repeat within a gather show that it is several."""
    verdicts = []
    for found in _sampled_offsets(groups, table):
        share, again = len(np.unique(found)) / len(found), len(restarts(found)) > 0
        verdicts.append((share <= 0.35 or (again and not may_have_lines), again or share < 0.6))
    merged, doubtful = np.mean(verdicts or [(False, False)], axis=0) >= 0.3
    as_bytes = ",".join(str(_place(name)[0]) for name in key.split(","))
    problem = f"offsets repeat among the traces of one {key}"
    cure = f"{_CURE} (--gather-key {as_bytes} takes them as they are)"
    if merged:
        raise UserError(f"{problem}, so it holds several gathers; {cure}")
    if doubtful:
        warn(f"{problem}, so it may hold several gathers, lines or sides of a spread; {cure}")


def _clustered(values: np.ndarray, rounding: float) -> np.ndarray:
    distinct, number = np.unique(values, return_inverse=True)
    return np.cumsum([0, *(np.diff(distinct) > rounding)])[number]


def _place(name: str) -> tuple[int, str]:
    name = name.strip().lower()
    field, _, width = name.partition(":")
    byte = int(field) if field.isdecimal() else _BYTES.get(field, 0)
    width = width or ("2" if byte + 2 in (*_BYTES.values(), 241) else "4")
    if width not in ("2", "4") or not 1 <= byte <= 241 - int(width):
        raise UserError(
            f"'{name}' is no header field; use a name such as fldr, ep, cdp, iline or xline, a "
            "byte from 1 to 239, or a byte and its width, such as 221:2"
        )
    return byte, f"i{width}"
