"""What little the methods need to know of a shot's geometry."""

import math

import numpy as np

from jia_groundroll.recipe import Sampling


def along_the_line(offsets: np.ndarray | None, traces: int) -> tuple[np.ndarray, float | None]:
    """The order of the traces along the line, and their spacing if the offsets show it.

    Traces are sorted by signed offset, unless they already lie along one or several lines.
    """
    order = np.arange(traces)
    if offsets is None or not np.ptp(offsets):
        return order, None
    # A sort would interleave unsigned offsets, or several lines. Those seldom turn round.
    turns = np.diff(offsets)[1:] * np.diff(offsets)[:-1] < 0
    steps = np.abs(np.diff(offsets)), np.diff(np.sort(offsets))
    is_one_line = turns.any() and steps[1].min() > 0.5 * np.median(steps[0]) > 0  # But in parts.
    if turns.sum() > len(turns) / 4 or is_one_line:
        order = np.argsort(offsets, kind="stable")
    return order, float(np.median(np.abs(np.diff(offsets[order])))) or None


def usual_spacing(recipe: Sampling) -> float:
    """The median trace spacing (m) of the synthetic shots."""
    return math.sqrt(math.prod(recipe.spacing))


def apparent_velocities(distances: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Of a wave that goes straight from the source to each sample, in m/s."""
    return np.abs(distances)[:, None] / times.clip(0.01)
