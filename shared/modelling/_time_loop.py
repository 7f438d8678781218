"""The wave equation's steps in time, which Numba compiles.

A row is one x, with z contiguous. A sweep over the rows advances several time steps at once, each
a few rows behind the one before, so that a row is used many times while it is in the cache.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core.compiler import Compiler

from shared.modelling._scheme import MIRROR_CELLS, ORDER, SINC_RADIUS

REACH = ORDER // 2
"""Rows and cells that a derivative reaches. The grids have zeros that far all round."""

_C1, _C2, _C3, _C4 = map(np.float32, (1225 / 1024, -245 / 3072, 49 / 5120, -5 / 7168))
_LAG = ORDER - 1
# Ahead of a wave the pressure would fade into denormal numbers, which are very slow.
_FAINT, _ZERO = np.float32(1e-18), np.float32(0)


class _Disjoint(Compiler):
    """Promise that no two arrays overlap. Else each row's loops would first check every pair."""

    def define_pipelines(self) -> list[Any]:
        self.state.flags.noalias = True
        return super().define_pipelines()


# Numba vectorises only loops whose indices cannot be negative, since those would wrap around.
_unsigned = numba.uint64
_inlined = numba.njit(inline="always")  # A call would copy the whole grid's description.


class Grid(NamedTuple):
    """The fields and the material, each flat: rows of `stride` cells, one after the other.

    `px` is the part of `p` that flow along x makes. The absorbing layer damps a field by its `keep`
    and its change by a `gain`, which the buoyancies already hold.
    """

    p: np.ndarray
    px: np.ndarray
    vx: np.ndarray
    vz: np.ndarray
    stiffness: np.ndarray
    buoyancy_x: np.ndarray
    buoyancy_z: np.ndarray
    keep_px: np.ndarray
    gain_px: np.ndarray
    keep_vx: np.ndarray
    keep_pz: np.ndarray
    gain_pz: np.ndarray
    keep_vz: np.ndarray
    stride: int
    calm_from: int
    calm_to: int
    free_surface: bool


class Points(NamedTuple):
    """Sources or receivers, as entries that each touch a few cells of one row.

    A row's entries begin at its `row_start`. `values` is (times, points).
    """

    row_start: np.ndarray
    point: np.ndarray
    cell: np.ndarray
    weight: np.ndarray
    values: np.ndarray


@_inlined
def _derivative(f: np.ndarray, at: int, step: int) -> np.float32:
    """Differentiate half a cell after `at`, along the axis on which neighbours are `step` apart."""
    return (
        _C1 * (f[_unsigned(at + step)] - f[_unsigned(at)])
        + _C2 * (f[_unsigned(at + 2 * step)] - f[_unsigned(at - step)])
        + _C3 * (f[_unsigned(at + 3 * step)] - f[_unsigned(at - 2 * step)])
        + _C4 * (f[_unsigned(at + 4 * step)] - f[_unsigned(at - 3 * step)])
    )


@_inlined
def _flushed(pressure: np.float32) -> np.float32:
    return pressure if abs(pressure) > _FAINT else _ZERO


@_inlined
def _velocity(g: Grid, row: int, cells: int) -> None:
    """Newton's law: dv/dt = -grad(p) / density."""
    first, keep_x = (row + REACH) * g.stride, g.keep_vx[row]
    for j in range(cells):
        at = _unsigned(first + j)
        g.vx[at] = keep_x * g.vx[at] - g.buoyancy_x[at] * _derivative(g.p, first + j, g.stride)
    for j in range(cells):
        at, keep_z = _unsigned(first + j), g.keep_vz[_unsigned(j)]
        g.vz[at] = keep_z * g.vz[at] - g.buoyancy_z[at] * _derivative(g.p, first + j, 1)


@_inlined
def _pressure(g: Grid, row: int, start: int, stop: int) -> None:
    """Hooke's law: dp/dt = -stiffness div(v)."""
    first = (row + REACH) * g.stride
    for j in range(first + start, first + stop):
        flow = _derivative(g.vx, j - g.stride, g.stride) + _derivative(g.vz, j - 1, 1)
        g.p[_unsigned(j)] = _flushed(g.p[_unsigned(j)] - g.stiffness[_unsigned(j)] * flow)


@_inlined
def _absorbed_pressure(g: Grid, row: int, start: int, stop: int) -> None:
    """The same in the absorbing layer, where each direction's part is damped by itself."""
    first, keep_x, gain_x = (row + REACH) * g.stride, g.keep_px[row], g.gain_px[row]
    for j in range(start, stop):
        at, z = _unsigned(first + j), _unsigned(j)
        down = g.gain_pz[z] * _derivative(g.vz, first + j - 1, 1)
        g.p[at] = g.keep_pz[z] * (g.p[at] - g.px[at]) - g.stiffness[at] * down
    for j in range(start, stop):
        at = _unsigned(first + j)
        across = gain_x * _derivative(g.vx, first + j - g.stride, g.stride)
        px = _flushed(keep_x * g.px[at] - g.stiffness[at] * across)
        g.px[at], g.p[at] = px, _flushed(px + g.p[at])


@_inlined
def _pressure_row(g: Grid, row: int, cells: int) -> None:
    calm = g.gain_px[row] == 1 and g.calm_from < cells
    start, stop = (g.calm_from, min(g.calm_to, cells)) if calm else (0, 0)
    if start:
        _absorbed_pressure(g, row, 0, start)
    _pressure(g, row, start, stop)
    if stop < cells:
        _absorbed_pressure(g, row, stop, cells)


@_inlined
def _inject(g: Grid, row: int, sources: Points, step: int) -> None:
    first = (row + REACH) * g.stride
    for entry in range(sources.row_start[row], sources.row_start[row + 1]):
        rate = sources.values[step, sources.point[entry]]
        for tap in range(2 * SINC_RADIUS):
            at = first + sources.cell[entry] + tap
            g.p[at] += g.stiffness[at] * sources.weight[entry, tap] * rate


@_inlined
def _mirror(g: Grid, row: int) -> None:
    """The method of images: under a free surface, pressure is odd about z = 0."""
    surface = (row + REACH) * g.stride + MIRROR_CELLS
    for j in range(MIRROR_CELLS):
        g.p[_unsigned(surface - 1 - j)] = -g.p[_unsigned(surface + j)]


@_inlined
def _listen(g: Grid, row: int, receivers: Points, sample: int) -> None:
    first = (row + REACH) * g.stride
    for entry in range(receivers.row_start[row], receivers.row_start[row + 1]):
        heard, at = _ZERO, first + receivers.cell[entry]
        for tap in range(2 * SINC_RADIUS):
            heard += receivers.weight[entry, tap] * g.p[_unsigned(at + tap)]
        receivers.values[sample, receivers.point[entry]] += heard


# Nothing is allocated here, so the arrays' references need no counting (`_nrt`).
@numba.njit(
    cache=True, nogil=True, fastmath=True, error_model="numpy", _nrt=False, pipeline_class=_Disjoint
)
def run(
    g: Grid, sources: Points, receivers: Points, active: np.ndarray, depth: int, substeps: int
) -> None:
    """Fill the receivers' values, in sweeps of `depth` steps.

    `active` has each sweep's first row, the row after its last, and how many cells of a row to do.
    """
    steps = len(sources.values)
    for sweep in range(len(active)):
        first, last, cells = active[sweep, 0], active[sweep, 1], active[sweep, 2]
        for lead in range(first, last + _LAG * depth):
            for behind in range(min(depth, steps - sweep * depth)):
                row, step = lead - _LAG * behind, sweep * depth + behind
                if first <= row < last:
                    _velocity(g, row, cells)
                row -= REACH - 1  # The last row whose velocities are all known.
                if first <= row < last:
                    _pressure_row(g, row, cells)
                    _inject(g, row, sources, step)
                    if g.free_surface:
                        _mirror(g, row)
                    if (step + 1) % substeps == 0 and step + 1 < steps:
                        _listen(g, row, receivers, (step + 1) // substeps)
