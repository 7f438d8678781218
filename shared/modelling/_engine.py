"""One shot's scheme, laid out in memory for `_time_loop`."""

from typing import Any

import numpy as np
from scipy import special

from shared.modelling import _time_loop
from shared.modelling._scheme import SINC_RADIUS, Scheme
from shared.modelling._time_loop import REACH, Grid, Points

_LANES = 16  # Floats in a cache line. Rows start on one.
_PAGE = 1024  # Floats.
_KAISER = 4.14  # Hicks (2002), table 1, for a radius of 4.
_CACHE_BYTES = 700_000  # What a sweep may keep in use: most of a core's second-level cache.
_MARGIN = 28  # Cells beyond the fastest wave, for the stencil's faint forerunners.


def propagate(scheme: Scheme) -> np.ndarray:
    """Return the pressure as (receivers, samples). Other threads can run meanwhile."""
    grid, rows = _grid(scheme), len(scheme.speed)
    depth = int(np.clip(_CACHE_BYTES // (7 * 6 * 4 * grid.stride), 1, 8))
    # What the loop takes for too faint to matter is then so, whatever the wavelet's scale.
    scale = np.abs(scheme.injected).max() * scheme.coefficients["stiffness"].min() or 1.0
    record = np.zeros((len(scheme.injected) // scheme.substeps, len(scheme.receivers)), "f4")
    sources = _points(scheme.sources, rows, (scheme.injected / scale).astype("f4"))
    receivers = _points(scheme.receivers, rows, record)
    _time_loop.run(grid, sources, receivers, _active(scheme, depth), depth, scheme.substeps)
    return record.T * np.float32(scale)


def _grid(scheme: Scheme) -> Grid:
    given, (rows, cells) = scheme.coefficients, scheme.speed.shape
    lines = _rounded_up(cells) // _LANES + 1 | 1  # An odd number spreads rows over the cache.
    at_rest, stride = np.zeros((rows, 0)), lines * _LANES
    material = (
        given["stiffness"],
        given["buoyancy_x"] * given["gain_vx"][:, None],
        given["buoyancy_z"] * given["gain_vz"],
    )
    layer = "keep_px", "gain_px", "keep_vx", "keep_pz", "gain_pz", "keep_vz"
    calm = np.flatnonzero(given["gain_pz"] == 1)
    calm_from = int(_rounded_up(calm[0]))
    calm_to = max(int(calm[-1] + 1) // _LANES * _LANES, calm_from)
    arrays = [_flat(x, stride, n) for n, x in enumerate((*[at_rest] * 4, *material))]
    arrays += [np.pad(given[name], (0, _LANES)).astype("f4") for name in layer]
    return Grid._make([*arrays, stride, calm_from, calm_to, scheme.free_surface])


def _rounded_up(cells: Any) -> Any:
    return cells + -cells % _LANES


def _flat(values: np.ndarray, stride: int, number: int) -> np.ndarray:
    """Put (rows, cells) on cache lines, with zeros all round for the stencil to reach into.

    Each `number` starts elsewhere in its page, or a load would wait for a store to another array.
    """
    size = (len(values) + 2 * REACH + 1) * stride
    memory = np.zeros(size + _PAGE, np.float32)
    flat = memory[(9 * _LANES * number - memory.ctypes.data // 4) % _PAGE :][:size]
    flat.reshape(-1, stride)[REACH : REACH + len(values), : values.shape[1]] = values
    return flat


def _points(points: np.ndarray, rows: int, values: np.ndarray) -> Points:
    """Spread each point over the cells around it by a windowed sinc, and sort those by row."""
    cells = np.floor(points).astype(int)[..., None] + np.arange(1 - SINC_RADIUS, 1 + SINC_RADIUS)
    lag = cells - points[..., None]
    window = special.i0(_KAISER * np.sqrt(1 - (lag / SINC_RADIUS) ** 2)) / special.i0(_KAISER)
    across, down = np.moveaxis(np.sinc(lag) * window, 1, 0)
    order = np.argsort(cells[:, 0].ravel(), kind="stable")
    point = order // (2 * SINC_RADIUS)
    row_start = np.searchsorted(cells[:, 0].ravel()[order], np.arange(rows + 1))
    weight = across.ravel()[order, None] * down[point]
    return Points(row_start, point, cells[point, 1, 0], weight.astype("f4"), values)


def _active(scheme: Scheme, depth: int) -> np.ndarray:
    """For each sweep, the part of the grid that a wave has reached and can still report from."""
    steps, bounds = len(scheme.injected), []
    now = np.arange(0, steps, depth)[:, None]
    for axis in 0, 1:
        fastest = scheme.speed.max(axis=1 - axis)
        clock = np.cumsum(1 / fastest)  # No wave crosses these rows, or depths, in fewer steps.

        def steps_from(points: np.ndarray, axis: int = axis, clock: np.ndarray = clock) -> Any:
            ends = np.array([points[:, axis].min() - _MARGIN, points[:, axis].max() + _MARGIN])
            low, high = clock[ends.astype(int).clip(0, len(clock) - 1)]
            return np.maximum(low - clock, clock - high)

        live = (steps_from(scheme.sources) <= now + depth) & (
            steps_from(scheme.receivers) <= steps - now
        )
        first, last = live.argmax(axis=1), len(clock) - live[:, ::-1].argmax(axis=1)
        bounds.append(((first - _MARGIN).clip(0), (last + _MARGIN).clip(max=len(clock))))
    return np.column_stack([*bounds[0], _rounded_up(bounds[1][1])])
