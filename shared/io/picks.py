"""Stacking velocities: typed, in a text file of picks, or as a trace for each CDP."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from shared import io
from shared.errors import UserError
from shared.io import _cells, _rsf, _typed, geometry
from shared.io._pick_files import FLAG, LATEST, SPEEDS, TIMES, Picks, from_text, typed_pairs
from shared.signal.resampling import sample_times

_SLOWEST, _FASTEST = 100.0, 20_000.0  # m/s.


@dataclass(frozen=True)
class Velocities:
    """Picks of stacking velocity along a line.

    Attributes
    ----------
    picks
        By CDP number, or under None for all alike: rows of (seconds, m/s), in time order.
    unit
        The size in m/s of the unit in which they were given, or None if m/s was only assumed.
    """

    picks: dict[float | None, np.ndarray]
    unit: float | None = 1.0

    def at(self, cdp: float | None, times: np.ndarray) -> np.ndarray:
        """Return the velocity at these times: linear between the picks, and constant beyond."""
        if len(self.picks) == 1:
            return np.interp(times, *next(iter(self.picks.values())).T)
        if cdp is None:
            raise UserError("the velocities are for several CDPs; say which this is with cdp=")
        numbers = sorted(x for x in self.picks if x is not None)
        place = float(np.interp(cdp, numbers, range(len(numbers))))
        before, after = (self.picks[numbers[int(f(place))]] for f in (np.floor, np.ceil))
        share = place % 1
        return (1 - share) * np.interp(times, *before.T) + share * np.interp(times, *after.T)

    def only(self, cdp: float) -> "Velocities":
        """Return the velocities at `cdp`, as one function of time that serves every CDP."""
        times = np.unique(np.concatenate([x[:, 0] for x in self.picks.values()]))
        return replace(self, picks={None: np.column_stack([times, self.at(cdp, times)])})

    def require_fit(self, gathers: Sequence[io.Seismic], cdps: Sequence[float | None]) -> None:
        """Refuse picks that are of other places, times or units than these gathers."""
        picked, seen = [x for x in self.picks if x is not None], [x for x in cdps if x is not None]
        if len(picked) > 1 and seen and (max(picked) < min(seen) or min(picked) > max(seen)):
            raise UserError(
                f"the velocities are for CDPs {min(picked):g} to {max(picked):g}, but the gathers "
                f"are {min(seen):g} to {max(seen):g}; number the picks as the gathers are"
            )
        first, times = gathers[0], np.unique([t for x in self.picks.values() for t in x[:, 0]])
        record = sample_times(first.data.shape[1], first.dt or 0, np.min(first.start))
        if (
            first.dt
            and len(times) > 1
            and not (0.02 * record[-1] < times[-1] and times[0] < record[-1])
        ):
            raise UserError(
                f"the picks run from {times[0]:g} to {times[-1]:g} s, but the record from "
                f"{record[0]:g} to {record[-1]:g} s; check --dt, or {FLAG}"
            )
        unit = geometry.declared_unit(first)
        if self.unit is None and unit == geometry.FOOT:
            raise UserError(f"the gathers are in feet, and the velocities name no unit; {FLAG}")
        if self.unit == geometry.FOOT and unit is None:
            raise UserError(
                "the velocities are in ft/s, and the offsets name no unit; give --offsets ft or m"
            )


def read_velocities(
    given: Any, columns: str | None = None, like: io.Seismic | None = None
) -> Velocities:
    """Read "T:V,T:V", a file, one velocity, or an array of (T, V) or (CDP, T, V) rows.

    `columns` is the text of `--velocity-columns`. Velocity traces that declare no interval take
    the time axis of `like`.
    """
    said = re.findall(r"[^\s,]+", (columns or "").lower())
    if unknown := set(said) - {"cdp", "-", *TIMES, *SPEEDS}:
        known = ", ".join(["cdp", *TIMES, *SPEEDS])
        raise UserError(f"--velocity-columns has '{min(unknown)}'; use {known}, or - to skip one")
    where, found = str(given) if is_file(given) else "--velocity", _picks(given, said, like)
    seconds = next((TIMES[x] for x in said if x in TIMES), found.seconds or 1.0)
    unit = next((SPEEDS[x] for x in said if x in SPEEDS), found.speed)
    by_cdp = defaultdict(list)
    for cdp, time, velocity in found.rows:
        if not 0 <= time * seconds <= LATEST:
            raise UserError(f"{where} has a time of {time:g}, which is not in seconds; {FLAG}")
        if not _SLOWEST <= velocity * (unit or 1) <= _FASTEST:
            raise UserError(f"{where} has a velocity of {velocity:g}, which is not in m/s; {FLAG}")
        by_cdp[cdp].append((time * seconds, velocity * (unit or 1)))
    if not by_cdp or (None in by_cdp and len(by_cdp) > 1):
        raise UserError(
            f"{where} has no picks, or some without a CDP; write [CDP] TIME VELOCITY on each line"
        )
    picks = {cdp: np.unique(rows, axis=0) for cdp, rows in by_cdp.items()}
    for rows in picks.values():
        if len(twice := rows[1:, 0][np.diff(rows[:, 0]) == 0]):
            raise UserError(f"{where} has two velocities at {twice[0]:g} s; give each its CDP")
    return Velocities(picks, unit)


def is_file(given: Any) -> bool:
    """Unlike `Path.is_file`, it also takes typed picks that are too long to be a name."""
    return isinstance(given, str | os.PathLike) and os.path.isfile(given)  # noqa: PTH113


def _picks(given: Any, columns: Sequence[str], like: io.Seismic | None) -> Picks:
    if is_file(given):
        lines = None if _rsf.header_of(path := Path(given)) else _typed.typed_lines(path)
        return _of_traces(path, like) if lines is None else from_text(lines, path, columns)
    if isinstance(given, str | os.PathLike):
        text = str(given).strip()
        alone = "," not in text and _cells.number(text)
        if not (pairs := [(0.0, alone)] if alone else typed_pairs(text, "--velocity")):
            raise UserError(
                f"--velocity {text} is no file, nor pairs of seconds and m/s, such as 0:1500,2:2400"
            )
        return Picks([(None, *pair) for pair in pairs], speed=1.0)
    try:
        table = np.array(list(given.items()) if isinstance(given, dict) else given, float)
    except (TypeError, ValueError):
        table = np.empty(0)
    table = np.array([[0, table]]) if table.ndim == 0 else table
    if table.ndim != 2 or table.shape[1] not in (2, 3):
        raise UserError("velocity is pairs of seconds and m/s, such as [(0, 1500), (2, 2400)]")
    return Picks([(cdp[0] if cdp else None, t, v) for *cdp, t, v in table.tolist()], speed=1.0)


def _of_traces(path: Path, like: io.Seismic | None) -> Picks:
    """Read a trace of velocities for each CDP, and keep the samples at which it bends."""
    file = io.open_file(path)
    field = file.read()
    if file.dt is None and not (like and like.data.shape[1] == file.samples):
        raise UserError(f"{path} declares no interval; give it as many samples as the gathers have")
    axis = like if like and file.dt is None else field
    times = sample_times(file.samples, axis.dt or 0, np.min(axis.start))
    numbers = file.field(21, "i4") if field.headers else file.numbers
    if numbers is None or not np.ptp(numbers):
        numbers = np.arange(1, file.traces + 1)
    kept = np.abs(np.diff(field.data, 2, prepend=0, append=0)) > 1e-6 * field.data.max()
    rows = [
        (float(cdp), time, velocity)
        for cdp, trace, bends in zip(numbers, field.data, kept & (times >= 0), strict=True)
        for time, velocity in zip(times[bends].tolist(), trace[bends].tolist(), strict=True)
    ]
    stated = SPEEDS.get(str(file.form.get("unit")).lower().removesuffix("ec"))
    return Picks(rows, 1.0, stated or (geometry.declared_unit(field) if field.headers else None))
