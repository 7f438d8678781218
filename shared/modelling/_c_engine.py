"""The fast engine: _kernel.c, compiled for this processor when it is first needed."""

import ctypes
import threading
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from shared.modelling._compiling import compiled
from shared.modelling._scheme import SINC_RADIUS, Scheme

_LANES = 16  # Floats in a cache line. Rows start on one.
_HALO = 4
_KAISER = 4.14  # Hicks (2002), table 1, for a radius of 4.
_CACHE_BYTES = 700_000  # What a sweep may keep in use: most of a core's second-level cache.
_MARGIN = 28  # Cells beyond the fastest wave, for the stencil's faint forerunners.
_FIELDS = "p", "px", "vx", "vz"
_MATERIAL = "stiffness", "buoyancy_x", "buoyancy_z"
_LAYER = [f"{a}_{b}{axis}" for axis in "xz" for b in "pv" for a in ("keep", "gain")]
_SIZES = "stride", "steps", "substeps", "depth", "free_surface", "calm_from", "calm_to"
_compiling = threading.Lock()


class _Points(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_void_p) for name in ("row_start", "point", "cell", "weight", "values")),
        ("count", ctypes.c_ssize_t),
    ]


class _Shot(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_void_p) for name in (*_FIELDS, *_MATERIAL, *_LAYER, "active")),
        *((name, ctypes.c_ssize_t) for name in _SIZES),
        *((name, _Points) for name in ("sources", "receivers")),
    ]


def propagate(scheme: Scheme) -> np.ndarray:
    """(receivers, samples) of pressure. Other threads can run meanwhile."""
    with _compiling:
        library = _library()
    (nx, nz), steps, given = scheme.speed.shape, len(scheme.injected), scheme.coefficients
    cells = _rounded_up(nz)
    stride = (cells + _LANES) // _LANES | 1  # An odd number of lines spreads rows over the cache.
    stride *= _LANES
    arrays = {name: _grid(nx, stride, given.get(name)) for name in (*_FIELDS, *_MATERIAL)}
    arrays |= {name: np.pad(given[name], (0, _LANES)).astype(np.float32) for name in _LAYER}
    depth = int(np.clip(_CACHE_BYTES // (7 * 6 * 4 * stride), 1, 8))
    arrays["active"] = _active(scheme, depth)
    calm = np.flatnonzero(given["gain_pz"] == 1)
    calm_from = _rounded_up(calm[0])
    calm_to = max((calm[-1] + 1) // _LANES * _LANES, calm_from)

    record = np.zeros((steps // scheme.substeps, len(scheme.receivers)), np.float32)
    sources = [*_taps(scheme.sources, nx), np.ascontiguousarray(scheme.injected, np.float32)]
    receivers = [*_taps(scheme.receivers, nx), record]
    shot = _Shot(
        *(array.ctypes.data for array in arrays.values()),
        *(stride, steps, scheme.substeps, depth, scheme.free_surface, calm_from, calm_to),
        *(_Points(*(a.ctypes.data for a in x), x[-1].shape[1]) for x in (sources, receivers)),
    )
    library.propagate(ctypes.byref(shot))
    return record.T


def _rounded_up(cells: Any) -> Any:
    return cells + -cells % _LANES


def _grid(nx: int, stride: int, values: np.ndarray | None) -> np.ndarray:
    """(nx, stride), aligned, with zeros all round for the stencil to reach into."""
    memory = np.zeros((nx + 2 * _HALO + 2) * stride, np.float32)
    first = -memory.ctypes.data // 4 % _LANES + _HALO * stride
    grid = memory[first : first + nx * stride].reshape(nx, stride)
    if values is not None:
        grid[:, : values.shape[1]] = values
    return grid


def _taps(points: np.ndarray, nx: int) -> list[np.ndarray]:
    """Each point's windowed sinc as the kernel's entries, sorted by row."""
    cells = np.floor(points).astype(int)[..., None] + np.arange(1 - SINC_RADIUS, 1 + SINC_RADIUS)
    lag = cells - points[..., None]
    window = special.i0(_KAISER * np.sqrt(1 - (lag / SINC_RADIUS) ** 2)) / special.i0(_KAISER)
    across, down = np.moveaxis(np.sinc(lag) * window, 1, 0)
    order = np.argsort(cells[:, 0].ravel(), kind="stable")
    point = order // (2 * SINC_RADIUS)
    row_start = np.searchsorted(cells[:, 0].ravel()[order], np.arange(nx + 1))
    weight = across.ravel()[order, None] * down[point]
    return [
        *(x.astype(np.intc) for x in (row_start, point, cells[point, 1, 0])),
        weight.astype("f4"),
    ]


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
    return np.column_stack([*bounds[0], _rounded_up(bounds[1][1])]).astype(np.intc)


@cache
def _library() -> ctypes.CDLL:
    return compiled(Path(__file__).with_name("_kernel.c"), "wave modelling")
