"""Giving a baseline its best chance."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from shared._files import read_json, write_json
from shared._progress import tracked
from shared.errors import UserError
from shared.metrics import mse

_SETTINGS_FILE = "baselines.json"
_COUNTS = {
    "length": 1,
    "gap": 1,
    "window_samples": 8,
    "window_traces": 8,
    "rank": 1,
}  # Their least.
_MAY_BE_ZERO = "low", "traces", "samples", "slope", "delay", "gain", "sparsity"


def best_settings(
    method: Callable[..., np.ndarray],
    grid: Mapping[str, Sequence[Any]],
    inputs: np.ndarray,
    labels: np.ndarray,
    name: str = "a baseline",
) -> dict[str, Any]:
    """The keywords, from all combinations in `grid`, that bring `method(inputs)` nearest."""
    trials = tracked(combinations(grid), f"Tuning {name}", delay=2)
    return min(trials, key=lambda settings: mse(labels, method(inputs, **settings)))


def combinations(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]


def store_settings(folder: Path, tuned: dict[str, Any]) -> None:
    """Keep each baseline's keywords, by its name, in a run's folder."""
    write_json(folder / _SETTINGS_FILE, tuned)


def is_tuned(folder: Path) -> bool:
    """Whether a run's baselines are stored. They do not depend on how far it has trained."""
    return (folder / _SETTINGS_FILE).exists()


def tuned_names(folder: Path) -> list[str]:
    """A run from before a baseline was added lacks it."""
    return list(read_json(folder / _SETTINGS_FILE)) if is_tuned(folder) else []


def stored_settings(
    folder: Path, name: str, given: Mapping[str, float] | None = None
) -> dict[str, Any]:
    """Return a baseline's keywords as a run tuned them, but for those that the user has `given`."""
    if not (path := folder / _SETTINGS_FILE).exists():
        raise UserError(
            f"{folder} has no tuned baselines; repeat its train command, or use another run"
        )
    if name not in (tuned := read_json(path)):
        raise UserError(f"unknown method '{name}'; use network, {', '.join(tuned)}")
    found = tuned[name]
    for key, value in (given or {}).items():
        if key not in found:
            raise UserError(f"{name} has no setting '{key}'; use {', '.join(found)}")
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise UserError(f"{key} is {value!r}; give a number that is not negative")
        if key in _COUNTS and (value != int(value) or value < _COUNTS[key]):
            raise UserError(f"{key} is {value:g}; give a whole number, {_COUNTS[key]} or more")
        if value == 0 and key not in _MAY_BE_ZERO:
            raise UserError(f"{key} is 0; give a positive number")
        found[key] = int(value) if key in _COUNTS else float(value)
    return found
