"""Real shots of the training surveys as labels, in any band and at any spacing, and real cones."""

from functools import cache

import numpy as np

from jia_groundroll.ours.field.spreads import WIDEST, Spread
from jia_groundroll.ours.recipe import FieldRecipe
from shared.bench.tasks import groundroll, records
from shared.catalogue import RECORDS
from shared.classical.filters import low_pass
from shared.modelling.draws import log_uniform
from shared.modelling.moveout import OVERSAMPLING
from shared.normalisation import rms
from shared.signal.resampling import read_at, stretched
from shared.signal.spectra import mean_frequency

SHOTS = dict.fromkeys(("gulf_50", "gulf_150", "oz13", "oz16", "oz17", "oz31", "oz32", "oz34"), 0)
SHOTS |= {"oz36": 0, "oz37": 0, "oz35": 0, "oz38": 20, "oz40": 20, "oz02": 24}
SHOTS |= {"oz05": 20, "oz08": 26, "oz25": 28}
"""With the Hz below which a shot has ground roll. Slowed, what lies above is a label too."""

CONES = [name for name in groundroll.CONES if RECORDS[name].side == "training"]

_FEWEST_TRACES = 20


def draw_label(recipe: FieldRecipe, rng: np.random.Generator) -> tuple[np.ndarray, Spread]:
    """Return a shot with an RMS of 1 and at most `recipe.samples`, and its spread."""
    name = str(rng.choice(list(SHOTS)))
    shot = _without_ground_roll(name)
    band = mean_frequency(shot, records.DT) / log_uniform(recipe.label_frequency, rng)
    slower = float(np.clip(band, 0.75, 2.6))
    # A marine shot is also spread wider, since its first arrivals are slower than those on land.
    wider = slower * log_uniform((1, 1.7) if "marine" in RECORDS[name].kind else (0.7, 1.2), rng)
    spacing = wider * records.spacing(name)
    step = int(rng.integers(max(min(len(shot) // _FEWEST_TRACES, int(WIDEST / spacing)), 1))) + 1
    offsets, rows = wider * records.offsets(name), np.arange(rng.integers(step), len(shot), step)
    sides = np.ones(len(rows))
    if offsets[0] * offsets[-1] > 0 and rng.random() < 0.5:  # Other traces make a second side.
        others = np.arange((rows[0] + 1) % step, len(shot), step)
        rows, sides = np.r_[rows, others], np.r_[sides, -np.ones(len(others))]
    offsets = sides * offsets[rows]
    order = np.argsort(offsets)
    shot = _with_statics(shot[rows[order]], slower * records.DT / recipe.dt, recipe, rng)
    return shot / rms(shot), Spread("line", offsets[order], 0)


def draw_cone(spread: Spread, recipe: FieldRecipe, rng: np.random.Generator) -> np.ndarray:
    """Return a real cone on this spread. It holds a little of its own shot's reflections."""
    cone, slower = str(rng.choice(CONES)), log_uniform((0.75, 1.5), rng) * records.DT / recipe.dt
    offsets = rng.choice((-1, 1)) * spread.offsets
    return groundroll.laid(cone, offsets, spread.spacing, recipe.samples, slower)


def _with_statics(
    shot: np.ndarray, slower: float, recipe: FieldRecipe, rng: np.random.Generator
) -> np.ndarray:
    """Slow a shot down, delay each trace a little, and take most of any deep water off its top."""
    energy = np.cumsum(np.square(shot).sum(axis=0))
    first = max(np.searchsorted(energy, 0.002 * energy[-1]) - rng.integers(100, 300), 0)
    places = np.arange(first, shot.shape[1] - 4, 1 / slower)[: recipe.samples]
    statics = rng.choice((0, 0.5, 1.2)) * rng.standard_normal((len(shot), 1))
    fine = stretched(shot[:, : int(places[-1]) + 20], OVERSAMPLING)
    return read_at(fine, OVERSAMPLING * (places + statics))


@cache
def _without_ground_roll(name: str) -> np.ndarray:
    shot, top = records.shot(name), SHOTS[name]
    shot = shot[:, : round(0.8 * shot.shape[1])]  # The ends of these records are padding.
    return shot - low_pass(shot, records.DT, 0.85 * top, 1.25 * top) if top else shot
