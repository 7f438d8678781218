"""Many shots: modelled on all cores, each kept in its own HDF5 file.

A file is named by a hash of everything that its gather depends on and appears only when whole. So
interrupted work resumes, a changed model never meets a stale gather, and runs can share a cache.
"""

import hashlib
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py
import joblib
import numpy as np

from shared._files import atomic, user_folder
from shared._progress import progress_bar
from shared.errors import DataWarning
from shared.modelling.acoustic import Acquisition, Medium, check, simulate

_SCHEME = 1  # Part of the hash: raise it whenever `simulate` would give other numbers.


@dataclass(frozen=True, eq=False)
class Shot:
    """The arguments of `shared.modelling.acoustic.simulate`."""

    medium: Medium
    acquisition: Acquisition
    free_surface: bool
    remove_direct: bool = False


def model_shots(shots: Sequence[Shot], workers: int | None = None) -> list[np.ndarray]:
    """One (receivers, samples) gather for each shot, from `SEISREPRO_CACHE` where it is there."""
    folder = user_folder("SEISREPRO_CACHE", "modelled") / "shots"
    paths = [folder / f"{_fingerprint(shot)}.h5" for shot in shots]
    gathers = {path: _load(path) for path in paths}
    missing = {path: shot for path, shot in zip(paths, shots, strict=True) if gathers[path] is None}
    for shot in missing.values():
        check(shot.medium, shot.acquisition)  # Here, because a worker's warning would be lost.
    if missing:
        cores = min(workers or joblib.cpu_count(), len(missing))
        pool = joblib.Parallel(cores, return_as="generator_unordered")
        jobs = pool(joblib.delayed(_model)(shot, path) for path, shot in missing.items())
        with progress_bar("Modelling shots", len(missing)) as bar:
            for path, gather in jobs:
                gathers[path] = gather
                bar.update()
    return [np.asarray(gathers[path]) for path in paths]


def _fingerprint(shot: Shot) -> str:
    digest = hashlib.sha256()
    flags = _SCHEME, shot.free_surface, shot.remove_direct
    for value in *flags, *vars(shot.medium).values(), *vars(shot.acquisition).values():
        # Single precision hides last-digit differences between two machines' arithmetic.
        array = np.asarray(value, dtype="<f4")
        digest.update(str(array.shape).encode() + array.tobytes())
    return digest.hexdigest()[:32]


def _load(path: Path) -> np.ndarray | None:
    try:
        with h5py.File(path, "r", locking=False) as file:
            return file["gather"][()]
    except (OSError, KeyError):  # Absent or damaged: either way it is modelled again.
        return None


def _model(shot: Shot, path: Path) -> tuple[Path, np.ndarray]:
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        gather = simulate(**vars(shot))
    with atomic(path) as temporary, h5py.File(temporary, "w") as file:
        file.create_dataset("gather", data=gather, fletcher32=True)
        file.attrs.update(dt=shot.acquisition.dt, start=shot.acquisition.start)
    return path, gather
