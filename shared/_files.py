"""Where files are kept, and how to write one without ever leaving half of it."""

import json
import os
import signal
import tempfile
import uuid
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from shared.errors import UserError

ENDING_SIGNALS = [x for x in signal.Signals if x.name in ("SIGTERM", "SIGHUP")]
"""Those of a batch queue and of a closed terminal, after which files must be whole or gone."""

LARGEST_NETWORK = 4 * 10**9
"""The bytes that a pack or a .keras file may hold, once it is unpacked."""

_LARGEST_RATIO, _ALWAYS_ALLOWED = 20, 10**8
_waiting: ContextVar[dict[Path, Path] | None] = ContextVar("waiting", default=None)


def user_folder(variable: str, name: str) -> Path:
    """The folder that an environment variable names, or else `name` in the user's cache."""
    if chosen := os.environ.get(variable):
        return Path(chosen).expanduser()
    import pooch  # Slow to import, and `--help` comes through this module.

    return Path(pooch.os_cache("seisrepro")) / name


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` only if the block finishes."""
    path = _true_place(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary, waiting = _hidden_beside(path), _waiting.get()
    with ExitStack() as undo:
        undo.callback(temporary.unlink, missing_ok=True)
        yield temporary
        if waiting is not None and path in waiting:
            waiting[path] = temporary
            undo.pop_all()
        else:
            temporary.replace(path)


@contextmanager
def together(paths: Sequence[Path], force: bool) -> Iterator[None]:
    """Those of `paths` that the block writes through `atomic` appear at its end, all or none.

    Without `force`, none may exist by then.
    """
    waiting = {place: _hidden_beside(place) for place in map(_true_place, paths)}
    token, replaced = _waiting.set(waiting), []
    try:
        yield
        with ExitStack() as undo:
            for path in [path for path, temporary in waiting.items() if temporary.exists()]:
                if force and (path.is_file() or path.is_symlink()):
                    replaced.append(path.replace(_hidden_beside(path)))
                    undo.callback(replaced[-1].replace, path)
                else:
                    _claim(path)
                    undo.callback(path.unlink)
                waiting[path].replace(path)
            undo.pop_all()
    finally:
        _waiting.reset(token)
        for path in filter(os.path.lexists, [*waiting.values(), *replaced]):
            path.unlink()


def refuse_to_overwrite(inputs: Sequence[Path], outputs: Sequence[Path], force: bool) -> None:
    """Refuse to write over an input, over each other or, without `force`, over anything."""
    places = [Path(os.path.realpath(path)) for path in outputs]
    if len(set(places)) < len(places):
        raise UserError("two outputs have the same name; give each its own")
    sources = [source for path in inputs if (source := Path(os.path.realpath(path))).exists()]
    for path, place in zip(outputs, places, strict=True):
        if place.exists() and any(map(place.samefile, sources)):
            raise UserError(f"{path} is the input, which is never overwritten; choose another name")
        if place.exists() and not place.is_file():
            raise UserError(f"{path} is a folder or a device; name a file")
        if os.path.lexists(_true_place(path)) and not force:
            raise UserError(f"{path} exists; choose another name, or add --force to replace it")


def require_own_folder(
    folder: Path, is_own: Callable[[], bool], what: str, force: bool | None = None
) -> None:
    """Refuse a folder that holds anything but `what` the command made there before.

    `force` overrules that, and is None for a command that has no such flag.
    """
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file; give a folder as --out")
    with suppress(UserError, OSError):  # What cannot be read is not ours.
        if force or not any(folder.glob("[!.]*")) or is_own():
            return
    cure = "choose another --out" + ", or add --force" * (force is not None)
    raise UserError(f"{folder} holds files that are not {what}; {cure}")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files move into `folder` once the block has ended well."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as name:
        yield Path(name)
        for path in Path(name).iterdir():
            path.replace(folder / path.name)


def require_size(path: Path) -> None:
    """Refuse a pack or a .keras file that is too large, or would unpack so, before reading it."""
    size = unpacked = path.stat().st_size
    with (
        suppress(zipfile.BadZipFile, NotImplementedError, ValueError, OSError),
        zipfile.ZipFile(path) as archive,
    ):
        unpacked = sum(member.file_size for member in archive.infolist())
    if max(size, unpacked) > min(LARGEST_NETWORK, max(_LARGEST_RATIO * size, _ALWAYS_ALLOWED)):
        raise UserError(
            f"{path} holds {max(size, unpacked) / 1e9:,.1f} GB; the limit is "
            f"{LARGEST_NETWORK / 1e9:g} GB, and {_LARGEST_RATIO} times the file's size, so check "
            "that it is the right file"
        )


def _claim(path: Path) -> None:
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise UserError(f"{path} has appeared meanwhile; choose another name, or --force") from None


def _true_place(path: Path) -> Path:
    """Where it lies once its folders are made, even if they are spelt with `..` or links."""
    return Path(os.path.realpath(path.parent), path.name)


def _hidden_beside(path: Path) -> Path:
    # Keras, NumPy and Matplotlib choose their format by the suffix, so it stays last.
    return path.with_name(f".partial-{uuid.uuid4().hex}{path.suffix}")


def remove_partial_files(folder: Path) -> None:
    """Those that `atomic` leaves when its process is killed outright."""
    for path in filter(Path.is_file, folder.glob(".partial-*")):
        path.unlink(missing_ok=True)


def write_json(path: Path, content: dict[str, Any]) -> None:
    with atomic(path) as temporary:
        temporary.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        raise UserError(f"{path} does not exist; name a folder that train wrote") from None
    except ValueError as error:
        raise UserError(f"{path} is not valid JSON ({error}); restore it or train again") from None
    if not isinstance(content, dict):
        raise UserError(f"{path} is not a JSON object; restore it or train again")
    return content
