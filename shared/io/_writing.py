"""Writing a file a part at a time, in any order.

Headers are copied as bytes, because segyio would drop the last eight of each.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from shared.io import _layout as at
from shared.io._arrays import hdf5_runs
from shared.io._headers import headers_for
from shared.io._samples import IBM, IEEE, encode
from shared.io.seismic import Seismic
from shared.io.trace_file import runs_of

Write = Callable[[np.ndarray, Seismic], None]
"""Puts traces at these trace numbers."""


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
def array_writer(path: Path, kind: str, shape: tuple[int, ...]) -> Iterator[Write]:
    """Little-endian float32, as "npy" or "raw"."""
    with path.open("wb") as file:
        if kind == "npy":
            header = {"descr": "<f4", "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(file, header)
        first = file.tell()
        yield lambda rows, part: _write_records(
            file, first, rows, encode(part.data, IEEE, "little")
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
        if first.dt:
            array.attrs.update(dt=first.dt, start=np.ravel(first.start)[0])
        yield write


def _write_records(file: BinaryIO, first: int, rows: np.ndarray, records: np.ndarray) -> None:
    for row, place in runs_of(rows):
        file.seek(first + row * records.shape[1])
        file.write(records[place].data)
