"""The shots that a run trains, validates and tests on, and the stream of patches."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from jia_groundroll.data import Sources
from jia_groundroll.ours import bands
from jia_groundroll.ours.recipe import OurRecipe
from jia_groundroll.ours.shots import Shot, draw_shot, draw_training_shot, draw_unseen_shot
from shared._progress import tracked
from shared._threads import on_all_cores
from shared.modelling import cache
from shared.runs import Run
from shared.runs.experiments import Cost
from shared.training.streams import SeededStream

_TRAINING, _VALIDATION, _TEST, _UNSEEN = range(4)  # Parts of a seed: no two sets share a shot.
DATA_FIELDS = (
    *("dt", "cutoff", "decimation", "gain_window", "high_band", "largest_weight", "patch"),
    *("samples", "traces", "spacing", "level", "weakest_level", "absorption"),
    *("shear_velocity", "ground_roll_frequency", "reflection_frequency", "data_seed"),
)


class Example(NamedTuple):
    """A whole shot as the network sees it. The labels are ground roll, reflections and weight."""

    inputs: np.ndarray
    labels: np.ndarray


@dataclass(frozen=True)
class Drawn:
    """Shots that are made one by one, and are the same each time."""

    draw: Callable[[Any, np.random.Generator], Shot]
    recipe: OurRecipe
    part: int
    count: int

    def __iter__(self) -> Iterator[Shot]:
        for number in tracked(range(self.count), "Making shots"):
            yield self.shot(number)

    def shot(self, number: int) -> Shot:
        rng = np.random.default_rng((self.recipe.data_seed, self.part, number))
        return self.draw(self.recipe, rng)


def load_sources(run: Run[OurRecipe]) -> Sources:
    """What a run trains, validates and tests on."""
    recipe = run.recipe
    return Sources(
        Drawn(draw_training_shot, recipe, _TRAINING, recipe.training_gathers),
        Drawn(draw_shot, recipe, _VALIDATION, recipe.validation_gathers),
        {
            "": Drawn(draw_shot, recipe, _TEST, recipe.test_gathers),
            "_unseen": Drawn(draw_unseen_shot, recipe, _UNSEEN, -(-recipe.test_gathers // 4)),
        },
    )


def cost(run: Run[OurRecipe]) -> Cost:
    """Estimate, for `--dry-run`, the room that the training shots take in float16."""
    recipe = run.recipe
    samples = recipe.training_gathers * sum(recipe.traces) / 2 * recipe.samples / recipe.decimation
    size = 2 * samples * (recipe.shapes()[0][0][-1] + 3)
    return Cost(recipe.steps_per_epoch, held=size, cached=size * (not run.files))


def example(shot: Shot, recipe: OurRecipe) -> Example:
    """The gain hides how weak reflections are under ground roll, so a weight undoes some of it."""
    inputs, amplitude = bands.network_input(shot.record, recipe)
    reflections = bands.decimated_low_band(shot.label, recipe)
    level = bands.envelope(reflections, 3 * recipe.gain_window / (recipe.dt * recipe.decimation))
    weight = np.minimum(amplitude, recipe.largest_weight * level) / level
    reflections = (reflections / amplitude).clip(-20, 20)
    labels = np.stack([inputs[..., 0] - reflections, reflections, weight], axis=-1)
    return holding_a_patch(inputs, labels, recipe)


def holding_a_patch(inputs: np.ndarray, labels: np.ndarray, recipe: OurRecipe) -> Example:
    """A shot that is smaller than a patch is padded with zeros, which have no weight."""
    spare = np.subtract(recipe.patch, inputs.shape[:2]).clip(0)
    padding = (0, spare[0]), (0, spare[1]), (0, 0)
    return Example(*(np.pad(x, padding).astype(np.float16) for x in (inputs, labels)))


def training_examples(shots: Iterable[Shot], recipe: OurRecipe) -> list[Example]:
    if not isinstance(shots, Drawn):
        return [example(shot, recipe) for shot in shots]
    kind = "examples-" + cache.recipe_key(recipe, (*DATA_FIELDS, "deep_share"), version=1)
    return cached(lambda number: example(shots.shot(number), recipe), shots.count, kind, shots.part)


def cached(make: Callable[[int], Example], count: int, kind: str, part: int) -> list[Example]:
    """Examples by their numbers, made on all cores unless the cache has them."""

    def one(number: int) -> Example:
        both = cache.remembered(kind, f"{part}-{number}", lambda: np.dstack(make(number)))
        return Example(both[..., :-3], both[..., -3:])

    numbers = range(count)
    made = zip(tracked(numbers, "Making shots"), on_all_cores(one, numbers), strict=True)
    return [found for _, found in made]


def patches(
    examples: list[Example], count: int, recipe: OurRecipe, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """From random places, and reversed at random in trace order and polarity."""
    inputs, labels, half = [], [], np.array(recipe.patch) // 2
    for number in rng.integers(len(examples), size=count):
        whole, (across, sign) = examples[number], rng.choice((-1, 1), 2).tolist()
        last = np.subtract(whole.inputs.shape[:2], recipe.patch)
        # Patches that overhang are pushed in. Else they would seldom reach the first samples and
        # the nearest traces, where ground roll is strongest.
        i, j = rng.integers(-half, last + half + 1).clip(0, last)
        window = np.s_[i : i + recipe.patch[0], j : j + recipe.patch[1]]
        inputs.append(bands.with_polarity(whole.inputs[window][::across], sign, recipe))
        labels.append(whole.labels[window][::across] * np.array([sign, sign, 1], np.float32))
    return np.array(inputs), np.array(labels)


def validation_patches(sources: Sources, recipe: OurRecipe) -> tuple[np.ndarray, np.ndarray]:
    """The same in every run, as (patches, traces, samples, channels)."""
    examples = [example(shot, recipe) for shot in sources.validation]
    return patches(examples, 12 * recipe.validation_gathers, recipe, np.random.default_rng(0))


class PatchStream(SeededStream):
    """Batches of patches, new in every epoch."""

    def __init__(self, examples: list[Example], recipe: OurRecipe, seed: int) -> None:
        super().__init__(seed, recipe.steps_per_epoch)
        self.examples, self.recipe = examples, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        return patches(self.examples, self.recipe.batch_size, self.recipe, self.rng(index))
