"""Real shots that have no ground roll, under the cones of other real shots."""

from functools import cache
from typing import NamedTuple

import numpy as np

from shared import catalogue
from shared.bench.cases import Case
from shared.bench.tasks import records
from shared.bench.tasks.records import DT
from shared.catalogue import RECORDS, Side
from shared.classical.filters import low_pass
from shared.signal.resampling import stretched


class Cone(NamedTuple):
    """Ground roll arrives later than `delay` seconds a trace, and lies below `top` Hz.

    After `last` seconds at the source, the record has more reflections than ground roll.
    """

    delay: float
    top: float
    last: float = 9.0


CONES = {
    "oz05": Cone(0.1, 18),
    "oz08": Cone(0.027, 25, 0.5),
    "oz25": Cone(0.075, 26, 1.2),
    "shot3360": Cone(0.026, 20),
    "yuan": Cone(0.023, 20),
    "oz19": Cone(0.009, 30),
    "oz39": Cone(0.05, 22),
    "oz26": Cone(0.1, 20, 1.2),
}
LEVELS = {"weak": -3.0, "strong": -12.0}
"""The input's S/N in dB."""

_SAMPLES, _TRAINING_TRACES = 700, 48
_FASTEST = 1300.0  # m/s, of a cone's edge once it is laid on a shot.
_DEEPER = 1.6  # A marine shot that is so much slower and wider has reflections of low frequency.


def cases(side: Side) -> list[Case]:
    """Give each survey two cones, at both levels. Each marine one is once lowered in frequency."""
    found, cones = [], [name for name in CONES if RECORDS[name].side == side]
    for number, name in enumerate(catalogue.names(side, "marine shot", "land shot")):
        record = RECORDS[name]
        for turn in range(2):
            level, snr = list(LEVELS.items())[(number // 2 + turn) % 2]
            cone, lowered = cones[(number + turn) % len(cones)], turn and "marine" in record.kind
            stem = f"{record.survey}-{'lowered' if lowered else record.kind.split()[0]}"
            case = _case(f"{stem}-{level}-{cone}_cone", name, cone, snr, _DEEPER if lowered else 1)
            found.append(case)
        found.append(case._replace(name=f"{stem}-clean", data=case.answer))
    return found


def draw(rng: np.random.Generator) -> Case:
    """Make one pair from the training surveys. One in five has no ground roll."""
    name = str(rng.choice(catalogue.names("training", "marine shot", "land shot", every=True)))
    cone = str(rng.choice([name for name in CONES if RECORDS[name].side == "training"]))
    snr = np.inf if rng.random() < 0.2 else rng.uniform(-18, 3)
    case = _case(name, name, cone, snr, rng.uniform(0.9, 1.8), rng.uniform(0.75, 1.3))
    rows, _ = records.window(case.data, (_TRAINING_TRACES, _SAMPLES), rng)
    offsets = np.asarray(case.offsets)[rows]
    return Case(name, case.data[rows], case.answer[rows], offsets=offsets)


def laid(cone: str, offsets: np.ndarray, spacing: float, samples: int, slower: float) -> np.ndarray:
    """Return one of `CONES` at these signed offsets (m), stretched in time by `slower`."""
    roll = stretched(_cone(cone), slower, samples)
    # The cone's traces are thinned until it is slow enough at this shot's spacing.
    step = np.ceil(spacing / (_FASTEST * slower * CONES[cone].delay))
    places = step * offsets / spacing
    if not 0 < (source := RECORDS[cone].source) < len(roll):
        places = np.abs(places) + (places < 0) * (offsets.max() > 0)  # The two sides then differ.
    rows = np.floor(source + places + 0.5).astype(int)
    return roll[rows.clip(0, len(roll) - 1)] * ((rows >= -2) & (rows < len(roll)))[:, None]


def _case(title: str, name: str, cone: str, snr: float, scale: float, slower: float = 1) -> Case:
    """`scale` stretches the shot in time and in space, and `slower` the cone in time."""
    answer = stretched(records.shot(name), scale, _SAMPLES)
    offsets = scale * records.offsets(name)
    roll = laid(cone, offsets, scale * records.spacing(name), _SAMPLES, slower)
    return Case(title, *records.mixed(answer, roll, snr), offsets=offsets)


@cache
def _cone(name: str) -> np.ndarray:
    """Return the low, slow part of a shot, which still holds a little of its reflections."""
    shot, (delay, top, last) = records.shot(name), CONES[name]
    distances = np.abs(np.arange(len(shot)) - RECORDS[name].source)
    late = DT * np.arange(shot.shape[1]) - delay * distances[:, None]
    inside = np.minimum(late / 0.15, (last - late) / 0.3 + 1).clip(0, 1)
    # A real cone does not end at one trace, as this one would where its spread ends.
    inside *= (4 * (1 - distances / (distances.max() + 1))).clip(max=1)[:, None]
    return low_pass(shot * inside, DT, 0.8 * top, 1.2 * top)
