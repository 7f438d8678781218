"""Seismic files in and out: SEG-Y, SU and NumPy, told apart by their suffix."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from shared._files import atomic
from shared.errors import UserError
from shared.io._segy_read import read_segy, read_su
from shared.io._segy_write import write_segy, write_su
from shared.io.seismic import Headers, Seismic

__all__ = ["Headers", "Seismic", "read", "write"]


def read(path: str | Path, dt: float | None = None) -> Seismic:
    """Read a whole file. `dt` (s) is used in place of the file's own sample interval.

    A suffix other than .su and .npy means SEG-Y.
    """
    path = Path(path)
    if not path.is_file():
        raise UserError(f"{path} is not a file; check the path")
    if dt is not None and not (math.isfinite(dt) and dt > 0):
        raise UserError(f"a sample interval of {dt} makes no sense; give seconds, such as 0.004")
    seismic = {".npy": _read_npy, ".su": read_su}.get(path.suffix.lower(), read_segy)(path)
    return seismic if dt is None else replace(seismic, dt=dt)


def write(path: str | Path, seismic: Seismic) -> None:
    """Write a file, which appears only when it is whole. Any headers are kept byte for byte.

    To write processed traces under a file's headers: `write(out, replace(read(path), data=new))`.
    """
    path = Path(path)
    if seismic.data.ndim != 2:
        raise ValueError(f"expected (traces, samples), not shape {seismic.data.shape}")
    if (kept := seismic.headers) and seismic.data.shape != (len(kept.traces), kept.samples):
        raise ValueError(f"the headers do not describe data of shape {seismic.data.shape}")
    with atomic(path) as temporary:
        {".npy": _write_npy, ".su": write_su}.get(path.suffix.lower(), write_segy)(
            temporary, seismic
        )


def _read_npy(path: Path) -> Seismic:
    try:
        data = np.lib.format.open_memmap(path, "r")  # Never unpickles, and checks the size.
    except ValueError as error:
        raise UserError(f"{path} is no whole .npy array ({error}); save it again") from None
    if data.dtype.kind not in "fiu" or data.ndim not in (1, 2) or data.size == 0:
        raise UserError(
            f"{path} holds {data.dtype} of shape {data.shape}; "
            "save real numbers as (traces, samples)"
        )
    return Seismic(np.array(data, np.float32, order="C", ndmin=2))


def _write_npy(path: Path, seismic: Seismic) -> None:
    with path.open("wb") as file:  # Given a name, NumPy would add .npy to .NPY.
        np.save(file, seismic.data.astype(np.float32))
