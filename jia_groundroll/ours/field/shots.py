"""Whole training shots, as they come from the field or after a first processing."""

from dataclasses import replace

import numpy as np

from jia_groundroll.ours import shots
from jia_groundroll.ours.field import labels, real, rugged, spreads
from jia_groundroll.ours.field.rolls import draw_roll
from jia_groundroll.ours.recipe import FieldRecipe
from jia_groundroll.physics.bands import envelope
from jia_groundroll.physics.gathers import Shot
from shared.apply.arrays import muted
from shared.modelling.draws import log_uniform
from shared.normalisation import rms
from shared.signal import gaps

_FASTEST = 2000.0  # m/s.
_WIDER = 0.85, 1.35  # The range of ground roll's peak, over the recipe's.


def draw_shot(recipe: FieldRecipe, rng: np.random.Generator) -> tuple[Shot, np.ndarray | None]:
    """A shot, and half of the time its traces' distances (m) from the source."""
    if rng.random() < 0.3:  # Late in a long record there is little but noise, which is to stay.
        recipe = replace(recipe, samples=round(recipe.samples * rng.uniform(1.2, 2.2)))
    if is_real := rng.random() < recipe.real_share and not recipe.built_in:
        label, spread = real.draw_label(recipe, rng)
        recipe = replace(recipe, samples=label.shape[1])
    else:
        kind = rng.choice(list(spreads.KINDS), p=[*spreads.KINDS.values()])
        label = labels.draw_label(spread := spreads.draw_spread(kind, rng), recipe, rng)
    distances = spread.distances * rng.lognormal(0, 0.1) if rng.random() < 0.5 else None
    if is_rugged := spread.kind != "short" and rng.random() < (0.1 if is_real else 0.35):
        label = rugged.with_coda(label, spread, recipe, rng)
    if spread.kind in ("line", "coarse") and rng.random() < 0.3 and not recipe.built_in:
        roll = real.draw_cone(spread, recipe, rng)
    else:
        low, high = np.multiply(recipe.ground_roll_frequency, _WIDER)
        roll = draw_roll(spread, replace(recipe, ground_roll_frequency=(low, high)), rng)

    # Far from the source, a slow cone may miss the record, and only its ringing be left.
    is_late = recipe.dt * np.arange(recipe.samples) > spread.distances[:, None] / _FASTEST
    has_arrived = np.sum((roll * is_late) ** 2) > 0.8 * np.sum(roll**2)

    if rng.random() < 0.3:
        label = rugged.with_rumble(label, recipe, rng)
    if rng.random() < 0.8:
        roll, label = shots.as_recorded(roll, label, recipe, rng)
    if rng.random() < (0.7 if is_rugged else 0.1):
        roll, label = rugged.resonating(np.stack([roll, label]), recipe, rng)
    level = rng.uniform(recipe.weakest_level, recipe.level[1]) - spread.aside / 60  # dB.
    has_roll = rng.random() > recipe.clean_share and spread.kind != "cdp" and has_arrived
    roll = has_roll * roll / rms(roll) * rms(label) * 10 ** (level / 20)
    shot = Shot(label + roll, label, spread.spacing)
    shot = shots.on_soft_ground(shot, recipe, rng) if rng.random() < 0.35 else shot
    return _processed(shot, spread, recipe, rng), distances


def _processed(
    shot: Shot, spread: spreads.Spread, recipe: FieldRecipe, rng: np.random.Generator
) -> Shot:
    """Put a shot under a gain, and perhaps mute it, clip it, and cut it short."""
    times = recipe.dt * np.arange(recipe.samples)
    gain = np.ones(shot.record.shape) * (times + 0.15) ** rng.uniform(-1.5, 0.7)
    if (balancing := rng.random()) < 0.2:
        gain /= rms(shot.record * gain, axis=1)
    elif balancing < 0.3:
        gain = 1 / envelope(shot.record, log_uniform((0.15, 0.5), rng) / recipe.dt)
    if rng.random() < (0.7 if spread.kind == "cdp" else 0.1):
        mute = rng.uniform(0, 0.2) + spread.distances[:, None] / log_uniform((1300, 4500), rng)
        gain *= ((times - mute) / rng.choice((1e-6, 0.03))).clip(0, 1)
    is_brief = rng.random() < (0.7 if spread.kind == "short" else 0.2)
    samples = round(recipe.samples * rng.uniform(0.3, 0.8)) if is_brief else recipe.samples
    both = (np.array(shot[:2]) * gain)[..., :samples]
    record, label = (both / rms(both[1])).astype(np.float32)
    # The network sees clipped samples and the edge of a mute as `apply` fills them.
    top = np.quantile(np.abs(record), rng.uniform(0.97, 1)) if rng.random() < 0.05 else np.inf
    missing = gaps.edges(muted(record)) | (np.abs(record) > top)
    record = gaps.filled(record.clip(-top, top), missing)
    return Shot(record, label, shot.spacing)
