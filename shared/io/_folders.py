"""A folder of patches or gathers, one to a file, as one cube."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from shared.errors import UserError
from shared.io._arrays import HeldFile
from shared.io._suffixes import suffix_of
from shared.io.trace_file import MOST_AT_ONCE, TraceFile


def open_folder(folder: Path, open_one: Callable[[Path], TraceFile]) -> HeldFile:
    """Stack the files that have the folder's commonest suffix, in the order of their numbers."""
    paths = [path for path in folder.glob("[!.]*") if path.is_file()]
    if not paths:
        raise UserError(f"{folder} is a folder with no files; name a file, or a folder of patches")
    ((suffix, _),) = Counter(map(suffix_of, paths)).most_common(1)
    paths = sorted((path for path in paths if suffix_of(path) == suffix), key=_in_natural_order)
    first, parts = open_one(paths[0]), []
    if len(paths) * first.traces * first.samples > MOST_AT_ONCE:
        raise UserError(f"{folder} is held whole, and the limit is {MOST_AT_ONCE:,} samples")
    for file in (first, *map(open_one, paths[1:])):
        if (file.shape, file.dt) != (first.shape, first.dt):
            raise UserError(
                f"{file.path} has another shape or interval than {first.path}; give patches alike"
            )
        parts.append(file.read().data.reshape(-1, *(1, *file.shape)[-2:]))
    opened = HeldFile(folder, "npy", np.concatenate(parts), None)
    opened.dt, opened.start, opened.sources = first.dt, float(np.min(first.start)), paths
    opened.time_axis = 1 if first.time_axis is not None or not first.is_array else None
    return opened


def numbers_in(path: Path) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", path.stem)]


def _in_natural_order(path: Path) -> list[str | int]:
    return [int(x) if i % 2 else x for i, x in enumerate(re.split(r"(\d+)", path.name))]
