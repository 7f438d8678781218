"""What the sea floor's reflection and its first multiple say about a shot."""

from typing import NamedTuple

import numpy as np
from scipy import fft, optimize, signal

from shared.errors import UserError
from shared.modelling.acoustic import WATER_VELOCITY
from shared.modelling.moveout import OVERSAMPLING
from shared.modelling.wavelets import ricker_type_spectrum
from shared.signal.resampling import read_at, sample_times, stretched
from shared.signal.spectra import mean_frequency

FEWEST_TRACES = 8
_APERTURE, _NEAREST = 600.0, 150.0  # m beyond the first trace: to find the floor, and its pulse.
_STEEPEST = 0.26  # The sine of 15 degrees.


class Floor(NamedTuple):
    """`depth` (m) is under the source, and `slope` the dip's sine, downwards along the offsets.

    `pulse` is the reflection at `OVERSAMPLING`, centred `delay` seconds after the ray's time, at an
    angle of that `cosine`. `multiple` is the first multiple over it, and None beyond the record.
    `coda` is the energy in a second between the floor's multiples, over the pulse's.
    """

    depth: float
    slope: float
    near_offset: float
    pulse: np.ndarray
    delay: float
    cosine: float
    multiple: float | None
    coda: float


def find_floor(shot: np.ndarray, x: np.ndarray, dt: float, start: float, placed: bool) -> Floor:
    """`x` are rising offsets (m). Unless `placed` they lack the near offset, which is then found.

    Moveout cannot tell a near offset from a dip, so the floor is then taken to be flat.
    """
    count = max(np.sum(x - x[0] <= _APERTURE), FEWEST_TRACES)
    rows = np.unique(np.linspace(0, count - 1, 32).round().astype(int))
    shot, x, period = shot[rows], x[rows], 1 / mean_frequency(shot[count // 2 : count], dt)
    fine, step = signal.hilbert(stretched(shot, OVERSAMPLING)), dt / OVERSAMPLING
    times = sample_times(shot.shape[1], dt, start)
    arrival, sine = _strong_and_first(fine, x, times, period, placed)

    near = np.flatnonzero(x - x[0] <= _NEAREST)
    lags = step * np.arange(-round(1.6 * period / step), round(1.6 * period / step) + 1)

    def along(curve: np.ndarray, lags: np.ndarray) -> np.ndarray:
        return read_at(fine.real[near], (curve[near, None] + lags - start) / step).mean(axis=0)

    curve = _curve(arrival, sine, x - x[0])
    pulse = along(curve, lags)

    def with_delay(delay: float) -> tuple[float, Floor, float]:
        """The multiple's share of the pulse, the floor, and when that multiple first comes."""
        path = WATER_VELOCITY * (arrival - delay)
        first = x[0] if placed else max(sine * path, 0)
        image = np.sqrt(max(path**2 + first**2 - 2 * first * sine * path, 100))  # Of the source.
        slope = np.clip((sine * path - first) / image, -_STEEPEST, _STEEPEST)
        second, h = 2 * image * np.sqrt(1 - slope**2), x - x[0] + first
        late = first_multiple(image / 2, slope, h) + delay
        share = -np.vdot(along(late, lags), pulse) / np.vdot(pulse, pulse)
        cosines = [np.mean(z / np.hypot(z, h[near])) for z in (image, second)]
        ratio = share * (cosines[0] / cosines[1]) ** 2  # The ghosts weaken an oblique wave.
        seen = ratio if late[near[-1]] + period < times[-1] else None
        return share, Floor(image / 2, slope, first, pulse, delay, cosines[0], seen, 0), late[0]

    # A wavelet's delay comes once in the multiple's time, and the water's time twice.
    delays = np.arange(-period / 2, min(0.12 + period, 0.5 * arrival), step)
    _, floor, end = max(map(with_delay, delays), key=lambda trial: trial[0])
    if floor.multiple is None or floor.multiple < 0.02:
        _, floor, end = with_delay(0.0)
        floor = floor._replace(multiple=None)
    later = np.arange(lags[-1], max(times[-1] - arrival - period, 2 * lags[-1]), step)
    bounces = later / (end - arrival)
    between = (np.abs(bounces - bounces.round()) * (end - arrival) > lags[-1]) | (bounces < 0.5)
    power = along(curve, later) ** 2 * (1 + later / arrival)
    coda = np.mean(power[between | (later == later[0])]) / (np.sum(pulse**2) * step)
    return floor._replace(coda=float(coda))


def first_multiple(depth: float, slope: float, offsets: np.ndarray) -> np.ndarray:
    """Its times (s) over a plane floor, which is given as in `Floor`."""
    second = 4 * depth * np.sqrt(1 - slope**2)  # To the source's second image.
    return np.sqrt(second**2 + offsets**2 + 4 * second * offsets * slope) / WATER_VELOCITY


def fit_wavelet(
    floors: list[Floor], dt: float, tow: tuple[float, float]
) -> tuple[float, float, float, float]:
    """The peak (Hz), order, phase (degrees) and delay (s) that, with ghosts, make the pulses."""
    step, size = dt / OVERSAMPLING, 2 * max(len(x.pulse) for x in floors)
    f, guess = fft.rfftfreq(size, step), mean_frequency(floors[0].pulse, step)

    def misfit(values: np.ndarray) -> np.ndarray:
        peak, order, phase, shift = values
        errors = []
        for floor in floors:
            k, half = 2 * np.pi * f * floor.cosine / WATER_VELOCITY, len(floor.pulse) // 2
            ghosts = -np.sin(k * tow[0]) * np.sin(k * tow[1])
            spectrum = ricker_type_spectrum(f, peak * guess, order, phase) * ghosts
            spectrum *= np.exp(-2j * np.pi * f * (shift / guess + half * step))
            # The pulse's tail holds the first beds too.
            weights = np.interp(np.arange(len(floor.pulse)), (half, 2 * half), (1, 0))
            pair = fft.irfft(spectrum, size)[: len(floor.pulse)] * weights, floor.pulse * weights
            errors.append(np.subtract(*(x / np.linalg.norm(x) for x in pair)))
        return np.concatenate(errors)

    bounds = (0.25, 0.8, -7, -0.7), (2, 4, 7, 0.7)
    fits = (optimize.least_squares(misfit, (0.8, 2, x, 0), bounds=bounds) for x in (-2, 0, 2))
    peak, order, phase, shift = min(fits, key=lambda fit: fit.cost).x
    delay = np.median([x.delay for x in floors]) + shift / guess
    return peak * guess, order, (np.degrees(phase) + 180) % 360 - 180, delay


def _curve(arrival: np.ndarray | float, sine: np.ndarray | float, beyond: np.ndarray) -> np.ndarray:
    """A plane's reflection in water, from its time and its angle's sine at the first trace."""
    lag = beyond / WATER_VELOCITY
    return np.sqrt(arrival**2 + 2 * arrival * sine * lag + lag**2)


def _strong_and_first(
    fine: np.ndarray, x: np.ndarray, times: np.ndarray, period: float, placed: bool
) -> tuple[float, float]:
    """Of the events that curve as the sea floor must: its time and sine at the first trace."""
    step, beyond = (times[1] - times[0]) / OVERSAMPLING, (x - x[0])[:, None]
    direct = x[0] / WATER_VELOCITY if placed else 0
    arrivals = np.arange(max(times[0], direct + 1.5 * period), times[-1], period / 8)
    if len(arrivals) < 3:
        raise UserError("the record ends before a sea floor could reflect; check --dt and offsets")
    tilts = np.arange(-_STEEPEST, _STEEPEST, 0.01) if placed else np.arange(-0.1, 0.5, 0.01)
    sines = (direct / arrivals + tilts[:, None] * np.sqrt(1 - (direct / arrivals) ** 2)).clip(max=1)
    strengths = np.empty(sines.shape)
    for row, sine in zip(strengths, sines, strict=True):
        places = ((_curve(arrivals, sine, beyond) - times[0]) / step).round().astype(int)
        values = np.take_along_axis(fine, places.clip(0, fine.shape[1] - 1), axis=1)
        # The weaker half counts, since the direct wave and its bubble fade fast with offset.
        row[:] = np.minimum(*(np.abs(half.mean(axis=0)) for half in np.array_split(values, 2)))
    best = strengths.max(axis=0)
    peaks = signal.find_peaks(best, 0.35 * best.max(), distance=8)[0]
    first = peaks[0] if len(peaks) else best.argmax()
    return arrivals[first], sines[strengths[:, first].argmax(), first]
