"""Writing a file a part at a time, in any order.

Headers are copied as bytes, because segyio would drop the last eight of each.
"""

import math
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from shared._files import atomic
from shared.errors import warn
from shared.io import _gzip
from shared.io import _layout as at
from shared.io._arrays import TIME_FIRST
from shared.io._axes import AXES
from shared.io._hdf5 import hdf5_runs, tiles
from shared.io._headers import headers_for
from shared.io._matlab import write_mat
from shared.io._rsf import rsf_header
from shared.io._samples import IBM, IEEE, encode
from shared.io._suffixes import suffix_of
from shared.io._text import write_text
from shared.io.geometry import offsets_in_metres
from shared.io.seismic import Seismic
from shared.io.trace_file import BLOCK, TraceFile, runs_of

Write = Callable[[np.ndarray, Seismic], None]
"""Puts traces at these trace numbers."""


@contextmanager
def writer(
    path: Path, kind: str, shape: tuple[int, ...], first: Seismic, like: TraceFile | None = None
) -> Iterator[Write]:
    """A file of any format, which appears only when whole. `first` is some of its traces."""
    roles, ours = _stored_axes(kind, len(shape), like), AXES[-len(shape) :]
    name, form = (like.dataset, like.form if like.kind == kind else {}) if like else ("data", {})
    if kind not in ("segy", "su"):
        first = replace(first, offsets=(like or first).offsets)
        if np.ndim((like or first).start):
            warn(f"{path} cannot hold a recording delay for each trace; write SEG-Y to keep them")
    if kind == "rsf" and like and like.offsets is None and like.traces * like.samples <= 8 * BLOCK:
        first = replace(first, offsets=offsets_in_metres(like.read()) if first.headers else None)
    if like and like.channel is not None and kind in ("npy", "npz", "hdf5", "mat", "mat73"):
        form = form | {"channel": like.channel}
    in_turn = "channel" not in form and roles == (ours[::-1] if kind == "rsf" else ours)
    with ExitStack() as stack:
        target = stack.enter_context(atomic(path))
        if path.suffix.lower() == ".gz":
            target = stack.enter_context(_gzip.packing(target))
        if kind in ("segy", "su"):
            part = segy_writer(target, kind, math.prod(shape[:-1]), first)
        elif kind == "hdf5" and in_turn:
            part = hdf5_writer(target, name, shape, first)
        elif (kind in ("npy", "raw", "rsf") and in_turn) or (
            (kind, roles) == ("npy", ours[::-1]) and "channel" not in form
        ):
            part = array_writer(target, _array_header(kind, shape, first, roles, form))
        else:
            finish = partial(_write_whole, kind, suffix_of(path), name, form, first, roles)
            part = _through_array(target, shape, finish)
        yield stack.enter_context(part)


@contextmanager
def segy_writer(path: Path, kind: str, traces: int, first: Seismic) -> Iterator[Write]:
    """IBM floats stay IBM, and all else becomes IEEE."""
    model = headers_for(kind, first, np.arange(len(first.data)))
    head, order = bytearray(model.file), model.byte_order
    code = IBM if at.number(model.file, at.FILE_FORMAT, "H", order) == IBM else IEEE
    if head:
        head[at.FILE_FORMAT - 1 : at.FILE_FORMAT + 1] = code.to_bytes(2, order)

    def write(rows: np.ndarray, seismic: Seismic) -> None:
        parts = headers_for(kind, seismic, rows).traces, encode(seismic.data, code, order)
        _write_records(file, len(head), rows, np.hstack(parts))

    with path.open("wb") as file:
        file.write(head)
        yield write
        file.seek(len(head) + traces * (model.traces.shape[1] + 4 * model.samples))
        file.write(model.trailer)


@contextmanager
def array_writer(path: Path, header: bytes) -> Iterator[Write]:
    """Little-endian float32, trace after trace."""
    with path.open("wb") as file:
        file.write(header)
        yield lambda rows, part: _write_records(
            file, len(header), rows, encode(part.data, IEEE, "little")
        )


@contextmanager
def hdf5_writer(path: Path, name: str, shape: tuple[int, ...], first: Seismic) -> Iterator[Write]:
    import h5py

    def write(rows: np.ndarray, seismic: Seismic) -> None:
        for index, place in hdf5_runs(rows, shape):
            array[index] = seismic.data[place].reshape(-1, *shape[-1:] * (len(shape) > 1))

    # Through a Python file, so that a full disk is an ordinary OSError.
    with path.open("w+b") as handle, h5py.File(handle, "w") as file:
        array = file.create_dataset(name, shape, np.float32)
        _describe(array, first, shape, AXES[-len(shape) :])
        yield write


def _stored_axes(kind: str, count: int, like: TraceFile | None) -> tuple[str, ...]:
    """Those of the input, if they were given or declared; else the format's usual ones."""
    if like and like.axes and kind != "text":
        return like.axes
    time_first = kind in TIME_FIRST if not like or like.time_axis is None else like.time_axis == 0
    return AXES[-count:][:: -1 if time_first else 1]


def _declared(first: Seismic, shape: tuple[int, ...]) -> dict[str, Any]:
    """What lies beside an array, under the names by which it is read back."""
    values = {"dt": first.dt, "start": float(np.ravel(first.start)[0])}
    declared: dict[str, Any] = {key: value for key, value in values.items() if value}
    if first.offsets is not None:
        grid = first.offsets.reshape(-1, (1, *shape)[-2])
        declared["offset"] = grid[0] if np.ptp(grid[0]) else grid[:, 0]
    return declared


def _describe(array: Any, first: Seismic, shape: tuple[int, ...], roles: tuple[str, ...]) -> None:
    declared = _declared(first, shape)
    if "offset" in declared and "offset" not in array.parent:
        array.parent["offset"] = declared["offset"]
    array.attrs.update({key: value for key, value in declared.items() if key != "offset"})
    if roles != AXES[-len(roles) :]:
        array.attrs["Dimensions"] = roles


def _array_header(
    kind: str, shape: tuple[int, ...], first: Seismic, roles: tuple[str, ...], form: dict[str, Any]
) -> bytes:
    stored = tuple(shape[AXES.index(role) - len(AXES)] for role in roles)
    if kind == "rsf":
        return rsf_header(
            stored, first, roles, {k: v for k, v in form.items() if k[-1].isdecimal()}
        )
    header = BytesIO()
    if kind == "npy":  # In Fortran's order, the same bytes have time first.
        turned = "channel" not in form and len(shape) > 1 and roles[::-1] == AXES[-len(shape) :]
        stored = (
            tuple(np.insert(stored, form["channel"], 1).tolist()) if "channel" in form else stored
        )
        layout = {"descr": "<f4", "fortran_order": turned, "shape": stored}
        np.lib.format.write_array_header_1_0(header, layout)
    return header.getvalue()


@contextmanager
def _through_array(
    path: Path, shape: tuple[int, ...], finish: Callable[[BinaryIO, np.ndarray], None]
) -> Iterator[Write]:
    """For what cannot be written trace by trace: the traces wait in a file of their own."""
    with tempfile.TemporaryFile(dir=path.parent) as waiting:
        waiting.truncate(4 * math.prod(shape))
        yield lambda rows, part: _write_records(waiting, 0, rows, encode(part.data, IEEE, "little"))
        waiting.flush()
        with path.open("w+b") as file:
            finish(file, np.memmap(waiting, "<f4", "r", shape=shape))


def _write_whole(
    kind: str,
    suffix: str,
    name: str,
    form: dict[str, Any],
    first: Seismic,
    roles: tuple[str, ...],
    file: BinaryIO,
    traces: np.ndarray,
) -> None:
    array = traces.transpose([AXES[-traces.ndim :].index(role) for role in roles])
    array = np.expand_dims(array, form["channel"]) if "channel" in form else array
    if kind == "text":
        flat = traces.reshape(-1, traces.shape[-1])
        write_text(file, flat.T if roles[0] == "time" != roles[-1] else flat, suffix, form)
    elif kind in ("npy", "raw", "rsf"):
        file.write(_array_header(kind, traces.shape, first, roles, form))
        for part in array.T if kind == "rsf" else array:
            file.write(part.tobytes())
    elif kind == "hdf5":
        import h5py

        with h5py.File(file, "w") as hdf5:
            stored = hdf5.create_dataset(name, array.shape, np.float32)
            for tile in tiles(array.shape, None):
                stored[tile] = array[tile]
            _describe(stored, first, traces.shape, roles)
    else:
        arrays = _declared(first, traces.shape) | {re.split("[./]", name)[-1]: array}
        if kind != "npz":
            write_mat(file, arrays, version_73=kind == "mat73")
            return
        with zipfile.ZipFile(file, "w") as archive:  # np.savez would take some names as its own.
            for key, values in arrays.items():
                with archive.open(f"{key}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, np.asarray(values))


def _write_records(file: BinaryIO, first: int, rows: np.ndarray, records: np.ndarray) -> None:
    for row, place in runs_of(rows):
        file.seek(first + row * records.shape[1])
        file.write(records[place].data)
