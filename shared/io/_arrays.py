"""Reading the formats that hold only an array: .npy, raw floats and HDF5."""

import math
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from shared.errors import UserError
from shared.io._samples import as_float32
from shared.io.trace_file import TraceFile, runs_of


class MappedFile(TraceFile):
    """The map is dropped after each read, so that the pages read do not pile up in memory."""

    def __init__(self, path: Path, kind: str, shape: tuple[int, ...], **stored: Any) -> None:
        super().__init__(path, kind, shape)
        self._stored = stored

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, None]:
        array = np.atleast_2d(np.memmap(self.path, mode="r", shape=self.shape, **self._stored))
        return as_float32(array[np.unravel_index(rows, array.shape[:-1])]), None


class Hdf5File(TraceFile):
    """The one array of traces in an HDF5 file, or the one named. Its `dt` attribute is used."""

    def __init__(self, path: Path, name: str | None) -> None:
        import h5py

        found: dict[str, h5py.Dataset] = {}

        def visit(key: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset) and (name or item.ndim > 1):
                found[key] = item

        try:
            with h5py.File(path, "r") as file:
                file.visititems(visit)
                self.dataset = (name or (next(iter(found)) if len(found) == 1 else "")).strip("/")
                if self.dataset not in found:
                    listed = ", ".join(list(found)[:8]) or "none"
                    raise UserError(f"choose one array of {path} with --dataset; it has {listed}")
                array = found[self.dataset]
                super().__init__(path, "hdf5", _checked(path, array.dtype, array.shape or ()))
                sampling = dict(file.attrs) | dict(array.attrs)
        except OSError as error:
            raise UserError(f"{path} is no whole HDF5 file ({error}); copy it again") from None
        dt, start = (_one_number(sampling.get(key)) for key in ("dt", "start"))
        self.dt, self.start = dt if dt > 0 else None, start

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, None]:
        import h5py

        data = np.empty((len(rows), self.samples), np.float32)
        with h5py.File(self.path, "r") as file:
            for index, place in hdf5_runs(rows, self.shape):
                data[place] = as_float32(file[self.dataset][index])
        return data, None


def hdf5_runs(rows: np.ndarray, shape: tuple[int, ...]) -> list[tuple[tuple[Any, ...], slice]]:
    """Indices into an array of this shape that cover `rows`, each with its place in them."""
    if len(shape) == 1:
        return [((), slice(None))]
    runs, width = [], shape[-2]
    for row, place in runs_of(rows + rows // width):  # The gaps end a run with each gather.
        gather, trace = divmod(row, width + 1)
        traces = slice(trace, trace + place.stop - place.start)
        runs.append(((gather, traces)[3 - len(shape) :], place))
    return runs


def open_npy(path: Path) -> MappedFile:
    """Nothing is ever unpickled."""
    formats = np.lib.format
    try:
        with path.open("rb") as file:
            old = formats.read_magic(file) == (1, 0)
            read = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
            (shape, fortran, dtype), offset = read(file), file.tell()
    except (ValueError, SyntaxError, TypeError, TokenError):
        raise UserError(f"{path} has no whole .npy header; save it again") from None
    stored = {"dtype": dtype, "offset": offset, "order": "F" if fortran else "C"}
    opened = MappedFile(path, "npy", _checked(path, dtype, shape), **stored)
    if path.stat().st_size < offset + math.prod(shape) * dtype.itemsize:
        raise UserError(f"{path} is cut short of its shape, {shape}; save it again")
    return opened


def open_raw(path: Path, shape: tuple[int, ...]) -> MappedFile:
    """Little-endian float32."""
    opened = MappedFile(path, "raw", _checked(path, np.dtype("<f4"), shape), dtype="<f4")
    if (size := path.stat().st_size) != 4 * math.prod(shape):
        raise UserError(f"{path} has {size / 4:.12g} floats, which is not {shape}; check --shape")
    return opened


def _checked(path: Path, dtype: np.dtype, shape: tuple[int, ...]) -> tuple[int, ...]:
    if dtype.kind not in "fiu" or len(shape) not in (1, 2, 3) or min(shape) < 1:
        raise UserError(
            f"{path} holds {dtype} of shape {shape}; save real numbers as (traces, samples) or "
            "(gathers, traces, samples)"
        )
    return tuple(shape)


def _one_number(value: Any) -> float:
    value = np.asarray(value)
    usable = value.size == 1 and value.dtype.kind in "fiu" and np.isfinite(value).all()
    return float(value.item()) if usable else 0.0
