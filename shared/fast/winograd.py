"""A convolution along one axis or two with fewer multiplications, after Toom, Cook and Winograd.

A stretch of samples and a kernel are polynomials. Their values at a few points are multiplied, and
the product is interpolated: 10 multiplications give six samples of a kernel of five, not 30, and
36 give 4 x 4 samples of a kernel of 3 x 3, not 144. Arrays are (batch, *axes, maps).
"""

from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np
from keras import ops

# By the number of axes. Infinity is one more point; further ones would lose digits.
_POINTS = {1: (0, 1, -1, 2, -2, 1 / 2, -1 / 2, 4 / 3, -3 / 4), 2: (0, 1, -1, 2, -1 / 2)}


class _Plan(NamedTuple):
    """Along each axis, `span` inputs give `step` outputs. The matrices take each to the points."""

    taps: int
    span: int
    step: int
    inputs: np.ndarray
    kernel: np.ndarray
    outputs: np.ndarray


def correlate(inputs: Any, kernel: Any) -> Any:
    """Return what `ops.conv` does with the padding "same", and give the same gradients."""

    @ops.custom_gradient
    def with_gradient(x: Any, taps: Any) -> Any:
        axes = tuple(range(len(taps.shape) - 2))
        plan = _plan(len(axes), taps.shape[0])

        def gradients(*given: Any, upstream: Any = None) -> Any:
            # Both are correlations with the slopes, reversed, and so share their transform.
            slopes = given[-1] if upstream is None else upstream
            back = _to_points(slopes, plan.inputs, plan.step, plan.span, plan.taps // 2)
            by_input = back @ ops.swapaxes(at_points(ops.flip(taps, axes)), 1, 2)
            pairs = ops.swapaxes(_to_points(x, plan.outputs, plan.step, plan.step, 0), 1, 2) @ back
            by_tap = plan.kernel.T @ ops.reshape(pairs, (len(plan.kernel), -1))
            return _from_points(by_input, plan, x), ops.flip(ops.reshape(by_tap, taps.shape), axes)

        return through(x, at_points(taps), plan.taps), gradients

    return with_gradient(inputs, 1 * kernel)  # A custom gradient takes no variable.


def through(inputs: Any, kernel_at_points: Any, taps: int) -> Any:
    """Correlate with a kernel of so many taps along each axis, which `at_points` has evaluated."""
    plan = _plan(len(inputs.shape) - 2, taps)
    tiles = _to_points(inputs, plan.inputs, plan.step, plan.span, (taps - 1) // 2)
    return _from_points(tiles @ kernel_at_points, plan, inputs)


def at_points(kernel: Any) -> Any:
    """Evaluate (*taps, maps in, maps out) at the points: (points, maps in, maps out)."""
    matrix = _plan(len(kernel.shape) - 2, kernel.shape[0]).kernel
    return ops.reshape(
        matrix @ ops.reshape(kernel, (matrix.shape[1], -1)), (-1, *kernel.shape[-2:])
    )


@cache
def _plan(axes: int, taps: int) -> _Plan:
    span = len(_POINTS[axes]) + 1
    step = span - taps + 1

    def powers(count: int) -> np.ndarray:
        return np.vstack([np.vander(_POINTS[axes], count, increasing=True), np.eye(count)[-1]])

    # A correlation is the adjoint of a product of polynomials, hence the transpose.
    along_one = np.linalg.inv(powers(span)).T, powers(taps), powers(step)
    return _Plan(taps, span, step, *(reduce(np.kron, [x] * axes).astype("f4") for x in along_one))


def _to_points(x: Any, matrix: np.ndarray, step: int, side: int, before: int) -> Any:
    """Cut tiles of `side` samples, `step` apart, and transform them: (points, tiles, maps)."""
    batch, *sizes, maps = ops.shape(x)
    corners, cells, padding = ops.arange(batch), ops.zeros(1, "int32"), []
    for size in sizes:
        count = -(-size // step)
        length = (count - 1) * step + side
        padding.append((before, length - size - before))
        corners = ops.reshape(length * corners[:, None] + step * ops.arange(count), [-1])
        cells = ops.reshape(length * cells[:, None] + ops.arange(side), [-1])
    rows = ops.reshape(ops.pad(x, [(0, 0), *padding, (0, 0)]), (-1, maps))
    tiles = ops.take(rows, cells[:, None] + corners, axis=0)
    return ops.reshape(matrix @ ops.reshape(tiles, (matrix.shape[1], -1)), (len(matrix), -1, maps))


def _from_points(products: Any, plan: _Plan, like: Any) -> Any:
    """Interpolate (points, tiles, maps), and lay the tiles out as the samples of `like` are."""
    (batch, *sizes, _), maps = ops.shape(like), products.shape[-1]
    rows = ops.reshape(plan.outputs.T @ ops.reshape(products, (len(plan.outputs), -1)), (-1, maps))
    tile, cell, tiles = ops.arange(batch), ops.zeros(1, "int32"), batch
    for size in sizes:
        count, samples = -(-size // plan.step), ops.arange(size)
        tile = count * tile[..., None] + samples // plan.step
        cell = plan.step * cell[..., None] + samples % plan.step
        tiles *= count
    return ops.take(rows, cell * tiles + tile, axis=0)
