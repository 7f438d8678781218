"""Madagascar's RSF and SEPlib: a header of KEY=VALUE, of which the last counts, and an array."""

import math
import os
import re
from pathlib import Path

import numpy as np

from shared.errors import UserError, warn
from shared.io._arrays import ArrayFile, HeldFile, MappedFile
from shared.io._axes import Axes, axis_order, named_axes
from shared.io._units import metres_in, seconds_in
from shared.io.seismic import Seismic
from shared.io.trace_file import TraceFile

_DATA_FOLLOW = b"\x0c\x0c\x04"
_LONGEST_HEADER = 2**22
_TYPES = {"float": "f4", "double": "f8", "int": "i4", "short": "i2", "long": "i8", "char": "i1"}
_TYPES |= {"uchar": "u1", "byte": "u1"}
_ENTRY = re.compile(r"""(?<!\S)(\w+)=("[^"\n]*"|'[^'\n]*'|\S*)""")
_IS_OFFSET = re.compile(r"(?i)offset|angle|theta|aperture")


def header_of(path: Path) -> tuple[dict[str, str], int] | None:
    """The entries, and where attached data begin; None if the file is no such header."""
    with path.open("rb") as file:
        text, mark, _ = file.read(_LONGEST_HEADER).partition(_DATA_FOLLOW)
    if b"\0" in text or b"n1=" not in text:
        return None
    entries = {key: value.strip("\"'") for key, value in _ENTRY.findall(os.fsdecode(text))}
    return (entries, len(text + mark)) if "n1" in entries and "in" in entries else None


def open_rsf(path: Path, entries: dict[str, str], offset: int, axes: Axes) -> TraceFile:
    """Axis 1 is time unless the labels say otherwise. `in=` is only ever opened, never run."""
    try:
        sizes = {n: int(entries.get(f"n{n}", 1)) for n in range(1, 10)}
        used = [1, *(n for n in range(2, 10) if sizes[n] != 1)]
        steps, firsts = ({n: float(entries.get(f"{x}{n}", 0)) for n in used} for x in "do")
    except ValueError as error:
        raise UserError(f"{path} has a wrong entry ({error}); mend its header") from None
    labels = {n: f"{entries.get(f'unit{n}', '')} {entries.get(f'label{n}', '')}" for n in used}
    shape = tuple(sizes[n] for n in used)
    if len(shape) > 3 and axes != 1:
        shape = *shape[:2], math.prod(shape[2:])
    if axes is None:
        axes = named_axes([entries.get(f"label{n}", "") for n in used[:3]], time_first=True)
        axes = None if axis_order(axes or 0, shape) == axis_order(0, shape) else axes
    opened = _open_samples(path, entries, offset, shape, axes)

    *others, time = (used[axis] for axis in opened.order)
    unit = seconds_in(labels[time]) or 1
    if (stated := entries.get(f"unit{time}")) and not seconds_in(stated):
        warn(f"the samples of {path} are {steps[time]:g} {stated} apart, which is taken as seconds")
    opened.dt = float(f"{steps[time] * unit:.12g}") if 0 < steps[time] < math.inf else None
    opened.start = firsts[time] * unit if math.isfinite(firsts[time]) else 0.0
    for axis, n in enumerate(others):
        if _IS_OFFSET.search(labels[n]) and steps[n] and sizes[n] == opened.shape[axis]:
            offsets = firsts[n] + steps[n] * np.arange(sizes[n])
            whole = 2 if "half" in labels[n].lower() else 1
            opened.take_offsets(whole * offsets * metres_in(labels[n]), axis)
        elif axis == 0 and steps[n] and (firsts[n], steps[n]) != (0, 1):  # Those are the defaults.
            opened.numbers = firsts[n] + steps[n] * np.arange(opened.shape[0])
    opened.form = {
        k: v for k, v in entries.items() if re.fullmatch(r"(n|d|o|label|unit)\d|unit", k)
    }
    return opened


def _open_samples(
    path: Path, entries: dict[str, str], offset: int, shape: tuple[int, ...], axes: Axes
) -> ArrayFile:
    usual = "native_float" if path.suffix.lower() == ".rsf" else "xdr_float"
    size = entries.get("esize")  # In SEPlib it may be all that tells the type.
    stated = entries.get("data_format", "xdr_byte" if size == "1" else usual)
    order, _, kind = ("ascii_float" if size == "0" else stated).partition("_")
    wider = kind == "float" and order != "ascii" and size not in (None, "4")
    if kind not in _TYPES or order not in ("native", "xdr", "ascii") or wider:
        raise UserError(f"{path} holds {stated} with esize={size}; convert it to real floats")
    attached = entries["in"] == "stdin"
    source, offset = (path, offset) if attached else (_beside(path, entries["in"]), 0)
    opened: ArrayFile
    if order == "ascii":
        try:
            with source.open("rb") as file:
                file.seek(offset)
                values = np.fromfile(file, np.float32, sep=" ")
        except ValueError:
            values = np.empty(0, np.float32)
        if values.size != math.prod(shape):
            raise UserError(f"{path} does not have {math.prod(shape)} numbers; copy it again")
        opened = HeldFile(path, "rsf", values.reshape(shape, order="F"), axes)
    else:
        dtype = np.dtype({"native": "<", "xdr": ">"}[order] + _TYPES[kind])
        stored = {"filename": source, "dtype": dtype, "offset": offset, "order": "F"}
        opened = MappedFile(path, "rsf", axes, shape=shape, **stored)
    opened.sources = [path, source]
    return opened


def rsf_header(
    shape: tuple[int, ...], first: Seismic, roles: tuple[str, ...], kept: dict[str, str]
) -> bytes:
    """For little-endian floats that follow it.

    `shape` and `roles` begin with the fastest axis. `kept` are the axes of an RSF input.
    """
    entries, time = dict[str, str](), roles.index("time") + 1
    for n, (size, role) in enumerate(zip(shape, roles, strict=True), 1):
        entries |= {f"n{n}": str(size), f"d{n}": "1", f"o{n}": "0", f"label{n}": role.title()}
    entries[f"o{time}"] = f"{np.ravel(first.start)[0]:.9g}"
    del entries[f"d{time}"]
    entries |= {f"d{time}": f"{first.dt:.9g}", f"unit{time}": "s"} if first.dt else {}
    if (spread := _even_offsets(first.offsets, shape, roles)) is not None:
        n, step = roles.index("trace") + 1, spread[1] - spread[0]
        entries |= {f"o{n}": f"{spread[0]:.9g}", f"d{n}": f"{step:.9g}"}
        entries |= {f"label{n}": "Offset", f"unit{n}": "m"}
    if kept:  # Axes of length 1 keep their places.
        used = [n for n in range(1, 10) if n == 1 or int(kept.get(f"n{n}", 1)) != 1]
        entries = {f"{key[:-1]}{used[int(key[-1]) - 1]}": x for key, x in entries.items()}
        n = used[time - 1]
        given = () if f"d{n}" in kept else (f"o{n}", f"unit{n}")  # The user's, in seconds.
        entries |= {key: value for key, value in kept.items() if key not in given}
        entries |= {f"unit{n}": kept.get(f"unit{n}", "")} if not given else {}
    entries = entries | {"esize": "4", "data_format": "native_float", "in": "stdin"}
    plain = {key: re.sub(r'["\x00-\x1f]', " ", value) for key, value in entries.items()}
    lines = (
        f"{k}={v}" if re.fullmatch(r"[-+.\de]+", v) else f'{k}="{v}"' for k, v in plain.items()
    )
    return os.fsencode("\n\t".join(["seisrepro", *lines]) + "\n\n") + _DATA_FOLLOW


def _even_offsets(
    offsets: np.ndarray | None, shape: tuple[int, ...], roles: tuple[str, ...]
) -> np.ndarray | None:
    """Return the offsets of one gather, if they are evenly spaced and all gathers share them."""
    if offsets is None or "trace" not in roles or (count := shape[roles.index("trace")]) < 2:
        return None
    grid = offsets.reshape(-1, count)
    even = np.linspace(grid[0, 0], grid[0, -1], count)
    return even if np.abs(grid - even).max() < 0.02 * abs(even[1] - even[0]) else None


def _beside(header: Path, named: str) -> Path:
    """A header keeps the data's first path, so after a copy they are more likely beside it."""
    places = header.parent / named, header.parent / Path(named).name, Path(f"{header}@")
    for place in places:
        if place.is_file():
            return place
    raise UserError(f"{header} keeps its samples in {named}, which is missing; put it beside it")
