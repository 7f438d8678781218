"""Whole training shots, as they come from the field or after a first processing."""

from dataclasses import replace

import numpy as np

from jia_groundroll.ours import shots
from jia_groundroll.ours.field import labels, rugged, spreads
from jia_groundroll.ours.field.rolls import draw_roll
from jia_groundroll.ours.recipe import FieldRecipe
from jia_groundroll.physics.bands import envelope
from jia_groundroll.physics.gathers import Shot
from shared.modelling.draws import log_uniform
from shared.normalisation import rms

_WIDER = 0.85, 1.25  # The range of ground roll's peak, over the recipe's.


def draw_shot(recipe: FieldRecipe, rng: np.random.Generator) -> tuple[Shot, np.ndarray | None]:
    """A shot, and half of the time its traces' distances (m) from the source."""
    spread = spreads.draw_spread(rng.choice(list(spreads.KINDS), p=[*spreads.KINDS.values()]), rng)
    distances = spread.distances * rng.lognormal(0, 0.1) if rng.random() < 0.5 else None
    if rng.random() < 0.07 and not recipe.built_in:
        label, distances = labels.real_shot(recipe, rng), None
        offsets = log_uniform((4, 30), rng) * (np.arange(len(label)) + rng.uniform(0, 4))
        spread = spreads.Spread("line", offsets, 0)
    else:
        label = labels.draw_label(spread, recipe, rng)
    if is_rugged := spread.kind != "short" and rng.random() < 0.35:
        label = rugged.with_coda(label, spread, recipe, rng)
    low, high = np.multiply(recipe.ground_roll_frequency, _WIDER)
    roll = draw_roll(spread, replace(recipe, ground_roll_frequency=(low, high)), rng)

    if rng.random() < 0.8:
        roll, label = shots.as_recorded(roll, label, recipe, rng)
    if rng.random() < (0.7 if is_rugged else 0.1):
        roll, label = rugged.resonating(np.stack([roll, label]), recipe, rng)
    level = rng.uniform(recipe.weakest_level, recipe.level[1]) - spread.aside / 60  # dB.
    has_roll = rng.random() > recipe.clean_share and spread.kind != "cdp"
    roll = has_roll * roll / rms(roll) * rms(label) * 10 ** (level / 20)
    shot = Shot(label + roll, label, spread.spacing)
    shot = shots.on_soft_ground(shot, recipe, rng) if rng.random() < 0.35 else shot
    return _processed(shot, spread, recipe, rng), distances


def _processed(
    shot: Shot, spread: spreads.Spread, recipe: FieldRecipe, rng: np.random.Generator
) -> Shot:
    """Under a gain, perhaps muted, and perhaps cut short."""
    times = recipe.dt * np.arange(recipe.samples)
    gain = np.ones(shot.record.shape) * (times + 0.15) ** rng.uniform(-1.5, 0.7)
    if (balancing := rng.random()) < 0.2:
        gain /= rms(shot.record * gain, axis=1)
    elif balancing < 0.3:
        gain = 1 / envelope(shot.record, log_uniform((0.15, 0.5), rng) / recipe.dt)
    if rng.random() < (0.7 if spread.kind == "cdp" else 0.08):
        mute = rng.uniform(0, 0.2) + spread.distances[:, None] / rng.uniform(2000, 4500)
        gain *= ((times - mute) / 0.03).clip(0, 1)
    is_brief = rng.random() < (0.7 if spread.kind == "short" else 0.2)
    samples = round(recipe.samples * rng.uniform(0.3, 0.8)) if is_brief else recipe.samples
    both = (np.array(shot[:2]) * gain)[..., :samples]
    record, label = (both / rms(both[1])).astype(np.float32)
    return Shot(record, label, shot.spacing)
