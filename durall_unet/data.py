"""The stream of training gathers, and the fixed sets that validate and test."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from durall_unet.physics.gather import BALANCE, Gather, GatherSource
from durall_unet.physics.real_traces import RealTraces
from durall_unet.physics.synthetic import Synthetics
from durall_unet.recipe import AS_PUBLISHED, GENERATOR_FIELDS, PaperRecipe
from shared.modelling import cache
from shared.normalisation import time_varying_rms
from shared.runs import Run
from shared.runs.experiments import Cost
from shared.signal.spectra import mean_frequency
from shared.training.streams import SeededStream

SCORED_SHAPE = 64, 256
"""Table 2: the traces and samples of every gather that is scored."""

_TRAINING, _VALIDATION, _TEST = range(3)  # Parts of a seed, so that no two sets share a gather.


class Sources(NamedTuple):
    """What a run draws its gathers from. The name of each test is the suffix of its metrics."""

    training: GatherSource
    validation: GatherSource
    tests: dict[str, GatherSource]


def load_sources(run: Run[PaperRecipe]) -> Sources:
    """What a run trains, validates and tests on."""
    recipe, tested = run.recipe, for_tests(run.recipe)
    tests: dict[str, GatherSource] = {"": Synthetics(tested)}
    if not recipe.built_in:
        tests |= {"_real": RealTraces(tested), "_ideal": RealTraces(tested, ideal=True)}
    return Sources(Synthetics(recipe, picks=False), Synthetics(recipe), tests)


def for_tests(recipe: PaperRecipe) -> PaperRecipe:
    """Training on more gathers without multiples must not make the tests easier."""
    return replace(recipe, clean_share=AS_PUBLISHED.clean_share)


def validation_gathers(source: GatherSource, recipe: PaperRecipe) -> list[Gather]:
    return _fixed(source, _VALIDATION, recipe.validation_gathers, recipe)


def scored_gathers(source: GatherSource, recipe: PaperRecipe) -> list[Gather]:
    """The test gathers, which are the same for every model and training seed."""
    return _fixed(source, _TEST, recipe.test_gathers, recipe)


def balanced(gathers: list[Gather], recipe: PaperRecipe) -> tuple[np.ndarray, np.ndarray]:
    """Inputs and labels as the network sees them: (gathers, traces, samples), even in time."""
    both = np.array([np.stack(g[:2]) / time_varying_rms(g.input, BALANCE) for g in gathers])
    spare = np.subtract(recipe.fitting(*both.shape[2:]), both.shape[2:])
    both = np.pad(both, ((0, 0), (0, 0), (0, spare[0]), (0, spare[1])))
    return both[:, 0], both[:, 1]


def describe(gathers: list[Gather]) -> dict[str, Any]:
    """The facts about the gathers that `apply` needs. Frequencies are in cycles a sample."""
    band = [mean_frequency(gather.input, dt=1) for gather in gathers]
    return {
        "normalisation": "a gather is divided by its RMS amplitude in a sliding time window",
        "mean_frequency": np.percentile(band, (5, 50, 95)).round(4).tolist(),
    }


class GatherStream(SeededStream):
    """The recipe's `pairs`, each made when it is needed. Every pass takes them in a new order."""

    def __init__(self, source: GatherSource, recipe: PaperRecipe, seed: int) -> None:
        super().__init__(seed, recipe.steps_per_epoch)
        self.source, self.recipe = source, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        recipe = self.recipe
        sizes = (recipe.fitting(n, recipe.training_samples) for n in recipe.training_traces)
        shapes = list(dict.fromkeys(sizes))  # The first two batches show `fit` what varies.
        shape = shapes[index % len(shapes)]
        first = (self.epoch * self.steps + index) * recipe.batch_size
        pairs = []
        for drawn in range(first, first + recipe.batch_size):
            passes, place = divmod(drawn, recipe.pairs)
            pairs.append(self._pair(shape, _shuffled(recipe.pairs, self.seed, passes)[place]))
        inputs, labels = np.stack(pairs, axis=1)
        return inputs, labels

    def _pair(self, shape: tuple[int, int], number: int) -> np.ndarray:
        def make() -> np.ndarray:
            rng = np.random.default_rng((self.recipe.data_seed, _TRAINING, number))
            return np.concatenate(balanced([self.source.draw(*shape, rng)], self.recipe))

        if not (isinstance(self.source, Synthetics) and is_cached(self.recipe)):
            return make()
        key = cache.recipe_key(self.source.recipe, GENERATOR_FIELDS, version=1)
        name = f"{self.recipe.data_seed}-{shape[0]}x{shape[1]}-{number}"
        return cache.remembered(f"gathers-{key}", name, make)


def is_cached(recipe: PaperRecipe) -> bool:
    """Whether training passes over its synthetic gathers often enough to keep them on disk."""
    drawn = recipe.epochs * recipe.steps_per_epoch * recipe.batch_size
    return drawn > 2 * recipe.pairs * len(recipe.training_traces)


def cost(run: Run[PaperRecipe]) -> Cost:
    """Estimate, for `--dry-run`, the room that the run's gathers take on disk."""
    recipe = run.recipe
    size = 8 * recipe.pairs * sum(recipe.training_traces) * recipe.training_samples
    return Cost(recipe.steps_per_epoch, cached=size * (is_cached(recipe) and not run.files))


@lru_cache(2)
def _shuffled(count: int, seed: int, passes: int) -> np.ndarray:
    return np.random.default_rng((seed, passes)).permutation(count)


def _fixed(source: GatherSource, part: int, count: int, recipe: PaperRecipe) -> list[Gather]:
    seeds = ((recipe.data_seed, part, number) for number in range(count))
    return [source.draw(*SCORED_SHAPE, np.random.default_rng(seed)) for seed in seeds]


def batches(run: Run[PaperRecipe]) -> GatherStream:
    """Return the stream that `train.fit` trains on."""
    return GatherStream(load_sources(run).training, run.recipe, run.seed)
