"""One shot through a 2D acoustic earth of variable density.

The pressure p solves

    (1 / K) d2p/dt2 - div(grad(p) / rho) = w(t) delta(x - x_s) / rho_water,   K = rho v^2,

so in water a trace is the wavelet w convolved with the 2D Green's function. Time zero is the
wavelet's middle sample. Depth z is measured down from the top edge of the model.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal

from shared.errors import UserError, warn
from shared.spectra import highest_frequency

WATER_VELOCITY = 1500.0  # m/s
WATER_DENSITY = 1000.0  # kg/m3

# Largest stable v dt / h of the eighth-order staggered scheme: 1 / (sqrt(2) sum|c_k|).
_COURANT_LIMIT = 1 / (math.sqrt(2) * (1225 / 1024 + 245 / 3072 + 49 / 5120 + 5 / 7168))
_FEWEST_POINTS_PER_WAVELENGTH = 3.3  # The stencil's phase error reaches 1 % here.
_FEWEST_STEPS_PER_PERIOD = 24  # Keeps the phase error of time stepping under 0.3 %.


@dataclass(frozen=True, eq=False)
class Medium:
    """An earth model in square cells: `[i, j]` fills x from i h and z from j h, for one h.

    Attributes
    ----------
    velocity
        (nx, nz), m/s.
    density
        (nx, nz), kg/m3.
    spacing
        The cell size h, m.
    """

    velocity: np.ndarray
    density: np.ndarray
    spacing: float

    def __post_init__(self) -> None:
        if self.velocity.ndim != 2 or self.velocity.shape != self.density.shape:
            raise UserError(
                f"velocity {self.velocity.shape} and density {self.density.shape} "
                "must be 2D arrays of one shape"
            )
        for name, values in ("velocity", self.velocity), ("density", self.density):
            if not (np.isfinite(values) & (values > 0)).all():
                raise UserError(f"{name} must be positive and finite in every cell")


@dataclass(frozen=True, eq=False)
class Acquisition:
    """One source and what records it. Positions need not lie on the grid.

    Attributes
    ----------
    source
        (x, z), m.
    receivers
        (n, 2) of (x, z), m.
    wavelet
        Sampled at `dt`, with time zero at its middle sample.
    dt, samples, start
        The record: sample interval (s), length, and the time of its first sample (s).
    """

    source: tuple[float, float]
    receivers: np.ndarray
    wavelet: np.ndarray
    dt: float
    samples: int
    start: float = 0.0


def time_step(medium: Medium, acquisition: Acquisition) -> float:
    """The longest step (s) that is stable, accurate, and divides the sample interval."""
    stable = 0.95 * _COURANT_LIMIT * medium.spacing / float(medium.velocity.max())
    top = highest_frequency(acquisition.wavelet, acquisition.dt)
    accurate = 1 / (_FEWEST_STEPS_PER_PERIOD * top)
    return acquisition.dt / math.ceil(acquisition.dt / min(stable, accurate))


def check(medium: Medium, acquisition: Acquisition) -> None:
    """Refuse positions outside the model, and warn if the grid is too coarse for the wavelet."""
    size = np.array(medium.velocity.shape) * medium.spacing
    points = np.vstack([acquisition.source, acquisition.receivers])
    outside = points[~((points >= 0) & (points <= size)).all(axis=1)]
    if len(outside):
        raise UserError(
            f"a source or receiver at ({outside[0, 0]:g}, {outside[0, 1]:g}) m lies outside the "
            f"{size[0]:g} x {size[1]:g} m model; move it or enlarge the model"
        )
    top = highest_frequency(acquisition.wavelet, acquisition.dt)
    coarsest = float(medium.velocity.min()) / top / _FEWEST_POINTS_PER_WAVELENGTH
    if medium.spacing > coarsest:
        warn(
            f"a {medium.spacing:g} m grid is too coarse for waves up to {top:.0f} Hz, which will "
            f"disperse; use {math.floor(coarsest)} m or less, or a lower frequency"
        )


def simulate(
    medium: Medium,
    acquisition: Acquisition,
    *,
    free_surface: bool,
    remove_direct: bool = False,
) -> np.ndarray:
    """Model one shot gather of pressure, float32 (receivers, samples).

    Parameters
    ----------
    free_surface
        Pressure is zero at z = 0, which makes ghosts and surface multiples. Otherwise the top
        absorbs, as the sides and the bottom always do.
    remove_direct
        Subtract the same shot in a model filled with the material at the source.
    """
    check(medium, acquisition)
    step = time_step(medium, acquisition)
    gather = _record(medium, acquisition, step, free_surface)
    if remove_direct:
        gather -= _direct_arrival(medium, acquisition, step, free_surface)
    return gather


_direct_arrivals: dict[tuple[object, ...], np.ndarray] = {}


def _direct_arrival(
    medium: Medium, acquisition: Acquisition, step: float, free_surface: bool
) -> np.ndarray:
    """On the same grid and time step, so that the scheme's own errors cancel too."""
    shape = medium.velocity.shape
    i, j = (
        min(int(position / medium.spacing), cells - 1)
        for position, cells in zip(acquisition.source, shape, strict=True)
    )
    velocity, density = medium.velocity[i, j], medium.density[i, j]
    survey = tuple(np.asarray(value).tobytes() for value in vars(acquisition).values())
    key = (shape, medium.spacing, velocity, density, step, free_surface, survey)
    if key not in _direct_arrivals:
        if len(_direct_arrivals) >= 16:
            _direct_arrivals.clear()
        uniform = Medium(np.full(shape, velocity), np.full(shape, density), medium.spacing)
        _direct_arrivals[key] = _record(uniform, acquisition, step, free_surface)
    return _direct_arrivals[key]


def _record(
    medium: Medium, acquisition: Acquisition, step: float, free_surface: bool
) -> np.ndarray:
    from shared.modelling._propagator import propagate  # Devito is slow to import.

    substeps = round(acquisition.dt / step)
    # The clock starts on an output sample, early enough for the wavelet's first half.
    lead = (len(acquisition.wavelet) // 2) * acquisition.dt
    skipped = max(0, math.ceil((acquisition.start + lead) / acquisition.dt))
    steps = (skipped + acquisition.samples) * substeps
    times = acquisition.start - skipped * acquisition.dt + np.arange(steps) * step

    fine = signal.resample(acquisition.wavelet, len(acquisition.wavelet) * substeps)
    wavelet = np.interp(times, np.arange(len(fine)) * step - lead, fine, left=0, right=0)
    # The first-order system is driven by a volume rate, half a step after each pressure.
    volume_rate = np.cumsum(wavelet) * step / WATER_DENSITY
    record = propagate(medium, acquisition, volume_rate, step, free_surface)
    return record[:, skipped:].copy()
