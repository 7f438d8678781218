"""Reading HDF5, and so netCDF 4 and MATLAB 7.3."""

import itertools
import math
import os
import re
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from shared.errors import UserError, warn
from shared.io._arrays import ArrayFile, require_room
from shared.io._axes import Axes, named_axes
from shared.io._beside import Beside, chosen, neighbours
from shared.io._samples import as_float32
from shared.io.trace_file import BLOCK, read_records, runs_of

_AXES_ATTRIBUTES = "dimensions", "dims", "axes", "dimension_labels", "_array_dimensions"
_PLUGINS = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "Bitshuffle", 32015: "Zstandard"}


class Hdf5File(ArrayFile):
    """The one large array of the file, or the one named."""

    def __init__(self, path: Path, name: str | None, axes: Axes) -> None:
        import h5py

        found: dict[str, h5py.Dataset] = {}

        def visit(key: str, item: Any) -> None:
            if not isinstance(item, h5py.Dataset) or key.startswith("#"):  # MATLAB's own.
                return
            text = _text(item.attrs.get("MATLAB_class", "")) in ("char", "logical")
            if (item.dtype.kind in "fiu" and not text) or key == name:
                found[key] = item

        try:
            with h5py.File(path, "r") as file:
                file.visititems(visit)
                shapes = {key: x.shape or () for key, x in found.items()}
                self.dataset = chosen(path, shapes, name)
                array, sources = found[self.dataset], _sources(path, found[self.dataset])
                _check_storage(path, array, sources)
                self._describe(path, array, neighbours(self.dataset, shapes), axes)
        except OSError as error:
            raise UserError(f"{path} is no whole HDF5 file ({error}); copy it again") from None
        self.sources = sources
        self._turned: Path | None = None

    def _describe(self, path: Path, array: Any, near: list[str], axes: Axes) -> None:
        matlab = "MATLAB_class" in array.attrs  # h5py sees its axes reversed.
        stored, beside = (array.shape or ())[:: -1 if matlab else 1], _beside(array, near)
        if matlab:
            axes = matlab_axes(stored, axes)
        elif axes is None:
            axes = _labelled_axes(array)
        axes = beside.axes(path, stored, matlab) if axes is None else axes
        super().__init__(path, "mat73" if matlab else "hdf5", array.dtype, stored, axes)
        beside.describe(self)
        self._order = tuple(len(self.order) - 1 - i for i in self.order) if matlab else self.order
        in_a_chunk = math.prod((array.chunks or (1,))[:-1]) * self.samples
        self._by_traces = self._order == tuple(range(array.ndim)) and in_a_chunk <= 2 * BLOCK

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, None]:
        if self.channel is not None:
            return self._rows_of(self._whole, rows)
        if self._by_traces:
            data = np.empty((len(rows), self.samples), np.float32)
            runs = hdf5_runs(rows, self.shape)
            for (_, place), values in zip(runs, self._parts([x for x, _ in runs]), strict=True):
                data[place] = values
            return data, None
        self._turned = self._turned or self._turn()
        with self._turned.open("rb") as file:
            return read_records(file, 0, 4 * self.samples, rows).view(np.float32), None

    @cached_property
    def _whole(self) -> np.ndarray:
        require_room(self.path, 4 * math.prod(self.shape))
        (array,) = self._parts([()])
        return array.T if self.kind == "mat73" else array

    def _turn(self) -> Path:
        """Copy the array, trace after trace. Else each block would unpack the whole of it."""
        import h5py

        with h5py.File(self.path, "r") as file:
            indices = list(tiles(file[self.dataset].shape, file[self.dataset].chunks))
        descriptor, name = tempfile.mkstemp(prefix="seisrepro-")
        weakref.finalize(self, Path(name).unlink, missing_ok=True)
        with os.fdopen(descriptor, "wb") as copy:
            for index, tile in zip(indices, self._parts(indices), strict=True):
                *ranges, time = (np.arange(index[i].start, index[i].stop) for i in self._order)
                firsts = np.ravel_multi_index((*np.ix_(*ranges), time[0]), self.shape).ravel()
                parts = as_float32(tile.transpose(self._order)).reshape(len(firsts), -1)
                for first, part in zip(firsts.tolist(), parts, strict=True):
                    copy.seek(4 * first)
                    copy.write(part.data)
        return Path(name)

    def _parts(self, indices: Sequence[tuple[Any, ...]]) -> Iterator[np.ndarray]:
        """Scaled as netCDF packs them, and NaN where they hold its mark for a missing value."""
        import h5py

        with h5py.File(self.path, "r") as file:
            array = file[self.dataset]
            packing = Beside.of(dict(array.attrs)).values
            missing = [*packing.get("_fillvalue", ()), *packing.get("missing_value", ())]
            for index in indices:
                try:
                    values = array[index]
                except OSError as error:
                    raise UserError(f"{self.path} is damaged ({error}); copy it again") from None
                absent = np.isin(values, [x for x in missing if x])  # A zero is a mute.
                if packing.keys() & {"scale_factor", "add_offset"}:
                    scale, shift = packing.get("scale_factor", [1]), packing.get("add_offset", [0])
                    values = values * float(scale[0]) + float(shift[0])
                yield np.where(absent, np.float32("nan"), as_float32(values))


def matlab_axes(stored: tuple[int, ...], axes: Axes) -> Axes:
    """A vector is one trace, whichever way it lies."""
    if len(stored) != 2 or min(stored) > 1:
        return axes
    return 1 if stored[0] == 1 else None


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


def tiles(shape: tuple[int, ...], chunk: Sequence[int] | None) -> Iterator[tuple[slice, ...]]:
    """Indices that cover an array in whole chunks, each about two blocks and nearly square."""
    sides = list(chunk or [1] * len(shape))
    while short := [i for i, size in enumerate(shape) if sides[i] < size]:
        if math.prod(map(min, sides, shape)) >= 2 * BLOCK:
            break
        sides[min(short, key=sides.__getitem__)] *= 2
    cuts = (
        [slice(first, min(first + side, size)) for first in range(0, size, side)]
        for size, side in zip(shape, sides, strict=True)
    )
    return itertools.product(*cuts)


def _sources(path: Path, array: Any) -> list[Path]:
    """An array may keep its samples in other files."""
    names = [x.file_name for x in array.virtual_sources()] if array.is_virtual else []
    names += [name for name, _, _ in array.external or ()]
    found = {x: [p for p in (path.parent / x, Path(x)) if p.is_file()] for x in names if x != "."}
    if missing := [name for name, places in found.items() if not places and "%" not in name]:
        raise UserError(f"{path} keeps samples in {missing[0]}, which is missing; put it beside it")
    return [path, *itertools.chain(*found.values())]


def _check_storage(path: Path, array: Any, sources: list[Path]) -> None:
    import h5py

    claimed = max(array.size or 0, math.prod(array.chunks or ())) * array.dtype.itemsize
    require_room(path, claimed, sum(source.stat().st_size for source in sources))
    settings = array.id.get_create_plist()
    for code, *_ in map(settings.get_filter, range(settings.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            with suppress(ImportError):
                import_module("hdf5plugin")
        if not h5py.h5z.filter_avail(code):
            name = _PLUGINS.get(code, f"filter {code}")
            raise UserError(f"{path} is compressed with {name}; pip install hdf5plugin to read it")
    if array.size and array.id.get_space_status() != h5py.h5d.SPACE_STATUS_ALLOCATED:
        warn(f"parts of {path} were never written, as if it was cut short; they read as fill")


def _beside(array: Any, near: list[str]) -> Beside:
    scales = [axis[0].name for axis in array.dims if len(axis)]
    small = {key: array.file[key] for key in near + scales}
    small = {key: x for key, x in small.items() if x.size <= BLOCK * 8}
    values = {key: x[()] for key, x in small.items()}
    parts = array.name.split("/")
    for depth in range(len(parts)):  # From the top, so that the nearest attribute counts.
        values |= dict(array.file["/".join(parts[: depth + 1]) or "/"].attrs)
    units = {key: _text(x.attrs.get("units", x.attrs.get("unit", ""))) for key, x in small.items()}
    return Beside.of(values, units)


def _labelled_axes(array: Any) -> Axes:
    """By its attributes, or by netCDF's scales."""
    named = [x for key, x in array.attrs.items() if key.lower() in _AXES_ATTRIBUTES]
    listed = [re.findall(r"\w+", " ".join(map(_text, np.ravel(x)))) for x in named]
    scales = [axis[0].name.rpartition("/")[2] if len(axis) else "" for axis in array.dims]
    found = (named_axes(names) for names in (*listed, scales) if len(names) == array.ndim)
    return next(filter(None, found), None)


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
