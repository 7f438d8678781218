"""Velocities as processing tools and people write them: cards, parameters, pairs and tables."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shared.errors import UserError
from shared.io import _typed

FLAG = "say what its columns hold with --velocity-columns, such as cdp,ms,m/s,-"
TIMES = {"s": 1.0, "ms": 1e-3}
SPEEDS = {"m/s": 1.0, "km/s": 1e3, "ft/s": 0.3048}
LATEST = 40.0
"""No record lasts more seconds, so a later time is in milliseconds."""

_CDP = r"(cdp|cmp|gather|ensemble)( ?(number|num|no|nr|id))?"
_HEADING = re.compile(rf"(?i)\W*{_CDP}\W*(?P<number>\d+)\W*")
_PAIRS = re.compile(r"(?i)(?:(?:cdp|cmp)\W*)?(?:(\d+) +)?([\d.,]+ ?: ?\d.*)")
_UNITS = {"s": "s|secs?|seconds?", "ms": "ms|msecs?|milliseconds?", "km/s": "km ?(s|sec)|kmps"}
_UNITS |= {"m/s": "m s(ec)?|mps|m per s|m s 1", "ft/s": "(ft?|feet) ?(s|sec)|fps|ftps"}
_TITLES = {
    "cdp": _CDP,
    "time": r"t ?0?|twtt?|tnmo|(two way |zero offset )?time",
    "velocity": r"((rms|nmo|stacking|stack) ?)?(v|vel|velocity)( ?(rms|nmo|stk|stack|stacking))?",
    "other": r"(v ?int|int(erval)? ?vel(ocity)?|depth|semblance|eta)\b.*",
}


class Picks(NamedTuple):
    """Rows of (CDP or None, time, velocity), and the sizes of the units that the file names."""

    rows: Sequence[tuple[float | None, float, float]]
    seconds: float | None = None
    speed: float | None = None


def from_text(lines: dict[int, str], path: Path, columns: Sequence[str]) -> Picks:
    """Read any of the forms. `columns` are the words of `--velocity-columns`."""
    plain = {n: x for n, line in lines.items() if (x := _typed.without_comment(line).strip())}
    text = "\n".join(plain.values())
    if re.search(r"\bvnmo=", text):
        return Picks(list(_of_seismic_unix(text, path)), seconds=1.0)
    if re.search(r"(?im)^(HANDVEL|VFUNC|VELF)", text):
        return _with_times(Picks(_of_cards(plain, path)))
    cdps: dict[int, float | None] = {}
    cdp = None
    for n, line in lines.items():
        cdps[n] = cdp = float(found["number"]) if (found := _HEADING.fullmatch(line)) else cdp
    body = {n: line for n, line in lines.items() if not _HEADING.fullmatch(line)}
    is_paired = any(map(_PAIRS.fullmatch, plain.values()))
    picks = _of_pairs(plain, cdps, path) if is_paired else _of_table(body, cdps, path, columns)
    remarks = " ".join(lines.values())
    if not (picks.speed or columns) and re.search(r"(?i)(\b|_)(ft|feet|fps|km)\b", remarks):
        raise UserError(f"{path} speaks of feet or km, but not in its velocities' title; {FLAG}")
    return picks


def typed_pairs(text: str, where: str) -> list[tuple[float, float]] | None:
    """Parse "T:V,T:V", or return None if it is not that."""
    text = re.sub(r"\s*:\s*", ":", text.strip(" ,;\"'"))
    pairs = [x.split(":") for x in re.split(r",?[;\s]+|,(?=[\d.]+:)", text)]
    if any(len(pair) != 2 for pair in pairs):
        return None
    return [(_typed.finite(time, where), _typed.finite(speed, where)) for time, speed in pairs]


def _of_pairs(lines: dict[int, str], cdps: dict[int, float | None], path: Path) -> Picks:
    rows: list[tuple[float | None, float, float]] = []
    for n, line in lines.items():
        found, where = _PAIRS.fullmatch(line), f"line {n} of {path}"
        if found and (pairs := typed_pairs(found[2], where)):
            rows += [(float(found[1]) if found[1] else cdps[n], *pair) for pair in pairs]
        elif not _HEADING.fullmatch(line) and (rows or _typed.is_row(line)):
            raise UserError(f"{where} holds no pairs of seconds and m/s, such as 0:1500,2:2400")
    return Picks(rows)


def _of_seismic_unix(text: str, path: Path) -> Iterator[tuple[float | None, float, float]]:
    """Read sunmo's parameters: a list of CDPs, and `tnmo` and `vnmo` once for each."""
    cdps, times, speeds = (
        [
            [_typed.finite(x, f"{name}= in {path}") for x in re.findall(r"[^\s,\\]+", listed)]
            for listed in re.findall(
                rf"\b{name}=((?:[^\s,\\]+(?:,[\s\\]*)?)+?)(?=[\s\\]+[^\d\s\\]|[\s\\]*$)", text
            )
        ]
        for name in ("cdp", "tnmo", "vnmo")
    )
    numbers: list[float | None] = [x for listed in cdps for x in listed] or [None]
    times = times or [[0.0]] * len(speeds)
    if len(numbers) != len(speeds) or list(map(len, times)) != list(map(len, speeds)):
        raise UserError(f"{path} needs a tnmo= and an equally long vnmo= for each cdp; mend it")
    for cdp, *function in zip(numbers, times, speeds, strict=True):
        yield from ((cdp, time, speed) for time, speed in zip(*function, strict=True))


def _of_cards(lines: dict[int, str], path: Path) -> list[tuple[float | None, float, float]]:
    """Read HANDVEL, VFUNC, or SPNT and VELF cards: a place, and then times and velocities."""
    functions: list[tuple[list[float], list[float]]] = []
    for n, line in lines.items():
        card, rest = re.findall(r"(?i)^(HANDVEL|VFUNC|SPNT|VELF|)(.*)", line)[0]
        if not card and line[0].isalpha() and not _typed.is_row(line):
            continue
        words = rest.replace(",", " ").split()
        if card.upper() == "VELF" and re.search(r"\d{6}", line[20:]):  # Fields of five may touch.
            words = [*line[4:20].split(), *re.findall(r".{1,5}", line[20:])]
        numbers = [_typed.finite(word, f"line {n} of {path}") for word in words]
        if card.upper() == "VELF" and len(numbers) % 2:
            functions.append((numbers[:1], numbers[1:]))
        elif card and card.upper() != "VELF":
            functions.append((numbers[:2] if card.upper() == "VFUNC" else numbers[:1], []))
        elif functions:
            functions[-1][1].extend(numbers)
    if any(len(values) % 2 or not place for place, values in functions):
        raise UserError(f"a card of {path} lacks its CDP, or a time its velocity; mend it")
    along = 0 if len({place[0] for place, _ in functions}) > 1 else -1
    if len({place[~along] for place, _ in functions if len(place) > 1}) > 1:
        raise UserError(f"{path} has picks on several inlines and crosslines; give one line's")
    return [
        (x[along], t, v)
        for x, values in functions
        for t, v in zip(values[::2], values[1::2], strict=True)
    ]


def _of_table(
    lines: dict[int, str], cdps: dict[int, float | None], path: Path, columns: Sequence[str]
) -> Picks:
    rows, separator = _typed.rows_of(lines)
    if not rows:
        return Picks([])
    first, width = min(rows), max(map(len, rows.values()))
    for n, line in lines.items():
        is_stray = n > first and n not in rows and re.search(r"\d", _typed.without_comment(line))
        if len(rows.get(n, "  ")) < 2 or (
            is_stray and line not in (x for m, x in lines.items() if m < first)
        ):
            raise UserError(
                f"line {n} of {path} is no pick, nor a heading such as CDP 100; mend it"
            )
    said = list(columns) or _titled(
        [x for n, x in lines.items() if n < first], separator, width, path
    )
    if not said and len(set(map(len, rows.values()))) > 1:
        raise UserError(f"{path} has picks with and without a CDP; give each line the same columns")
    if not said and width > 3 - (cdps[first] is not None):
        raise UserError(f"{path} has {width} columns with no plain titles; {FLAG}")
    words = said or ["cdp", "time", "velocity"][-width:]
    places = [
        [i for i, x in enumerate(words) if x in kind]
        for kind in (["cdp"], ["time", *TIMES], ["velocity", *SPEEDS])
    ]
    if len(words) != width or len(places[0]) > 1 or list(map(len, places[1:])) != [1, 1]:
        raise UserError(
            f"{path} has {width} columns, and needs one of times and one of stacking "
            f"velocities; {FLAG}"
        )

    place, (time,), (speed,) = places
    is_late = any(x[time].isdecimal() and int(x[time]) > LATEST for x in rows.values())
    in_ms = words[time] == "ms" or (words[time] == "time" and is_late)
    times = _typed.column(rows, time, path, whole=in_ms)
    speeds = _typed.column(rows, speed, path, whole=words[speed] != "km/s")
    where = (
        _typed.column(rows, place[0], path, whole=True).tolist()
        if place
        else [cdps[n] for n in rows]
    )
    if not place or "?" in words:  # Times that go back show that several places are listed.
        steps = np.where([x == y for x, y in pairwise(where)], np.diff(times), np.nan)
        if (steps < 0).any() and (steps > 0).any() or "?" in words and (steps == 0).any():
            raise UserError(
                f"the times of {path} go back, as if for another place; sort them, or {FLAG}"
            )
    picks = Picks(
        list(zip(where, times.tolist(), speeds.tolist(), strict=True)),
        TIMES.get(words[time]),
        SPEEDS.get(words[speed]),
    )
    return _with_times(picks) if said else picks


def _titled(above: list[str], separator: str, width: int, path: Path) -> list[str]:
    """Return what each column holds by the titles above it, in the words of the flag, or none."""
    parted = [_typed.titles_of(line, separator, width) for line in above]
    parted += (
        [[f"{x} {y}" for x, y in zip(*parted[-2:], strict=True)]]
        if len(parted) > 1 and all(parted[-2:])
        else []
    )
    for titles in filter(None, reversed(parted)):
        words = [_held_by(title) for title in titles]
        if {"time", *TIMES} & set(words) and {"velocity", *SPEEDS} & set(words):
            return words
    if (
        above
        and not above[-1].startswith(("#", "%"))
        and re.search(r"(?i)\b(t|v|twt|time|vel\w*|vint|vrms|depth)\b", above[-1])
        and parted[len(above) - 1]
    ):
        raise UserError(
            f"the titles of {path} do not plainly name a time and a stacking velocity; {FLAG}"
        )
    return []


def _held_by(title: str) -> str:
    words = " ".join(re.findall(r"[a-z0-9]+", title.lower()))
    for kind, name in _TITLES.items():
        if re.fullmatch(name, words):
            return kind
        for unit in {"time": TIMES, "velocity": SPEEDS}.get(kind, ()):
            if re.fullmatch(rf"({name})( in)? ({_UNITS[unit]})", words):
                return unit
    return "?"


def _with_times(picks: Picks) -> Picks:
    """Tell seconds from milliseconds by their size, in a column that surely holds times."""
    is_late = any(time > LATEST for _, time, _ in picks.rows)
    return picks._replace(seconds=picks.seconds or TIMES["ms" if is_late else "s"])
