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
from shared.modelling import _scheme
from shared.signal.spectra import highest_frequency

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
    ghosts: bool = False,
) -> np.ndarray:
    """Model one shot gather of pressure, float32 (receivers, samples).

    Parameters
    ----------
    free_surface
        Pressure is zero at z = 0, which makes ghosts and surface multiples. Otherwise the top
        absorbs, as the sides and the bottom always do.
    remove_direct
        Subtract the same shot in a model filled with the material at the source.
    ghosts
        Without the free surface, still make its ghosts, by mirror images of the source and the
        receivers. Only the surface multiples are then missing.
    """
    check(medium, acquisition)
    step = time_step(medium, acquisition)
    top = "free" if free_surface else "ghosts" if ghosts else "absorbing"
    gather = _record(medium, acquisition, step, top)
    if remove_direct:
        gather -= _direct_arrival(medium, acquisition, step, top)
    return gather


_direct_arrivals: dict[tuple[object, ...], np.ndarray] = {}


def _direct_arrival(medium: Medium, acquisition: Acquisition, step: float, top: str) -> np.ndarray:
    """On the same grid and time step, so that the scheme's own errors cancel too."""
    shape = medium.velocity.shape
    i, j = (
        min(int(position / medium.spacing), cells - 1)
        for position, cells in zip(acquisition.source, shape, strict=True)
    )
    velocity, density = medium.velocity[i, j], medium.density[i, j]
    survey = tuple(np.asarray(value).tobytes() for value in vars(acquisition).values())
    key = (shape, medium.spacing, velocity, density, step, top, survey)
    if (direct := _direct_arrivals.get(key)) is None:
        if len(_direct_arrivals) >= 16:
            _direct_arrivals.clear()
        uniform = Medium(np.full(shape, velocity), np.full(shape, density), medium.spacing)
        _direct_arrivals[key] = direct = _record(uniform, acquisition, step, top)
    return direct


def _record(medium: Medium, acquisition: Acquisition, step: float, top: str) -> np.ndarray:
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
    from shared.modelling._engine import propagate  # Numba is slow to import.

    record = propagate(_discretised(medium, acquisition, volume_rate, step, top))[:, skipped:]
    return np.subtract(*np.split(record, 2)) if top == "ghosts" else record.copy()


def _discretised(
    medium: Medium, acquisition: Acquisition, volume_rate: np.ndarray, step: float, top: str
) -> _scheme.Scheme:
    h, border, free = medium.spacing, _scheme.BORDER, top == "free"
    sources, receivers = np.array([acquisition.source], float), acquisition.receivers
    above = _scheme.MIRROR_CELLS if free else border
    if top == "ghosts":
        above += math.ceil(max(sources[0, 1], receivers[:, 1].max()) / h)
        receivers = np.vstack([receivers, receivers * (1, -1)])
    if top == "ghosts" or (free and sources[0, 1] < _scheme.SINC_RADIUS * h):
        sources = np.vstack([sources, sources * (1, -1)])

    def padded(cells: np.ndarray) -> np.ndarray:
        cells = np.pad(cells, ((0, 0), (above, 0)), "symmetric" if free else "edge")
        return np.pad(cells, ((border, border), (0, border)), "edge").astype(np.float64)

    velocity, corner = padded(medium.velocity), (border - 0.5, above - 0.5)
    return _scheme.Scheme(
        _scheme.coefficients(velocity, padded(medium.density), step / h, free),
        speed=velocity * step / h,
        sources=sources / h + corner,
        injected=np.outer(volume_rate / h, (1, -1)[: len(sources)]),
        receivers=receivers / h + corner,
        substeps=round(acquisition.dt / step),
        free_surface=free,
    )
