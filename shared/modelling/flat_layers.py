"""Marine shots over flat acoustic beds, by the reflectivity method (Fuchs and Müller 1971).

A plane wave of horizontal wavenumber k goes down as exp(-g z), with g^2 = k^2 - (w / v)^2. The beds
send back R(k, w), and a sum over k makes the traces. Frequencies are a little complex, which damps
what would wrap around the record (Bouchon 2003).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from shared.modelling.acoustic import WATER_DENSITY, WATER_VELOCITY
from shared.signal.resampling import sample_times

_WRAPPED = 0.02  # What is left of an arrival that wraps around.
_FASTEST = 3200.0  # m/s. Head waves up to this fast do not come in from the source's copies.
_AT_ONCE = 2**14  # Plane waves. So few stay in the processor's cache.


class Bed(NamedTuple):
    """In m/s, kg/m3 and m. A lower `quality` Q absorbs more."""

    velocity: float
    density: float
    thickness: float
    quality: float = np.inf


class Response(NamedTuple):
    """For each plane wave: R at the top of a bed, from within, and that bed's g / density."""

    reflection: np.ndarray
    admittance: np.ndarray


class PlaneWaves:
    """All that make up a record of `samples` from `start`, at offsets up to `reach` metres."""

    def __init__(self, dt: float, samples: int, start: float, reach: float) -> None:
        self._times = sample_times(samples, dt, start)
        self._length = fft.next_fast_len(round(1.15 * max(self._times[-1] / dt, samples)) + 16)
        self._damping = -np.log(_WRAPPED) / (self._length * dt)
        self.omega = 2 * np.pi * fft.rfftfreq(self._length, dt) - 1j * self._damping
        self._step = 2 * np.pi / (reach + _FASTEST * self._times[-1])
        highest = 1.1 * self.omega.real / WATER_VELOCITY + 0.012  # The rest die out in the water.
        self._k = self._step * (np.arange(highest[-1] // self._step) + 0.5)
        self._used = self._k < highest[:, None]
        rows, columns = np.nonzero(self._used)
        self._squares = (self._k[columns] ** 2).astype("f4"), (self.omega[rows] ** 2).astype("c8")
        self._water = self._vertical(Bed(WATER_VELOCITY, WATER_DENSITY, 0))

    def under(self, beds: Iterable[Bed], below: Response | None = None) -> Response:
        """The response of `beds`, given from the top down, on `below` or else endlessly thick."""
        upwards, count = list(beds)[::-1], len(self._water)
        if below is None and not upwards:
            raise ValueError("there must be a bed under the water")
        parts = (slice(first, first + _AT_ONCE) for first in range(0, count, _AT_ONCE))
        found = (self._climbed(upwards, below, part) for part in parts)
        return Response(*map(np.concatenate, zip(*found, strict=True)))

    def summation(self, offsets: np.ndarray, point_source: bool) -> np.ndarray:
        """(wavenumbers, offsets): what turns plane waves into those of a point or a line source."""
        kx = np.outer(self._k, offsets)
        shapes = special.j0(kx) * self._k[:, None] / 2 if point_source else np.cos(kx)
        return (shapes * self._step / np.pi).astype(np.complex64)

    def shot(
        self, rock: Response, depth: float, tow: tuple[float, float], summation: np.ndarray
    ) -> np.ndarray:
        """(2, offsets, frequencies): with the free surface and without, but no direct arrival.

        `tow` is the depths of the source and the receivers.
        """
        g = self._water
        floor = _across(g / np.float32(WATER_DENSITY), rock)
        source, receiver, water = (_through(2 * z, g) for z in (*tow, depth))
        primaries = floor * _through(2 * depth - sum(tow), g) / (2 * g)
        waves = np.zeros((2, *self._used.shape), np.complex64)
        waves[0, self._used] = primaries * (1 - source) * (1 - receiver) / (1 + floor * water)
        waves[1, self._used] = primaries
        return (waves @ summation).swapaxes(1, 2)

    def in_time(self, spectra: np.ndarray) -> np.ndarray:
        """The traces of spectra at `omega`, which a wavelet must have limited in band."""
        start, count = self._times[0], len(self._times)
        traces = fft.irfft(spectra * np.exp(1j * self.omega.real * start), self._length)
        return (traces[..., :count] * np.exp(self._damping * self._times)).astype(np.float32)

    def _climbed(self, upwards: list[Bed], bottom: Response | None, part: slice) -> Response:
        if bottom is None:
            g = self._vertical(upwards[0], part)
            below = Response(np.zeros_like(g), g * np.float32(1 / upwards[0].density))
        else:
            below = Response(bottom.reflection[part], bottom.admittance[part])
        for bed in upwards[bottom is None :]:
            g = self._vertical(bed, part)
            admittance = g * np.float32(1 / bed.density)
            below = Response(
                _across(admittance, below) * _through(2 * bed.thickness, g), admittance
            )
        return below

    def _vertical(self, bed: Bed, part: slice = slice(None)) -> np.ndarray:
        slowness = (1 - 0.5j / bed.quality) / bed.velocity
        return _root(self._squares[0][part] - self._squares[1][part] * np.complex64(slowness**2))


def _across(admittance: np.ndarray, below: Response) -> np.ndarray:
    """R just above an interface, with all the reverberations under it."""
    step, both = admittance - below.admittance, admittance + below.admittance
    return (step + both * below.reflection) / (both + step * below.reflection)


def _through(distance: float, g: np.ndarray) -> np.ndarray:
    """exp(-g distance). Here and in `_root`, NumPy's real functions are far the faster."""
    size, phase = np.exp((-float(distance) * g.real).clip(-18)), -float(distance) * g.imag
    return _complex(size * np.cos(phase), size * np.sin(phase))


def _root(z: np.ndarray) -> np.ndarray:
    """The square root of numbers in the upper half plane."""
    larger = np.sqrt((np.abs(z) + np.abs(z.real)) / 2)
    smaller, right = np.abs(z.imag) / (2 * larger), z.real > 0
    return _complex(np.where(right, larger, smaller), np.where(right, smaller, larger))


def _complex(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    z = np.empty(real.shape, np.complex64)
    z.real, z.imag = real, imaginary
    return z
