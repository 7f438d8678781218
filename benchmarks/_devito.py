"""The same scheme in Devito, as its equations are written. It checks and times our engine."""

from functools import lru_cache
from typing import Any

import devito
import numpy as np

from shared.modelling._scheme import MIRROR_CELLS, ORDER, SINC_RADIUS, Scheme


def propagate(scheme: Scheme) -> np.ndarray:
    """(receivers, samples) of pressure."""
    (steps, sources), receivers = scheme.injected.shape, len(scheme.receivers)
    operator, f = _operator(
        scheme.speed.shape, sources, receivers, steps, scheme.substeps, scheme.free_surface
    )
    for name, values in scheme.coefficients.items():
        f[name].data[:] = values
    for name in "p", "px", "vx", "vz", "receivers":
        f[name].data[:] = 0
    f["source"].coordinates.data[:] = scheme.sources
    f["source"].data[:] = scheme.injected
    f["receivers"].coordinates.data[:] = scheme.receivers

    with devito.switchconfig(log_level="ERROR"):
        operator.apply(time_m=0, time_M=steps - 1)
    return np.array(f["receivers"].data, dtype=np.float32).T


@lru_cache(maxsize=16)
def _operator(
    shape: tuple[int, int],
    source_count: int,
    receiver_count: int,
    steps: int,
    substeps: int,
    free_surface: bool,
) -> tuple[Any, dict[str, Any]]:
    """The compiled time loop and its arrays by name. Building one takes about a second."""
    grid = devito.Grid(shape=shape, extent=tuple(cells - 1.0 for cells in shape))
    x, z = grid.dimensions
    f: dict[str, Any] = {}
    for name in "p", "px", "vx", "vz":  # px is the part of p that flow along x makes.
        f[name] = devito.TimeFunction(
            name=name, grid=grid, space_order=ORDER, save=devito.Buffer(1)
        )
    for name in "stiffness", "buoyancy_x", "buoyancy_z":
        f[name] = devito.Function(name=name, grid=grid, space_order=ORDER)
    for axis, dimension, cells in zip("xz", (x, z), shape, strict=True):
        for name in f"keep_p{axis}", f"gain_p{axis}", f"keep_v{axis}", f"gain_v{axis}":
            f[name] = devito.Function(name=name, dimensions=(dimension,), shape=(cells,))

    sinc = {"grid": grid, "interpolation": "sinc", "r": SINC_RADIUS}
    sample = devito.ConditionalDimension("sample", parent=grid.time_dim, factor=substeps)
    f["source"] = devito.SparseTimeFunction(name="source", npoint=source_count, nt=steps, **sinc)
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
            devito.Eq(p[later, x, MIRROR_CELLS - 1 - k], -p[later, x, MIRROR_CELLS + k])
            for k in range(MIRROR_CELLS)
        ]
    with devito.switchconfig(log_level="ERROR"):
        return devito.Operator(equations, subs=grid.spacing_map, language="C"), f
