"""The examples that `field` trains and validates on. It is tested on those of `synthetic`."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from jia_groundroll.data import Sources
from jia_groundroll.ours import bands, data
from jia_groundroll.ours.field import inputs
from jia_groundroll.ours.field.shots import draw_shot
from jia_groundroll.ours.recipe import FieldRecipe
from jia_groundroll.ours.shots import draw_unseen_shot
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.physics.spread import apparent_velocities
from shared.apply.arrays import muted
from shared.modelling import cache
from shared.normalisation import rms
from shared.runs import Run
from shared.signal import gaps

_TRAINING, _VALIDATION, _SHORT = range(4, 7)  # Parts of a seed, after those of `synthetic`.


def load_sources(run: Run[FieldRecipe]) -> Sources:
    """Those of `synthetic`, and short spreads from the generator that only tests."""
    sources, count = data.load_sources(run), -(-run.recipe.test_gathers // 4)
    draw = partial(draw_unseen_shot, traces=(24, 72), spacings=(2, 8))
    return sources._replace(
        tests=sources.tests | {"_short": data.Drawn(draw, run.recipe, _SHORT, count)}
    )


def example(shot: Shot, recipe: FieldRecipe, distances: np.ndarray | None = None) -> data.Example:
    """Errors are weighed partly against the reflections nearby, and partly against the shot's."""
    times = recipe.dt * np.arange(shot.record.shape[1])
    velocities = None if distances is None else apparent_velocities(distances, times)
    channels, amplitude = inputs.network_input(shot.record, recipe, velocities)
    nearby = bands.envelope(shot.label, 3 * recipe.gain_window / recipe.dt)[:, :: recipe.decimation]
    level = (nearby + 0.01 * rms(shot.label)) ** 0.75 * rms(shot.label) ** 0.25
    weight = np.minimum(amplitude / level, recipe.largest_weight)
    weight *= ~gaps.edges(muted(shot.label))[:, :: recipe.decimation]  # `apply` mutes them again.
    reflections = (bands.decimated_low_band(shot.label, recipe) / amplitude).clip(-20, 20)
    labels = np.stack([channels[..., 0] - reflections, reflections, weight], axis=-1)
    return data.holding_a_patch(channels, labels, recipe)


def examples(shots: Iterable[Shot], recipe: FieldRecipe, validation: bool) -> list[data.Example]:
    """Of a user's shots. In place of those that `synthetic` draws, the wider ones of `field`."""
    if not isinstance(shots, data.Drawn):
        return [example(shot, recipe) for shot in shots]
    part = _VALIDATION if validation else _TRAINING
    fields = "clean_share", "real_share", "label_frequency", "built_in"

    def make(number: int) -> data.Example:
        shot, distances = draw_shot(recipe, np.random.default_rng((recipe.data_seed, part, number)))
        return example(shot, recipe, distances)

    kind = "field-" + cache.recipe_key(recipe, (*data.DATA_FIELDS, *fields), version=5)
    return data.cached(make, shots.count * (4 if validation else 1), kind, part)
