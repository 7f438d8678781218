"""The gathers that a run trains on, and the overlapping patches into which they are cut."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jia_groundroll.physics.bands import split
from jia_groundroll.physics.gathers import Shot, draw_gather
from jia_groundroll.recipe import TABLE_1, PaperRecipe
from shared.normalisation import rms
from shared.runs import Run
from shared.training.streams import SeededStream

_TRAINING, _VALIDATION, _TEST = range(3)  # Parts of a seed: no two sets share a gather.


class Sources(NamedTuple):
    """Each of the `tests` has the suffix of its metrics as its name."""

    training: Iterable[Shot]
    validation: Iterable[Shot]
    tests: dict[str, Iterable[Shot]]


def load_sources(run: Run[PaperRecipe]) -> Sources:
    """The gathers that train the network, and those that tune the baselines."""
    recipe = run.recipe
    training = _gathers(recipe, _TRAINING, recipe.training_gathers)
    return Sources(training, _gathers(recipe, _VALIDATION, recipe.validation_gathers), {})


def table_row(recipe: PaperRecipe, number: int) -> tuple[PaperRecipe, list[Shot]]:
    """The recipe and the gathers of one test of table 1. All tests have the same earths."""
    row = replace(recipe, **TABLE_1[number])
    row = replace(row, samples=max(round(recipe.samples * recipe.dt / row.dt), 64))
    return row, _gathers(row, _TEST, recipe.test_gathers)


def _gathers(recipe: PaperRecipe, part: int, count: int) -> list[Shot]:
    seeds = ((recipe.data_seed, part, number) for number in range(count))
    return [draw_gather(recipe, np.random.default_rng(seed)) for seed in seeds]


def inputs_and_labels(shot: Shot, recipe: PaperRecipe) -> np.ndarray:
    """(traces, samples, 4): both bands, then the low band's two parts, over the record's RMS."""
    low, high = split(shot.record, recipe.dt, recipe.cutoff)
    reflections, _ = split(shot.label, recipe.dt, recipe.cutoff)
    whole = np.stack([low, high, low - reflections, reflections], -1) / rms(shot.record)
    spare = np.subtract([*recipe.patch, 4], whole.shape).clip(0)  # A small gather fills a patch.
    return np.pad(whole, [(0, n) for n in spare])


class Patches(SeededStream):
    """Batches of the patches that lie a stride apart, in a new order in every epoch.

    A share of them validates. They overlap the others, so that score is not blind.
    """

    def __init__(self, shots: Iterable[Shot], recipe: PaperRecipe, seed: int) -> None:
        super().__init__(seed, recipe.steps_per_epoch)
        self.recipe, self.gathers = recipe, [inputs_and_labels(x, recipe) for x in shots]
        corners = [
            (number, i, j)
            for number, gather in enumerate(self.gathers)
            for i in range(0, gather.shape[0] - recipe.patch[0] + 1, recipe.stride)
            for j in range(0, gather.shape[1] - recipe.patch[1] + 1, recipe.stride)
        ]
        mixed = np.random.default_rng(recipe.data_seed).permutation(corners)
        held = max(round(recipe.validation_share * len(mixed)), 1)
        self.validation, self.training = mixed[:held], mixed[min(held, len(mixed) - 1) :]

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        order, size = self.rng(0).permutation(len(self.training)), self.recipe.batch_size
        return self.cut(self.training[order.take(index * size + np.arange(size), mode="wrap")])

    def cut(self, corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Inputs and labels, each as (patches, traces, samples, 2)."""
        traces, samples = self.recipe.patch
        both = np.array([self.gathers[n][i : i + traces, j : j + samples] for n, i, j in corners])
        return both[..., :2], both[..., 2:]


def batches(run: Run[PaperRecipe]) -> Patches:
    """Return the stream that `train.fit` trains on."""
    return Patches(load_sources(run).training, run.recipe, run.seed)
