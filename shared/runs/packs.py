"""A run in one file, from which any machine can go on.

A pack is a zip archive of numbers and JSON, so nothing in it is ever run. It holds pack.json, the
run's recipe.json and its other small files, and either the checkpoint's arrays in state.bin or,
once the run is finished, only model.keras. Its last 64 bytes are the SHA-256 of all before them.
"""

import hashlib
import io
import json
import math
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shared._files import LARGEST_NETWORK, atomic, refuse_to_overwrite, require_size, user_folder
from shared.errors import UserError
from shared.runs import _rounding, _state, results
from shared.runs._rounding import ALL_BITS
from shared.runs._state import CHECKPOINT_FILE
from shared.runs.folders import Run, from_description
from shared.runs.papers import Paper
from shared.runs.recipes import fields_of_the_run

PACK_NAME = "run.pack"
"""The name of a published run's pack, which lies beside its results.json."""

_FORMAT = 1
_LARGEST = 15_000_000  # Bytes, of a `paper` run's pack.
_SEAL = 64
_CARRIED = re.compile(r"\w[\w-]*\.(json|csv|npy)|(model|starting_weights)\.keras")
_OF_THE_SCORED_WEIGHTS = "model.keras", "progress.json"
# The bits that weights and moments keep, from the finest down. A moment is an average of noisy
# gradients, which the next steps renew, so it gives way first.
_ROUNDINGS = (ALL_BITS, ALL_BITS), (ALL_BITS, 7), (15, 3), (10, 1), (9, 1), (8, 1)
_ROUNDING_IF_NONE_FITS = 10, 1


class _Pack(NamedTuple):
    """`notes` and `arrays` are a checkpoint's. A finished run has neither."""

    files: dict[str, bytes]
    notes: dict[str, Any] | None
    arrays: list[np.ndarray]


def pack(run: Run[Any], file: str | Path, exact: bool = False, force: bool = False) -> str:
    """Write a run's folder into one file, and return a line that says what it holds.

    Parameters
    ----------
    run
        One that `train` has begun. It may still be training.
    file
        The pack. It may replace an earlier pack of the same run that has come no further.
    exact
        Round nothing, even if the pack of a `paper` run then exceeds 15 MB.
    force
        Replace any file.
    """
    file, content = Path(file), _gathered(run)
    own = [path for path in run.folder.rglob("*") if path.suffix != ".pack"]
    refuse_to_overwrite(own, [file], force=True)
    file = Path(os.path.realpath(file))
    if file.exists() and not force and not _supersedes(run, content, file):
        raise UserError(f"{file} is no earlier pack of this run; choose another name, or --force")

    limit = _LARGEST if run.preset == "paper" and not exact else float("inf")
    sealed, rounding = (_with_state if content.notes else _with_weights)(content, limit)
    with atomic(file) as temporary:
        temporary.write_bytes(sealed)
    reach = "finished"
    if content.notes:
        reach = "after {} epochs and {} steps".format(*_state.reach(content.notes))
    return f"{file}: {len(sealed) / 1e6:.1f} MB, {reach}; {rounding or 'nothing is rounded'}"


def find_pack(path: Path) -> Path | None:
    """Return the path if it is a file, or the pack in a folder of published results, or None."""
    if path.is_file():
        return path
    published = (path / PACK_NAME).is_file() and not (path / "recipe.json").exists()
    return path / PACK_NAME if published else None


def packed_run(paper: Paper, file: Path) -> Run[Any]:
    """Return the run that a pack describes. A pack that is damaged anywhere is refused."""
    description = _read(file).files["recipe.json"]
    with _refusing_damage(file):
        return from_description(paper, json.loads(description), file)


def unpack(file: Path, run: Run[Any]) -> None:
    """Fill the folder of the pack's run, unless it has come as far as the pack already."""
    content, folder, saved = _read(file), run.folder, run.folder / CHECKPOINT_FILE
    reached = _state.reach(_state.read_notes(saved)) if saved.exists() else (-1, 0)
    if results.is_finished(run) or _reach(content) <= reached:
        return
    # The weights come last, since they mark the rest as whole.
    for name in sorted(content.files.keys() - {"recipe.json"}, key="model.keras".__eq__):
        _write(folder / name, content.files[name])
    if content.notes:
        _state.write_state(saved, content.arrays, content.notes)
    else:
        saved.unlink(missing_ok=True)


def opened(file: Path) -> Path:
    """Open a finished run's pack into a folder in the cache, and return that."""
    content = _read(file)
    if content.notes:
        raise UserError(f"{file} has not finished training; go on with train --resume {file}")
    name = results.run_name(*(_identity(content)[x] for x in ("experiment", "preset", "seed")))
    key = file.read_bytes()[-_SEAL:].decode()[:16]
    folder = (
        user_folder("SEISREPRO_CACHE", "modelled") / "packs" / key / re.sub(r"[^\w-]", "-", name)
    )
    for name, data in content.files.items():
        if not (folder / name).exists() or (folder / name).read_bytes() != data:
            _write(folder / name, data)
    return folder


def _gathered(run: Run[Any]) -> _Pack:
    finished, saved = results.is_finished(run), run.folder / CHECKPOINT_FILE
    if not (finished or saved.exists()):
        raise UserError(f"{run.folder} has no checkpoint to go on from; train it first")
    left_out = "results.json", "pack.json", *(() if finished else _OF_THE_SCORED_WEIGHTS)
    paths = (x for x in sorted(run.folder.iterdir()) if _CARRIED.fullmatch(x.name) and x.is_file())
    files = {x.name: x.read_bytes() for x in paths if x.name not in left_out}
    if finished:
        return _Pack(files, None, [])
    while True:  # Training may replace the checkpoint between the two readings.
        notes, arrays = _state.read_notes(saved), _state.read_arrays(saved)
        if notes == _state.read_notes(saved):
            return _Pack(files, notes, arrays)


def _with_weights(content: _Pack, limit: float) -> tuple[bytes, str]:
    if len(sealed := _sealed(content.files, {})) <= limit:
        return sealed, ""
    files = content.files | {"model.keras": _rounding.as_float16(content.files["model.keras"])}
    rounding = "the weights are rounded to float16"
    return _sealed(files, {"rounding": rounding}), rounding


def _with_state(content: _Pack, limit: float) -> tuple[bytes, str]:
    arrays, notes = content.arrays, content.notes or {}
    # The optimiser's variables begin with its count of steps, and any best weights follow them.
    first = next(i for i, array in enumerate(arrays) if array.ndim == 0)
    weights = [array.shape for array in arrays[:first] if array.dtype.kind == "f"]
    is_scored = bool(notes["history"]) or notes["start_loss"] is not None
    has_best = is_scored and not _identity(content)["recipe"].get("keep_last")
    moments = range(first, len(arrays) - len(weights) * has_best)
    layout = [(array.dtype.name, array.shape) for array in arrays]

    def attempt(bits: tuple[int, int]) -> tuple[bytes, str]:
        kept = [_rounding.rounded(x, bits[i in moments]) for i, x in enumerate(arrays)]
        rounding, said = "", notes
        if bits != _ROUNDINGS[0]:
            rounding = "weights are rounded to {} bits, and the optimiser's moments to {}, of 24"
            rounding = rounding.format(*(1 + count for count in bits))
            last = [leg | {"rounding": rounding} for leg in notes["legs"][-1:]]
            said = notes | {"legs": notes["legs"][:-1] + last}
        files = content.files | {"state.bin": _rounding.squeezed(kept)}
        return _sealed(files, {"rounding": rounding, "notes": said, "arrays": layout}), rounding

    fitting = (found for found in map(attempt, _ROUNDINGS) if len(found[0]) <= limit)
    return next(fitting, None) or attempt(_ROUNDING_IF_NONE_FITS)


def _sealed(files: dict[str, bytes], about: dict[str, Any]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("pack.json", json.dumps({"format": _FORMAT, **about}))
        for name, data in files.items():
            archive.writestr(name, data, zipfile.ZIP_STORED if name == "state.bin" else None)
        archive.comment = bytes(_SEAL)
    body = buffer.getvalue()[:-_SEAL]
    return body + hashlib.sha256(body).hexdigest().encode()


def _read(file: Path) -> _Pack:
    require_size(file)
    with _refusing_damage(file):
        with file.open("rb") as stream:  # A large file of another kind is not read to its end.
            whole = stream.read(2)
            whole += stream.read() if whole == b"PK" else b""
        if hashlib.sha256(whole[:-_SEAL]).hexdigest().encode() != whole[-_SEAL:]:
            raise ValueError
        with zipfile.ZipFile(io.BytesIO(whole)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        about = json.loads(files.pop("pack.json"))
        if about["format"] != _FORMAT:
            raise UserError(f"{file} has format {about['format']}; upgrade seisrepro to open it")
        notes, arrays = about.get("notes"), []
        if notes:
            _state.reach(notes := _state.empty_notes() | notes)
            if sum(8 * math.prod(shape) for _, shape in about["arrays"]) > 2 * LARGEST_NETWORK:
                raise UserError(
                    f"{file} claims more than the limit of {LARGEST_NETWORK / 1e9:g} GB; pack "
                    "its run again"
                )
            arrays = _rounding.unsqueezed(files.pop("state.bin"), about["arrays"])
        needed = {"recipe.json"} if notes else {"recipe.json", "model.keras", "history.csv"}
        if not (needed <= files.keys() and all(map(_CARRIED.fullmatch, files))):
            raise ValueError
        _identity(content := _Pack(files, notes, arrays))
        return content


@contextmanager
def _refusing_damage(file: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, zipfile.BadZipFile, zlib.error):
        raise UserError(f"{file} is damaged or is no pack; copy it or pack its run again") from None


def _identity(content: _Pack) -> dict[str, Any]:
    description = json.loads(content.files["recipe.json"])
    names = "paper", "experiment", "preset", "seed", "recipe"
    return {name: description[name] for name in names}


def _reach(content: _Pack) -> tuple[float, int]:
    return _state.reach(content.notes) if content.notes else (float("inf"), 0)


def _supersedes(run: Run[Any], content: _Pack, file: Path) -> bool:
    """Tell whether the file is a pack of the same run that has come no further."""
    free = {name: getattr(run.recipe, name) for name in fields_of_the_run(run.presets.origins)}
    try:
        earlier, reached = packed_run(run.paper, file).changed(**free), _reach(_read(file))
    except UserError:
        return False
    names = "experiment", "preset", "seed", "recipe", "digests", "network", "script", "edited"
    return all(getattr(run, x) == getattr(earlier, x) for x in names) and _reach(content) >= reached


def _write(path: Path, data: bytes) -> None:
    with atomic(path) as temporary:
        temporary.write_bytes(data)
