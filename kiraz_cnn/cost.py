"""What the paper's data cost, for `train --dry-run`."""

import time

import joblib

from kiraz_cnn import data, own_files
from kiraz_cnn.physics import earth
from kiraz_cnn.recipe import BUILT_IN, PaperRecipe
from shared.modelling.acoustic import simulate
from shared.runs import Run
from shared.runs.experiments import Cost
from shared.runs.recipes import changed
from shared.training.streams import epoch_steps

_COPIES = 4  # Of the training pairs, at most, counting the sub-models and the other parts.


def cost(run: Run[PaperRecipe]) -> Cost:
    recipe = run.recipe
    if run.files:
        return of_traces(recipe, len(own_files.load_part(run, "training").inputs), 0, 0)
    training = round(sum(recipe.sub_models) * recipe.split[0])
    shots = 2 * (sum(recipe.sub_models) + training * recipe.both_ends + 3)
    traces = training * (1 + recipe.both_ends) * recipe.receivers
    return of_traces(recipe, traces, shots * recipe.receivers, shots * _shot_seconds(recipe))


def of_traces(recipe: PaperRecipe, pairs: int, modelled: int, seconds: float) -> Cost:
    """Return the cost of training `pairs`, for which one core has `modelled` so many traces."""
    size, cores = 4 * recipe.samples, joblib.cpu_count()
    return Cost(
        epoch_steps(recipe, pairs), seconds / cores, 2 * _COPIES * pairs * size, modelled * size
    )


def _shot_seconds(recipe: PaperRecipe) -> float:
    share = 0.1
    short = {"samples": max(2, round(recipe.samples * share)), "start": recipe.start * share}
    trial = changed(recipe, short | {"test_model": BUILT_IN})
    medium, survey = earth.example_media(trial)["flat"], data.acquisition(trial)
    simulate(medium, survey, free_surface=True)  # The first shot compiles.
    began = time.perf_counter()
    simulate(medium, survey, free_surface=True)
    return (time.perf_counter() - began) / share
