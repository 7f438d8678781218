"""Real stacks and marine shots under random noise: white, in the signal's band, or recorded."""

from functools import cache

import numpy as np
from scipy import fft, ndimage

from shared import catalogue, datasets
from shared.bench.cases import Case
from shared.bench.tasks import records
from shared.catalogue import RECORDS, Side
from shared.classical.filters import low_pass
from shared.normalisation import rms

KINDS = "white", "in_band", "recorded"
LEVELS = {"strong": -6.0, "medium": -1.0, "weak": 4.0}
"""The input's S/N in dB. At higher ones a record's own noise would decide the ranking."""

AMBIENT = {
    "oz13": np.s_[:18, 30:320],
    "oz17": np.s_[:16, 30:270],
    "oz34": np.s_[36:, 30:210],
    "oz30": np.s_[:36, 30:320],
    "oz18": np.s_[:44, 30:270],
    "oz20": np.s_[:48, 30:300],
}
"""What streamers recorded before the first arrival, as traces and samples."""

_SHAPE, _TRAINING_SHAPE = (120, 400), (48, 200)
_SHOT_SAMPLES = 640  # Later, a shot's own noise is no longer small.


def cases(side: Side) -> list[Case]:
    """Give each survey every kind and every level once, and once no noise."""
    found = []
    for number, name in enumerate(catalogue.names(side, "stack", "marine shot")):
        kind = RECORDS[name].kind.split()[-1]
        answer, stem = _signal(name), f"{RECORDS[name].survey}-{kind}"
        if kind == "stack":
            first = (len(answer) - _SHAPE[0]) // 2 if len(answer) > _SHAPE[0] else 0
            answer = answer[first : first + _SHAPE[0], : _SHAPE[1]]
        for turn, noise in enumerate(KINDS):
            level, snr = list(LEVELS.items())[(number + turn) % len(LEVELS)]
            title = f"{stem}-{noise}-{level}"
            added = _noise(noise, answer, name, records.seeded(title))
            found.append(Case(title, *records.mixed(answer, added, snr)))
        found.append(Case(f"{stem}-clean", found[-1].answer, found[-1].answer))
    return found


def draw(rng: np.random.Generator) -> Case:
    """Make one pair from the training surveys. One in ten has no noise."""
    name = str(rng.choice(catalogue.names("training", "stack", "marine shot", every=True)))
    whole = _signal(name)
    while rms(answer := whole[records.window(whole, _TRAINING_SHAPE, rng)]) < 0.05 * rms(whole):
        continue  # A shot is empty above its first arrival.
    noise = _noise(str(rng.choice(KINDS)), answer, name, rng)
    snr = np.inf if rng.random() < 0.1 else rng.uniform(-8, 12)
    return Case(name, *records.mixed(answer, noise, snr))


def streamer_noise(name: str, shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Fill a shape with pieces of the noise of one of `AMBIENT`, each from another time."""
    ambient, (traces, samples) = _ambient(name), shape
    starts = rng.integers(2 * ambient.shape[1], size=-(-traces // len(ambient)))
    longer = records.filling(ambient, (len(ambient), starts.max() + samples))
    return np.concatenate([longer[:: rng.choice((-1, 1)), j : j + samples] for j in starts])[
        :traces
    ]


def _signal(name: str) -> np.ndarray:
    is_stack = RECORDS[name].kind == "stack"
    return records.stack(name) if is_stack else records.shot(name)[:, :_SHOT_SAMPLES]


def _noise(kind: str, signal: np.ndarray, name: str, rng: np.random.Generator) -> np.ndarray:
    """Recorded noise is that of another survey on the same side as the record `name`."""
    if kind == "recorded":
        own = RECORDS[name]
        others = [x for x in AMBIENT if RECORDS[x].side == own.side]
        others = [x for x in others if RECORDS[x].survey != own.survey] or others
        return streamer_noise(str(rng.choice(others)), signal.shape, rng)
    white = rng.standard_normal(signal.shape)
    if kind == "white":
        return white
    colour = ndimage.gaussian_filter1d(np.mean(np.abs(fft.rfft(signal)) ** 2, axis=0), 4) ** 0.5
    return fft.irfft(fft.rfft(white) * colour, signal.shape[1])


@cache
def _ambient(name: str) -> np.ndarray:
    """Swell below 6 Hz goes, as in any first processing, and no trace may outweigh the rest."""
    noise = datasets.read_record(name)[AMBIENT[name]]
    noise = noise - low_pass(noise, records.DT, 3, 8)
    levels = rms(noise, axis=1)
    return noise * np.minimum(2 * np.median(levels) / levels, 1)
