"""Arrays that are costly to make, each kept in a file in `SEISREPRO_CACHE`.

A file is named by a hash of everything that its array depends on and appears only when whole. So
interrupted work resumes, a changed input never meets a stale array, and runs can share a cache.
"""

import hashlib
import io
import json
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from shared._files import atomic, user_folder
from shared._progress import say_once


def fingerprint(values: Iterable[Any]) -> str:
    """A hash of numbers and arrays."""
    digest = hashlib.sha256()
    for value in values:
        # Single precision hides last-digit differences between two machines' arithmetic.
        array = np.asarray(value, dtype="<f4")
        digest.update(str(array.shape).encode() + array.tobytes())
    return digest.hexdigest()[:32]


def recipe_key(recipe: Any, fields: Iterable[str], version: int) -> str:
    """A hash of some fields. Raise `version` whenever the same values would give other data."""
    values = [version, *((name, getattr(recipe, name)) for name in fields)]
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]


def remembered(kind: str, key: str, make: Callable[[], np.ndarray]) -> np.ndarray:
    """The stored array, or else a new one. These are many and small, and .npy opens faster.

    That format has no checksum, so ours follows the array, where NumPy does not look.
    """
    path = _path(kind, key).with_suffix(".crc.npy")
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:-4] and _checksum(stored[:-4]) == stored[-4:]:
            return np.load(io.BytesIO(stored))
    np.save(buffer := io.BytesIO(), made := make())
    _write(path, buffer.getvalue() + _checksum(buffer.getvalue()))
    return made


def load(kind: str, key: str) -> np.ndarray | None:
    """None if the array is absent or damaged."""
    try:
        with h5py.File(_path(kind, key), "r", locking=False) as file:
            return file["gather"][()]
    except (OSError, KeyError):
        return None


def store(kind: str, key: str, gather: np.ndarray, **attributes: float) -> None:
    with h5py.File(buffer := io.BytesIO(), "w") as file:  # HDF5 itself fails badly on a full disk.
        file.create_dataset("gather", data=gather, fletcher32=True)
        file.attrs.update(attributes)
    _write(_path(kind, key), buffer.getvalue())


def _write(path: Path, data: bytes) -> None:
    """The cache only saves time, so the work goes on if it is full or cannot be written."""
    try:
        with atomic(path) as temporary:
            temporary.write_bytes(data)
    except OSError as error:
        say_once(
            f"warning: the cache {path.parents[1]} takes no more ({error.strerror}), so data will "
            "be made again when they are needed; free some room, or set SEISREPRO_CACHE"
        )


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")


def _path(kind: str, key: str) -> Path:
    return user_folder("SEISREPRO_CACHE", "modelled") / kind / f"{key}.h5"
