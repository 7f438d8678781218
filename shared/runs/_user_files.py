"""A run knows a user's files by what they hold, so it follows them when they move."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path


def digests(files: Mapping[str, str]) -> dict[str, str]:
    """The SHA-256 of each file, by its role."""
    return {role: sha256(Path(path)) for role, path in files.items()}


def sha256(path: Path) -> str:
    """Hash a file, or the files in a folder. One is read again only if it has changed."""
    if path.is_dir():
        each = (sha256(x) for x in sorted(path.glob("[!.]*")) if x.is_file())
        return hashlib.sha256("".join(each).encode()).hexdigest()
    stat = path.stat()
    return _sha256(path.resolve(), stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


def holds(path: Path, digest: str | None) -> bool:
    return path.exists() and sha256(path) == digest


def found_again(files: Mapping[str, str], wanted: Mapping[str, str], near: Path) -> dict[str, str]:
    """The files, with each that is gone looked for above `near` and the working folder.

    That finds data which moved together with their run, under the last parts of their old path.
    """
    found = dict(files)
    roots = [*near.resolve().parents, Path.cwd(), *Path.cwd().parents]
    for role, old in files.items():
        if not Path(old).exists():
            parts = Path(old).parts
            places = (x.joinpath(*parts[-n:]) for n in range(1, len(parts)) for x in roots)
            found[role] = next((str(x) for x in places if holds(x, wanted.get(role))), old)
    return found


def same_start(asked: str | None, stored: str | None) -> bool:
    """Whether two values of `--from` can name one run: they are equal, or the older has moved."""
    if asked is None or stored is None or asked == stored:
        return asked == stored
    return Path(asked).name == Path(stored).name and not Path(stored).exists()


@cache
def _sha256(path: Path, *_: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
