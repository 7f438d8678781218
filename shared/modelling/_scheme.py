"""The finite-difference scheme's coefficients, which `_time_loop` then steps through time.

Pressure and particle velocity on a staggered grid (Virieux 1986), eighth order in space and second
in time, with a split-field perfectly matched layer (Berenger 1994) and windowed-sinc sources and
receivers (Hicks 2002). Pressure sits at cell centres.
"""

from dataclasses import dataclass

import numpy as np

ORDER = 8
SINC_RADIUS = 4
ABSORBING_CELLS = 14
BORDER = ABSORBING_CELLS + SINC_RADIUS  # A sinc at the model's edge stays out of the layer.
MIRROR_CELLS = ORDER  # Pressure reaches this far through the two derivatives of one step.


@dataclass(frozen=True, eq=False)
class Scheme:
    """One shot on a grid of unit spacing and time step. The real ones are in the coefficients.

    Attributes
    ----------
    coefficients
        By name: (nx, nz) for the material, and one axis for each factor of the absorbing layer.
    speed
        (nx, nz), in cells a step.
    sources, receivers
        (n, 2), in cells.
    injected
        (steps, sources).
    """

    coefficients: dict[str, np.ndarray]
    speed: np.ndarray
    sources: np.ndarray
    injected: np.ndarray
    receivers: np.ndarray
    substeps: int
    free_surface: bool


def coefficients(
    velocity: np.ndarray, density: np.ndarray, step_over_spacing: float, free_surface: bool
) -> dict[str, np.ndarray]:
    """`Scheme.coefficients`, for a model that already has its borders."""
    found = {"stiffness": density * velocity**2 * step_over_spacing}
    courant = 0.5  # Near every run's, and fixed, so the direct arrival cancels exactly.
    for axis, name in enumerate("xz"):
        cells = velocity.shape[axis]
        neighbour = np.take(density, np.minimum(np.arange(cells) + 1, cells - 1), axis)
        found[f"buoyancy_{name}"] = 2 / (density + neighbour) * step_over_spacing
        for kind, shift in ("p", 0.0), ("v", 0.5):
            damping = courant * _damping(cells, shift, name == "x" or not free_surface)
            found[f"keep_{kind}{name}"] = (1 - damping / 2) / (1 + damping / 2)
            found[f"gain_{kind}{name}"] = 1 / (1 + damping / 2)
    return found


def _damping(cells: int, shift: float, both_ends: bool) -> np.ndarray:
    """Quadratic damping profile, in units of v / h, for a nominal reflection of 1e-5."""
    position = np.arange(cells) + shift
    depth = np.maximum(position - (cells - 1 - ABSORBING_CELLS), 0)
    if both_ends:
        depth += np.maximum(ABSORBING_CELLS - position, 0)
    return 1.5 * np.log(1e5) / ABSORBING_CELLS * (depth / ABSORBING_CELLS) ** 2
