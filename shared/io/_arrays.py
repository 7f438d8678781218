"""Files that hold only arrays, and the simplest of them: .npy, .npz and raw floats."""

import math
import zipfile
import zlib
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np

from shared.errors import UserError, warn
from shared.io._axes import Axes, axis_order, channel_axis
from shared.io._beside import Beside, chosen, neighbours
from shared.io._samples import as_float32
from shared.io.trace_file import MOST_AT_ONCE, TraceFile

TIME_FIRST = "mat", "mat73", "rsf"
"""The formats that have time first, in their own way of counting axes."""

_DAMAGED = ValueError, SyntaxError, TypeError, TokenError, EOFError, zlib.error, zipfile.BadZipFile
_LARGEST_RATIO, _ALWAYS_ALLOWED = 100, 2**30


class ArrayFile(TraceFile):
    """`stored` is the shape as the format's users count axes, and `order` brings time last."""

    def __init__(
        self, path: Path, kind: str, dtype: np.dtype, stored: tuple[int, ...], axes: Axes
    ) -> None:
        channel = channel_axis(stored)
        stored = tuple(size for axis, size in enumerate(stored) if axis != channel)
        if dtype.kind not in "fiu" or len(stored) not in (1, 2, 3) or min(stored) < 1:
            raise UserError(
                f"{path} holds {dtype} of shape {stored}; save real numbers as (traces, samples) "
                "or (gathers, traces, samples)"
            )
        self.order = axis_order(int(kind not in TIME_FIRST) if axes is None else axes, stored)
        super().__init__(path, kind, tuple(stored[axis] for axis in self.order))
        self.channel = channel
        if isinstance(axes, tuple):
            axes = next((end for end in (0, 1) if axis_order(end, stored) == self.order), axes)
        self.time_axis, self.axes = (None, axes) if isinstance(axes, tuple) else (axes, None)

    def _rows_of(self, stored: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, None]:
        stored = stored if self.channel is None else stored.squeeze(self.channel)
        array = np.atleast_2d(stored.transpose(self.order))
        return as_float32(array[np.unravel_index(rows, array.shape[:-1])]), None


class MappedFile(ArrayFile):
    """`stored` is what `np.memmap` needs. The map is dropped after each read, with its pages."""

    def __init__(self, path: Path, kind: str, axes: Axes, **stored: Any) -> None:
        super().__init__(path, kind, np.dtype(stored["dtype"]), stored["shape"], axes)
        self._stored: dict[str, Any] = {"filename": path, "offset": 0} | stored
        source, shape = stored.get("filename", path), stored["shape"]
        size = self._stored["offset"] + math.prod(shape) * np.dtype(stored["dtype"]).itemsize
        if (spare := source.stat().st_size - size) < 0:
            raise UserError(f"{source} is cut short of its shape, {shape}; copy it again")
        if spare > 2:
            warn(f"{source} has {spare} bytes beyond its shape, {shape}; they are left out")

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, None]:
        return self._rows_of(np.memmap(mode="r", **self._stored), rows)


class HeldFile(ArrayFile):
    """A format that can only be read whole."""

    def __init__(self, path: Path, kind: str, array: np.ndarray, axes: Axes) -> None:
        super().__init__(path, kind, array.dtype, array.shape, axes)
        self._array = array

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, None]:
        return self._rows_of(self._array, rows)


def open_npy(path: Path, axes: Axes) -> MappedFile:
    """Nothing is ever unpickled."""
    try:
        with path.open("rb") as file:
            (shape, fortran, dtype), offset = _npy_header(file), file.tell()
    except _DAMAGED:
        raise UserError(f"{path} has no whole .npy header; save it again") from None
    stored = {"dtype": dtype, "offset": offset, "order": "F" if fortran else "C"}
    return MappedFile(path, "npy", axes, shape=shape, **stored)


def open_npz(path: Path, name: str | None, axes: Axes) -> HeldFile:
    try:
        with zipfile.ZipFile(path) as archive:
            members = (x for x in archive.namelist() if x.endswith(".npy"))
            headers = {x.removesuffix(".npy"): _npy_header(archive.open(x)) for x in members}
        shapes = {key: shape for key, (shape, _, dtype) in headers.items() if dtype.kind in "fiu"}
        name = chosen(path, shapes, name)
        wanted = [name, *neighbours(name, shapes)]
        require_room(path, sum(math.prod(shapes[x]) * headers[x][2].itemsize for x in wanted))
        with np.load(path, allow_pickle=False) as arrays:
            return held_with(path, "npz", name, {key: arrays[key] for key in wanted}, axes)
    except (*_DAMAGED, RuntimeError):
        raise UserError(f"{path} is no whole .npz file; save it again") from None


def held_with(
    path: Path, kind: str, name: str, arrays: dict[str, np.ndarray], axes: Axes
) -> HeldFile:
    """One of a file's arrays, as the others describe it."""
    shapes = {key: array.shape for key, array in arrays.items()}
    beside = Beside.of({key: arrays[key] for key in neighbours(name, shapes)})
    axes = beside.axes(path, shapes[name], kind in TIME_FIRST) if axes is None else axes
    opened = HeldFile(path, kind, arrays[name], axes)
    opened.dataset = name
    beside.describe(opened)
    return opened


def open_raw(path: Path, shape: tuple[int, ...], axes: Axes) -> MappedFile:
    """Little-endian float32."""
    if (size := path.stat().st_size) != 4 * math.prod(shape):
        raise UserError(f"{path} has {size / 4:.12g} floats, which is not {shape}; check --shape")
    return MappedFile(path, "raw", axes, shape=shape, dtype="<f4")


def require_room(path: Path, claimed: int, on_disk: int | None = None) -> None:
    """Refuse, before anything is allocated, more bytes than the file can well hold.

    `on_disk` is given for a format that is not read whole.
    """
    most = max(_LARGEST_RATIO * (on_disk or path.stat().st_size), _ALWAYS_ALLOWED)
    if claimed > most:
        raise UserError(
            f"{path} claims {claimed / 1e9:,.1f} GB of samples; the limit is 1 GB, or "
            f"{_LARGEST_RATIO} times the file's size, so it is mostly empty or its header is wrong"
        )
    if on_disk is None and claimed > 8 * MOST_AT_ONCE:
        raise UserError(f"{path} is read whole, and the limit is 17 GB; save it as .npy or HDF5")


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype]:
    formats = np.lib.format
    old = formats.read_magic(file) == (1, 0)
    return (formats.read_array_header_1_0 if old else formats.read_array_header_2_0)(file)
