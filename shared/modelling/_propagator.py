"""The finite-difference scheme, in Devito.

Pressure and particle velocity on a staggered grid (Virieux 1986), eighth order in space and second
in time, with a split-field perfectly matched layer (Berenger 1994) and windowed-sinc sources and
receivers (Hicks 2002). Pressure sits at cell centres.
"""

import os
import shutil
from functools import lru_cache
from typing import Any

import devito
import numpy as np

from shared.errors import UserError
from shared.modelling.acoustic import Acquisition, Medium

_ORDER = 8
_SINC_RADIUS = 4
_ABSORBING_CELLS = 14
_BORDER = _ABSORBING_CELLS + _SINC_RADIUS  # A sinc at the model's edge stays out of the layer.
_MIRROR_CELLS = _ORDER  # Pressure reaches this far through the two derivatives of one step.


def propagate(
    medium: Medium,
    acquisition: Acquisition,
    volume_rate: np.ndarray,
    step: float,
    free_surface: bool,
) -> np.ndarray:
    """Inject `volume_rate`, one value a step, and return (receivers, samples) of pressure."""
    _require_compiler()
    h = medium.spacing
    top = _MIRROR_CELLS if free_surface else _BORDER

    def padded(cells: np.ndarray) -> np.ndarray:
        above = np.pad(cells, ((0, 0), (top, 0)), "symmetric" if free_surface else "edge")
        return np.pad(above, ((_BORDER, _BORDER), (0, _BORDER)), "edge").astype(np.float64)

    def in_cells(points: Any) -> np.ndarray:
        return np.atleast_2d(points) / h + (_BORDER - 0.5, top - 0.5)

    velocity, density = padded(medium.velocity), padded(medium.density)
    substeps = round(acquisition.dt / step)
    operator, f = _operator(
        velocity.shape, len(acquisition.receivers), len(volume_rate), substeps, free_surface
    )

    # The grid has unit spacing and time step: the real ones are folded into the coefficients.
    f["stiffness"].data[:] = density * velocity**2 * step / h
    courant = 0.5  # Near every run's, and fixed, so the direct arrival cancels exactly.
    for axis, name in enumerate("xz"):
        cells = velocity.shape[axis]
        neighbour = np.take(density, np.minimum(np.arange(cells) + 1, cells - 1), axis)
        f[f"buoyancy_{name}"].data[:] = 2 / (density + neighbour) * step / h
        for kind, shift in ("p", 0.0), ("v", 0.5):
            damping = courant * _damping(cells, shift, name == "x" or not free_surface)
            f[f"keep_{kind}{name}"].data[:] = (1 - damping / 2) / (1 + damping / 2)
            f[f"gain_{kind}{name}"].data[:] = 1 / (1 + damping / 2)
    for name in "p", "px", "vx", "vz", "receivers":
        f[name].data[:] = 0

    x, z = acquisition.source
    image = (x, -z) if free_surface and z < _SINC_RADIUS * h else None
    f["source"].coordinates.data[:] = in_cells([(x, z), image or (x, z)])
    f["source"].data[:] = np.outer(volume_rate / h, (1, -1 if image else 0))
    f["receivers"].coordinates.data[:] = in_cells(acquisition.receivers)

    with devito.switchconfig(log_level="ERROR"):
        operator.apply(time_m=0, time_M=len(volume_rate) - 1)
    return np.array(f["receivers"].data, dtype=np.float32).T


def _damping(cells: int, shift: float, both_ends: bool) -> np.ndarray:
    """Quadratic damping profile, in units of v / h, for a nominal reflection of 1e-5."""
    position = np.arange(cells) + shift
    depth = np.maximum(position - (cells - 1 - _ABSORBING_CELLS), 0)
    if both_ends:
        depth += np.maximum(_ABSORBING_CELLS - position, 0)
    return 1.5 * np.log(1e5) / _ABSORBING_CELLS * (depth / _ABSORBING_CELLS) ** 2


@lru_cache(maxsize=16)
def _operator(
    shape: tuple[int, int], receiver_count: int, steps: int, substeps: int, free_surface: bool
) -> tuple[Any, dict[str, Any]]:
    """The compiled time loop and its arrays by name. Building one takes about a second."""
    grid = devito.Grid(shape=shape, extent=tuple(cells - 1.0 for cells in shape))
    x, z = grid.dimensions
    f: dict[str, Any] = {}
    for name in "p", "px", "vx", "vz":  # px is the part of p that flow along x makes.
        f[name] = devito.TimeFunction(
            name=name, grid=grid, space_order=_ORDER, save=devito.Buffer(1)
        )
    for name in "stiffness", "buoyancy_x", "buoyancy_z":
        f[name] = devito.Function(name=name, grid=grid, space_order=_ORDER)
    for axis, dimension, cells in zip("xz", (x, z), shape, strict=True):
        for name in f"keep_p{axis}", f"gain_p{axis}", f"keep_v{axis}", f"gain_v{axis}":
            f[name] = devito.Function(name=name, dimensions=(dimension,), shape=(cells,))

    sinc = {"grid": grid, "interpolation": "sinc", "r": _SINC_RADIUS}
    sample = devito.ConditionalDimension("sample", parent=grid.time_dim, factor=substeps)
    f["source"] = devito.SparseTimeFunction(name="source", npoint=2, nt=steps, **sinc)
    f["receivers"] = devito.SparseTimeFunction(
        name="receivers", npoint=receiver_count, nt=steps // substeps, time_dim=sample, **sinc
    )

    def derivative(field: Any, dimension: Any, side: int) -> Any:
        along = getattr(field, f"d{dimension.name}")
        return along(x0={dimension: dimension + side * dimension.spacing / 2})

    p, px, vx, vz = f["p"], f["px"], f["vx"], f["vz"]
    new_vx = f["keep_vx"] * vx - f["gain_vx"] * f["buoyancy_x"] * derivative(p, x, +1)
    new_vz = f["keep_vz"] * vz - f["gain_vz"] * f["buoyancy_z"] * derivative(p, z, +1)
    new_px = f["keep_px"] * px - f["gain_px"] * f["stiffness"] * derivative(vx.forward, x, -1)
    new_pz = f["keep_pz"] * (p - px) - f["gain_pz"] * f["stiffness"] * derivative(vz.forward, z, -1)
    equations = [
        f["receivers"].interpolate(p),
        devito.Eq(vx.forward, new_vx),
        devito.Eq(vz.forward, new_vz),
        # Fields are updated in place, so pz is taken before px changes.
        devito.Eq(p.forward, new_pz),
        devito.Eq(px.forward, new_px),
        devito.Eq(p.forward, p.forward + px.forward),
        f["source"].inject(p.forward, f["stiffness"] * f["source"]),
    ]
    if free_surface:  # The method of images: pressure is odd about z = 0.
        later = grid.stepping_dim + 1
        equations += [
            devito.Eq(p[later, x, _MIRROR_CELLS - 1 - k], -p[later, x, _MIRROR_CELLS + k])
            for k in range(_MIRROR_CELLS)
        ]
    with devito.switchconfig(log_level="ERROR"):
        return devito.Operator(equations, subs=grid.spacing_map, language="C"), f


def _require_compiler() -> None:
    compiler = os.environ.get("CC") or devito.configuration["compiler"].cc
    if shutil.which(compiler.split()[0]) is None:
        raise UserError(
            f"wave modelling needs a C compiler and '{compiler}' was not found; install gcc or "
            "clang (Debian: apt install build-essential; macOS: xcode-select --install) or set CC"
        )
