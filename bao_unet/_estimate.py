"""The time estimate of `--dry-run`, from a short trial that downloads and stores nothing."""

import time

import joblib
import keras
import numpy as np

from bao_unet import data, surveys
from bao_unet.recipe import BUILT_IN, Recipe
from bao_unet.selection import select_shots
from shared.modelling.acoustic import simulate
from shared.recipes import changed
from shared.runs import Run
from shared.streams import epoch_steps
from shared.training import seconds_per_step


def estimate_seconds(run: Run[Recipe], model: keras.Model) -> dict[str, float]:
    seconds, recipe = {}, run.recipe
    if not run.files and recipe.line != "pluto":
        used = sum(map(len, select_shots(recipe.shots, recipe)))
        # A shot of a fixed spread is modelled twice, because each has its own direct arrival.
        shots = 2 * (used if recipe.line == "streamer" else recipe.shots)
        name = (
            "modelling (unless cached" + "; Marchenko is extra" * (recipe.line == "syncline") + ")"
        )
        seconds[name] = shots * _shot_seconds(recipe) / joblib.cpu_count()
    return seconds | {"training": training_seconds(run, model)}


def training_seconds(run: Run[Recipe], model: keras.Model) -> float:
    recipe = run.recipe
    width = {"streamer": recipe.traces, "pluto": 1}.get(recipe.line, recipe.shots)
    traces = (
        len(data.load_sources(run).training.inputs) if run.files else recipe.training_shots * width
    )
    shape = recipe.batch_size, recipe.fitting(recipe.samples)
    batch = np.random.default_rng(0).standard_normal(shape, np.float32)
    return recipe.epochs * epoch_steps(recipe, traces) * seconds_per_step(model, batch, batch)


def _shot_seconds(recipe: Recipe) -> float:
    plan = surveys.streamer_shots if recipe.line == "streamer" else surveys.spread_shots
    shot = plan(changed(recipe, {"velocity_model": BUILT_IN}), [0], False)[0]
    began = time.perf_counter()
    simulate(shot.medium, shot.acquisition, free_surface=True)
    return time.perf_counter() - began
