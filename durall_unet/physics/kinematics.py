"""When primaries and multiples arrive, and where NMO puts them ('Training data set')."""

from dataclasses import dataclass

import numpy as np

from durall_unet.recipe import PaperRecipe
from shared.classical.nmo import hyperbola
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.moveout import incidence_sine, rms_velocity

DT = 0.004
"""Seconds. Any other interval would give the same gathers at other velocities."""

_SPARE = 260  # Samples of zero-offset time on each side of the gather, for events that move in.


@dataclass(frozen=True, eq=False)
class Survey:
    """One gather's offsets (m) and velocities (m/s). `times` (s) reach beyond its `window`.

    `nmo_times` is (offsets, times): where NMO correction reads each recorded trace.
    """

    offsets: np.ndarray
    times: np.ndarray
    window: slice
    interval: np.ndarray
    rms: np.ndarray
    nmo_times: np.ndarray

    def at(self, t0: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Values along `times`, read at `t0`."""
        return np.interp(t0, self.times, values)

    def sines(self, t0: np.ndarray) -> np.ndarray:
        """Of the angles of incidence, as (offsets, events)."""
        return incidence_sine(t0, self.offsets, self.at(t0, self.rms), self.at(t0, self.interval))

    def corrected(self, arrivals: np.ndarray) -> np.ndarray:
        """The samples of the gather to which NMO moves (offsets, events) arrival times."""
        samples = np.arange(len(self.times)) - self.window.start
        rising = np.maximum.accumulate(self.nmo_times, axis=1)
        return np.array(
            [np.interp(t, nmo, samples) for t, nmo in zip(arrivals, rising, strict=True)]
        )

    @property
    def stretch_mute(self) -> np.ndarray:
        """Where NMO more than doubles a wavelet's length."""
        return np.gradient(self.nmo_times[:, self.window], DT, axis=1) < 0.5


def draw_survey(traces: int, samples: int, recipe: PaperRecipe, rng: np.random.Generator) -> Survey:
    """A linear interval velocity, and NMO with a perturbation of it that changes with time."""
    first = int(rng.integers(_SPARE + 140, 1300))
    times = DT * np.arange(first + samples + _SPARE)
    interval = rng.uniform(1500, 2300) + rng.uniform(0, 500) * times
    rms, middle = rms_velocity(interval), first + samples // 2

    # `incidence_sine`, solved for the offset.
    sine = np.sin(np.radians(rng.uniform(*recipe.largest_angle))) * rms[middle] / interval[middle]
    largest = rms[middle] * times[middle] * sine / np.sqrt(1 - sine**2)
    offsets = largest * np.linspace(rng.uniform(0, 0.12), 1, traces)

    def nmo_velocity(size: float) -> np.ndarray:
        return rms_velocity(interval * (1 + size * perturbation))

    # Moveout is nearly linear in the perturbation, so a small one tells what size is allowed.
    perturbation = smooth_noise(len(times), 60, rng) + rng.normal(-0.1, 0.2)
    true, trial = (hyperbola(times, offsets[-1:], v)[0] for v in (rms, nmo_velocity(1e-3)))
    moveout = ((true - trial) / np.gradient(true).clip(DT / 2))[first : first + samples]
    up, down = np.multiply(recipe.primary_moveout, rng.random(2) ** (2, 1))
    size = 1e-3 * min(up / min(moveout.min(), -1e-9), down / max(moveout.max(), 1e-9), 150)

    kept, window = slice(first - _SPARE, None), slice(_SPARE, _SPARE + samples)
    nmo_times = hyperbola(times[kept], offsets, nmo_velocity(size)[kept])
    return Survey(offsets, times[kept], window, interval[kept], rms[kept], nmo_times)


def primary_times(
    survey: Survey, t0: np.ndarray, recipe: PaperRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Hyperbolas at the RMS velocity, as (offsets, events), a little bent as in real rocks."""
    x = (survey.offsets / survey.offsets[-1])[:, None]
    local = survey.at(t0, smooth_noise(len(survey.times), 50, rng))
    hockey_stick = -rng.uniform(0, 12) * (rng.random() < 0.25) * x**4  # Anisotropy.
    bends = rng.uniform(0, 1.2) * local * x**2 + hockey_stick + _wobble(len(x), 0.5, rng)
    exact = hyperbola(t0, survey.offsets, survey.at(t0, survey.rms))
    return exact + recipe.irregularity * DT * bends


def multiple_velocity(survey: Survey, t0: np.ndarray, moveout: np.ndarray) -> np.ndarray:
    """The velocity at which NMO leaves an event with `moveout` samples at the largest offset."""
    far = survey.at(t0 + moveout * DT, survey.nmo_times[-1])
    return survey.offsets[-1] / np.sqrt(far**2 - t0**2)


def multiple_times(
    survey: Survey, t0: np.ndarray, scatter: float, recipe: PaperRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Slower hyperbolas for one family of multiples, whose moveouts differ by `scatter`."""
    trend = rng.uniform(-0.4, 0.4) * (t0 - survey.times.mean())
    moveout = log_uniform(recipe.multiple_moveout, rng) * np.exp(rng.normal(trend, scatter))
    moveout = moveout.clip(*recipe.multiple_moveout)
    x = (survey.offsets / survey.offsets[-1])[:, None]
    # A dipping or rough sea floor shifts the apex, or straightens the curve.
    skew = rng.uniform(-0.5, 0.5) * (rng.random() < 0.3) * moveout * (x**2 - x)
    exact = hyperbola(t0, survey.offsets, multiple_velocity(survey, t0, moveout))
    return exact + recipe.irregularity * DT * (skew + _wobble(len(x), 1.0, rng))


def _wobble(traces: int, most: float, rng: np.random.Generator) -> np.ndarray:
    return rng.uniform(0, most) * smooth_noise(traces, traces / 3, rng)[:, None]
