"""Giving a baseline its best chance."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from shared.metrics import mse


def best_settings(
    method: Callable[..., np.ndarray],
    grid: Mapping[str, Sequence[Any]],
    inputs: np.ndarray,
    labels: np.ndarray,
) -> dict[str, Any]:
    """The keywords, from all combinations in `grid`, that bring `method(inputs)` nearest."""
    tries = (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))
    return min(tries, key=lambda settings: mse(labels, method(inputs, **settings)))
