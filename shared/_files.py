"""Where files are kept, and how to write one without ever leaving half of it."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from shared.errors import UserError


def user_folder(variable: str, name: str) -> Path:
    """The folder that an environment variable names, or else `name` in the user's cache."""
    if chosen := os.environ.get(variable):
        return Path(chosen).expanduser()
    import pooch  # Slow to import, and `--help` comes through this module.

    return Path(pooch.os_cache("seisrepro")) / name


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` only if the block finishes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # Keras, NumPy and Matplotlib choose their format by the suffix, so it stays last.
    temporary = path.with_name(f".partial-{uuid.uuid4().hex}{path.suffix}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def remove_partial_files(folder: Path) -> None:
    """Those that `atomic` leaves when its process is killed outright."""
    for path in folder.glob(".partial-*"):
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
