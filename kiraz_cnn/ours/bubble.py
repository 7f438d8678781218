"""Removing the air guns' bubble, which the modelled wavelets lack.

The bubble repeats the pulse at low frequencies, and so ripples the spectrum of every trace alike.
Geology's own ripples change with offset, and mostly average out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize

from shared.normalisation import rms
from shared.signal.resampling import sample_times

FREQUENCIES = np.arange(0, 50.1, 0.5)
"""Hz: those at which a filter's gains are given. Above them it changes nothing."""

_LONGEST = 0.6  # Seconds of the filter.
_FAINTEST = 2.0  # dB of ripple. Geology alone gave up to 1.1 on the modelled surveys.
_MOST_BOOST, _MOST_CUT = 8.0, 30.0  # dB.


class Bubble(NamedTuple):
    """The `gains` (dB) that give the data a modelled wavelet's spectrum, and their RMS."""

    ripple: float
    gains: np.ndarray

    @property
    def is_there(self) -> bool:
        return bool(self.ripple > _FAINTEST)


def measure(shots: Sequence[np.ndarray], dt: float, water_time: float) -> Bubble:
    """From shots that begin at the sea floor, `water_time` seconds down and up."""
    size = fft.next_fast_len(max(2 * max(x.shape[1] for x in shots), round(4 / dt)), real=True)
    evened = (x * sample_times(x.shape[1], dt, water_time) for x in shots)
    power = sum(np.sum(np.abs(fft.rfft(x / rms(x, axis=1), size)) ** 2, axis=0) for x in evened)
    # Longer lags would take in the multiples, which are the network's task.
    lags = dt * np.minimum(np.arange(size), size - np.arange(size))
    taper = (3 - 3 * lags / min(_LONGEST, 0.9 * water_time)).clip(0, 1)
    level = fft.rfft(fft.irfft(10 * np.log10(power + 1e-6 * np.max(power)), size) * taper).real
    f = fft.rfftfreq(size, dt)
    smooth = _ricker_type(f, level - level.max()) + level.max()

    # Beyond the wavelet's band there is only noise to shape.
    above = np.where(f > f[smooth.argmax()], smooth - smooth.max(), 0)
    share = (2.5 + above / 10).clip(0, 1) * ((FREQUENCIES[-1] - f) / 20).clip(0, 1)
    noise = level[f <= 2].min()  # Air guns give nothing so low.
    wanted = 10 * np.log10(10 ** (smooth / 10) + 10 ** (noise / 10))
    gains = (wanted - level).clip(-_MOST_CUT, _MOST_BOOST) * share
    weights = share * (3 + (level - level.max()) / 10).clip(0, 1)
    return Bubble(np.sqrt(np.average(gains**2, weights=weights)), np.interp(FREQUENCIES, f, gains))


def removed(traces: np.ndarray, dt: float, gains: Sequence[float] | None) -> np.ndarray:
    """After the filter of minimum phase that has these `gains`, for a bubble follows its pulse."""
    if gains is None:
        return traces
    samples = traces.shape[1]
    size = 2 * fft.next_fast_len(samples + round(2 / dt), real=True)
    nepers = np.interp(fft.rfftfreq(size, dt), FREQUENCIES, gains) * np.log(10) / 20
    causal = fft.irfft(nepers) * np.r_[1, np.full(size // 2 - 1, 2), 1, np.zeros(size // 2 - 1)]
    response = np.exp(fft.rfft(causal)).astype(np.complex64)
    return fft.irfft(fft.rfft(traces, size) * response)[:, :samples].astype(np.float32)


def _ricker_type(f: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The nearest spectrum (dB) of a modelled wavelet with its ghosts, which add 2 to its order."""

    def curve(values: np.ndarray) -> np.ndarray:
        height, peak, order = values
        u = f.clip(0.1) / peak
        return height + 20 / np.log(10) * order * (np.log(u) + (1 - u**2) / 2)

    guess = np.average(f, weights=10 ** (level / 10))
    weights = (2.5 + level / 10).clip(0, 1)
    bounds = (-20, guess / 2, 3), (5, 2 * guess, 7)
    fit = optimize.least_squares(
        lambda x: (curve(x) - level) * weights,
        (-2, guess, 4),
        bounds=bounds,
        loss="cauchy",
        f_scale=4,
    )
    return curve(fit.x)
