"""Seismic files in and out, with one private module for each family of formats.

`gathers`, `lines`, `geometry` and `pairs` find which traces belong together, and `screening` which
samples are no signal. It imports only `errors` and `_files`.
"""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shared.errors import UserError
from shared.io import _opening, _suffixes, _writing
from shared.io._axes import given_axes
from shared.io._samples import FORMATS
from shared.io.seismic import Headers, Seismic
from shared.io.trace_file import TraceFile

__all__ = ["Headers", "Seismic", "TraceFile", "create", "open_file", "read", "write"]


def open_file(
    path: str | Path,
    dt: float | None = None,
    *,
    sample_format: str | None = None,
    shape: Sequence[int] | None = None,
    dataset: str | None = None,
    time_axis: int | None = None,
    header_columns: int | None = None,
    axes: str | Sequence[str] | None = None,
) -> TraceFile:
    """Check a file of any size and get ready to read it. Its content tells its format.

    Parameters
    ----------
    dt
        Sample interval in seconds, in place of the file's.
    sample_format
        For SEG-Y: "ibm", "ieee", "float64", "int32", "int16" or "int8", in place of the file's.
    shape
        (traces, samples), for a file of raw little-endian float32.
    dataset
        Which array of an HDF5, MATLAB or .npz file, if it has several.
    time_axis
        0 if time runs along an array's first axis, and 1 if along its last. By default what the
        file declares; else 0 for MATLAB and RSF, and 1 for the others.
    header_columns
        How many columns of a text file come before the samples, if they are not recognised.
    axes
        In place of `time_axis`, the array's axes in their stored order, such as
        "gather,time,trace".
    """
    path = Path(path)
    if not (path.is_file() or path.is_dir()):
        raise UserError(f"{path} is not a file; check the path")
    if dt is not None and not (math.isfinite(dt) and dt > 0):
        raise UserError(f"a sample interval of {dt} makes no sense; give seconds, such as 0.004")
    if sample_format not in (None, *FORMATS):
        raise UserError(f"'{sample_format}' is no sample format; use {', '.join(FORMATS)}")
    code, sizes = FORMATS.get(sample_format or ""), tuple(shape) if shape else None
    file = _opening.opened(path, code, sizes, dataset, given_axes(time_axis, axes), header_columns)
    if not file.is_array and (time_axis == 0 or axes):
        raise UserError(f"{path} is stored trace by trace; leave out --time-axis and --axes")
    if file.is_array and file.time_axis is None:
        file.time_axis = time_axis
    file.dt = dt or file.dt
    return file


def read(path: str | Path, dt: float | None = None, **options: Any) -> Seismic:
    """Read a whole file. The options are those of `open_file`."""
    return open_file(path, dt, **options).read()


def write(path: str | Path, seismic: Seismic) -> None:
    """Write a file, which appears only when it is whole. Any headers are kept byte for byte.

    The suffix chooses the format, and an unknown one means SEG-Y. To write processed traces under
    a file's headers: `write(out, replace(read(path), data=new))`.
    """
    if seismic.data.ndim != 2:
        raise ValueError(f"expected (traces, samples), not shape {seismic.data.shape}")
    if (kept := seismic.headers) and seismic.data.shape != (len(kept.traces), kept.samples):
        raise ValueError(f"the headers do not describe data of shape {seismic.data.shape}")
    if seismic.offsets is not None and len(seismic.offsets) != len(seismic.data):
        seismic = replace(seismic, offsets=None)  # They were those of other traces.
    kind = _suffixes.output_kind(path := Path(path), "segy")
    with _writing.writer(path, kind, seismic.data.shape, seismic) as put:
        put(np.arange(len(seismic.data)), seismic)


def create(path: Path, like: TraceFile) -> AbstractContextManager[_writing.Write]:
    """Write a file with the traces of `like`, by calling `put(rows, seismic)` for each part.

    The file appears when the `with` block ends well. An unknown suffix keeps the input's format.
    An array keeps the order of the input's axes, if that was given or declared.
    """
    kind = _suffixes.output_kind(path, like.kind)
    return _writing.writer(path, kind, like.shape, like.read(np.arange(1)), like)
