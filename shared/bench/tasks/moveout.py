"""Multiples in gathers after NMO. No real gather has a label, so real traces are bent into both."""

from typing import NamedTuple

import numpy as np

from shared import catalogue
from shared.bench.cases import Case
from shared.bench.tasks import records
from shared.catalogue import RECORDS, Side
from shared.modelling.moveout import OVERSAMPLING
from shared.normalisation import rms, time_varying_rms
from shared.signal.resampling import read_at, stretched


class Kind(NamedTuple):
    """Moveouts are in samples at the largest offset: at the bottom of the gather, and at its top.

    `gradient` is the primaries' change of amplitude out to there, as a share of it.
    """

    traces: int
    primaries: tuple[float, float]
    multiples: tuple[float, float]
    gradient: float = -0.3


KINDS = {
    "flat": Kind(24, (-2, 3), (16, 36)),
    "sagging": Kind(60, (6, 16), (40, 100)),
    "sea_floor": Kind(72, (0, 6), (50, 90)),
    "avo": Kind(48, (-2, 4), (24, 70), -1.6),
    "angles": Kind(31, (-3, 3), (20, 50), -0.8),
}

_SAMPLES, _TRAINING_TRACES, _FLOOR = 320, 48, 50
_LARGEST_ANGLE = 45.0  # Degrees.


def cases(side: Side) -> list[Case]:
    """Give each survey two kinds of gather, and the primaries of the first alone."""
    found = []
    for number, name in enumerate(catalogue.names(side, "stack", "marine shot")):
        for turn in 2, 0:
            kind = list(KINDS)[(number + turn) % len(KINDS)]
            title = f"{RECORDS[name].survey}-{kind}"
            found.append(case := _case(title, name, kind, KINDS[kind], 2, records.seeded(title)))
        found.append(case._replace(name=f"{title}-clean", data=case.answer))
    return found


def draw(rng: np.random.Generator) -> Case:
    """Make one pair from the training surveys. One in ten has no multiples."""
    name = str(rng.choice(catalogue.names("training", "stack", "marine shot", every=True)))
    kind, size = str(rng.choice(list(KINDS))), rng.uniform(0.7, 1.4)
    _, (a, b), (c, d), gradient = KINDS[kind]
    varied = Kind(_TRAINING_TRACES, (size * a, size * b), (size * c, size * d), size * gradient)
    return _case(
        name, name, kind, varied, np.inf if rng.random() < 0.1 else rng.uniform(-5, 9), rng
    )


def bent(traces: np.ndarray, curve: np.ndarray, moveouts: tuple[float, float]) -> np.ndarray:
    """Return a gather that passes through three traces from near to far, and falls along `curve`.

    `curve` runs from about 0 to 1, and `moveouts` scale it at the bottom and at the top.
    """
    times, place = np.arange(traces.shape[1]), np.linspace(0, 2, len(curve))[:, None]
    ends = (np.minimum(times, times[::-1]) / 8).clip(max=1).astype(np.float32)
    fine = (1 - np.abs(place - np.arange(3))).clip(0) @ stretched(traces * ends, OVERSAMPLING)
    delay = np.linspace(*moveouts[::-1], len(times)) * curve[:, None]
    return read_at(fine, OVERSAMPLING * (times - delay)).astype(np.float32)


def _case(
    title: str, name: str, kind: str, like: Kind, snr: float, rng: np.random.Generator
) -> Case:
    u, times = np.linspace(0.06, 1, like.traces), np.arange(_SAMPLES)
    offsets, curve = 2500 * u, 1.15 * u**2 - 0.15 * u**4  # A hyperbola's remainder is no parabola.
    if kind == "angles":
        offsets = _LARGEST_ANGLE * u
        curve = np.tan(np.radians(offsets)) ** 2
    own, other = _waveforms(name, rng), _waveforms(name, rng)[:, ::-1]
    if kind == "sea_floor":  # Water lies above a floor five times as strong as the rest.
        own = own * ((times - _FLOOR) / 6 + 1).clip(0, 1) * (1 + 4 * _bell(times - _FLOOR - 6))
        other = -np.roll(own, 3 * _FLOOR) * (times >= 3 * _FLOOR)
    primaries = bent(own, curve, like.primaries) * (1 + like.gradient * u[:, None] ** 2)
    multiples = bent(other, curve, like.multiples) * (1 + 0.2 * u[:, None] ** 2)
    live = times >= (kind in ("sagging", "sea_floor")) * 240 * (u[:, None] - 0.35)  # NMO's mute.
    return Case(title, *records.mixed(primaries * live, multiples * live, snr), offsets=offsets)


def _bell(samples: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (samples / 7) ** 2)


def _waveforms(name: str, rng: np.random.Generator) -> np.ndarray:
    """Return three neighbouring traces. Those of a shot are near ones, below the sea floor."""
    if RECORDS[name].kind == "stack":
        section = records.stack(name)
    else:
        section = records.shot(name)[np.argsort(np.abs(records.offsets(name)))[:8], 350:900]
        section = section / time_varying_rms(section, 40)
    traces = records.filling(section[records.window(section, (3, _SAMPLES), rng)], (3, _SAMPLES))
    return traces / rms(traces)
