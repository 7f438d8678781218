"""The catalogue's records as the tasks use them: all at 4 ms, and with nominal offsets."""

import zlib
from functools import cache

import numpy as np

from shared import datasets
from shared.catalogue import RECORDS
from shared.normalisation import rms, time_varying_rms
from shared.signal.resampling import stretched
from shared.signal.spectra import mean_frequency

DT = 0.004

_LOWEST_BAND, _USUAL_BAND = 0.06, 0.09  # Mean frequencies, in cycles a sample.


def seeded(name: str) -> np.random.Generator:
    """Return the random numbers of one case, which no other case affects."""
    return np.random.default_rng(zlib.crc32(name.encode()))


@cache
def shot(name: str) -> np.ndarray:
    """Return a shot at 4 ms, under a gain that is proportional to time, with an RMS of 1."""
    traces = stretched(datasets.read_record(name), (RECORDS[name].dt or DT) / DT)
    traces = (traces - traces.mean(axis=1, keepdims=True)) * np.arange(traces.shape[1], dtype="f4")
    return traces / rms(traces)


@cache
def stack(name: str) -> np.ndarray:
    """Return a stack that is even in time. One that is sampled very finely is thinned."""
    traces = datasets.read_record(name)
    if (band := mean_frequency(traces, dt=1)) < _LOWEST_BAND:
        traces = stretched(traces, band / _USUAL_BAND)
    live = np.flatnonzero((traces != 0).mean(axis=0) > 0.9)
    traces = traces[:, live[0] : live[-1] + 1]
    return traces / time_varying_rms(traces, 100)


def spacing(name: str) -> float:
    """Return the metres between a shot's traces. Where no source gives them, they are nominal."""
    return RECORDS[name].spacing or (30.0 if len(shot(name)) > 60 else 60.0)


def offsets(name: str) -> np.ndarray:
    """Return each trace's signed distance from the source, in metres."""
    return spacing(name) * (np.arange(len(shot(name))) - RECORDS[name].source)


def mixed(answer: np.ndarray, noise: np.ndarray, snr: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the input, whose S/N is `snr` dB, and the answer, whose RMS is 1."""
    answer = answer / rms(answer)
    data = answer + noise / rms(noise) * 10 ** (-snr / 20)
    return data.astype(np.float32), answer.astype(np.float32)


def window(
    record: np.ndarray, shape: tuple[int, int], rng: np.random.Generator
) -> tuple[slice, slice]:
    """Choose a part of this shape at random, or as much of it as the record has."""
    i, j = rng.integers(np.subtract(record.shape, shape).clip(0) + 1)
    return slice(i, i + shape[0]), slice(j, j + shape[1])


def filling(record: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Cut a record to a shape. One that is too small goes on as its mirror image."""
    lacking = [(0, n) for n in np.subtract(shape, record.shape).clip(0)]
    return np.pad(record, lacking, "reflect")[: shape[0], : shape[1]]
