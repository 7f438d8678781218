"""Traces over flat beds, which keep their shot's one scale and get noise as they are drawn."""

import time
from functools import cache, partial

import numpy as np

from kiraz_cnn import data
from kiraz_cnn.cost import of_traces
from kiraz_cnn.ours import shots
from kiraz_cnn.ours.recipe import OurRecipe
from shared.io.pairs import Pairs
from shared.runs import Run
from shared.runs.experiments import Cost


def load_sources(run: Run[OurRecipe]) -> data.Sources:
    return cache(partial(load_part, run))


def load_part(run: Run[OurRecipe], part: data.Part) -> Pairs:
    """Model one share of the earths, as (traces, samples)."""
    recipe, number = run.recipe, data.PARTS.index(part)
    spare = [recipe.earths + number]  # This one serves if the share is less than one earth.
    earths = range(recipe.earths)[data.share_of(recipe.earths, recipe, part)] or spare
    pairs = shots.model_pairs(recipe, earths)
    rng = np.random.default_rng(number)
    return pairs if part == "training" else shots.with_noise(pairs, recipe, rng)


def cost(run: Run[OurRecipe]) -> Cost:
    recipe, began = run.recipe, time.perf_counter()
    traces = recipe.earths * shots.trial_traces(recipe)
    return of_traces(recipe, traces, 2 * traces, recipe.earths * (time.perf_counter() - began))


class TraceStream(data.TraceStream):
    """Batches of traces, drawn at random from all the training shots, each with new noise."""

    recipe: OurRecipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        rng = self.rng(index)
        inputs, labels = shots.with_noise(self.draw(rng), self.recipe, rng)
        return inputs, labels
