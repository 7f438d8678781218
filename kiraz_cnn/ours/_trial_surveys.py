"""Marine surveys over folded and faulted beds, as SEG-Y with the headers that a boat writes."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import segyio

from shared._files import atomic
from shared.io.pairs import Pairs
from shared.modelling import geology
from shared.modelling.acoustic import WATER_DENSITY, WATER_VELOCITY, Acquisition, Medium
from shared.modelling.shots import Shot, model_shots
from shared.modelling.wavelets import ricker
from shared.normalisation import rms

DT = 0.004
_NOISE_DB, _SHOT_SPACING, _MARGIN = -25, 200.0, 100.0


class Survey(NamedTuple):
    """Metres, degrees, hertz and seconds. `tow` is the source's depth and the receivers'.

    `bubble` is the period of the air guns' bubble, which only the input has.
    """

    depth: float
    dip: float
    frequency: float
    tow: tuple[float, float]
    seconds: float
    traces: int = 96
    shots: int = 3
    bubble: float = 0


SURVEYS = {
    "shallow": Survey(300, 0, 25, (5, 7), 2.4),
    "dipping": Survey(900, 3, 18, (6, 9), 3.4),
    "deep": Survey(1400, 0, 12, (8, 12), 4.8),
    "bubble": Survey(900, 3, 18, (6, 9), 3.4, bubble=0.12),
}


def write_survey(path: Path, survey: Survey, seed: int) -> Pairs:
    """Write the noisy shots, with their direct arrival. Return them, and their primaries."""
    rng = np.random.default_rng((seed, round(survey.depth)))
    offsets, sources = _geometry(survey)
    medium = _earth(survey, sources[-1] + offsets[-1] + 2 * _MARGIN, rng)
    wavelet, samples, shots = ricker(survey.frequency, DT), round(survey.seconds / DT), []
    for x in sources + _MARGIN:
        receivers = np.column_stack([x + offsets, np.full(len(offsets), survey.tow[1])])
        record = Acquisition((x, survey.tow[0]), receivers, wavelet, DT, samples)
        shots += [Shot(medium, record, True), Shot(medium, record, False, remove_direct=True)]
    gathers = model_shots(shots)
    inputs, labels = np.concatenate(gathers[::2]), np.concatenate(gathers[1::2])
    if survey.bubble:
        inputs = _with_bubble(inputs, survey.bubble)
    below_floor = inputs[:, round(2 * survey.depth / WATER_VELOCITY / DT) - 25 :]
    noise = rng.standard_normal(inputs.shape, np.float32) * rms(below_floor)
    inputs = inputs + noise * np.float32(10 ** (_NOISE_DB / 20))

    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = 5, len(inputs), 1e3 * DT * np.arange(samples)
    with atomic(path) as temporary, segyio.create(str(temporary), spec) as file:
        file.text[0], file.trace = b" " * 3200, inputs  # The default text holds today's date.
        for row, (shot, trace) in enumerate(np.ndindex(survey.shots, survey.traces)):
            depth = _floor(survey, sources[shot] + _MARGIN)
            centimetres = np.round(100 * np.array([survey.tow[0], -survey.tow[1], depth]))
            fields = {9: shot + 1, 37: offsets[trace], 69: -100, 115: samples, 117: 1e6 * DT}
            fields |= dict(zip((49, 41, 61), centimetres, strict=True))
            file.header[row] = {byte: round(value) for byte, value in fields.items()}
    return Pairs(inputs, labels)


def first_multiple(survey: Survey) -> np.ndarray:
    """(traces, samples) mask: within one period of the sea floor's first multiple."""
    offsets, sources = _geometry(survey)
    depths = _floor(survey, _MARGIN + sources[:, None] + offsets / 2)
    arrivals = np.hypot(4 * depths, offsets).reshape(-1, 1) / WATER_VELOCITY
    return np.abs(DT * np.arange(round(survey.seconds / DT)) - arrivals) <= 1 / survey.frequency


def _with_bubble(traces: np.ndarray, period: float) -> np.ndarray:
    """Each of its beats comes a little sooner than the last, and is weaker and lower."""
    samples, beats = traces.shape[1], np.arange(1, 7)[:, None]
    f, times = np.fft.rfftfreq(2 * samples, DT), period * np.cumsum(0.96 ** (beats - 1), axis=0)
    echoes = 0.7**beats * np.exp(-beats * (f / 30) ** 2 - 2j * np.pi * f * times)
    spectra = np.fft.rfft(traces, 2 * samples) * (1 + echoes.sum(axis=0))
    return np.fft.irfft(spectra)[:, :samples].astype(np.float32)


def _geometry(survey: Survey) -> tuple[np.ndarray, np.ndarray]:
    return 100 + 25 * np.arange(survey.traces), _SHOT_SPACING * np.arange(survey.shots)


def _floor(survey: Survey, x: np.ndarray) -> np.ndarray:
    return survey.depth + np.tan(np.radians(survey.dip)) * (x - 800)


def _earth(survey: Survey, width: float, rng: np.random.Generator) -> Medium:
    h = np.floor(155 / survey.frequency)
    below = 1100 * (survey.seconds - 2 * survey.depth / WATER_VELOCITY)
    shape = round(width / h), round((survey.depth + below) / h)
    floor = _floor(survey, h * (np.arange(shape[0]) + 0.5))[:, None] / h
    cells = np.arange(shape[1])
    rock = geology.sediments(shape, h, rng)
    rock = np.take_along_axis(rock, (cells - floor.astype(int)).clip(0), axis=1)
    share = (cells + 1 - floor).clip(0, 1)
    velocity = WATER_VELOCITY + (rock - WATER_VELOCITY) * share
    density = WATER_DENSITY + (310 * rock**0.25 - WATER_DENSITY) * share  # Gardner's.
    return Medium(velocity.astype(np.float32), density.astype(np.float32), h)
