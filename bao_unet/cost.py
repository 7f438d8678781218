"""What a line's shots cost, for `train --dry-run`."""

import time

import joblib

from bao_unet import own_files
from bao_unet.physics import surveys
from bao_unet.physics.selection import select_shots
from bao_unet.recipe import BUILT_IN, PaperRecipe
from shared.modelling.acoustic import simulate
from shared.runs import Run
from shared.runs.experiments import Cost
from shared.runs.recipes import changed
from shared.training.streams import epoch_steps

_COPIES = 20  # Of as many shots as train, while a group of test shots is scored.


def cost(run: Run[PaperRecipe]) -> Cost:
    """Estimate a run's needs from one shot. The syncline's Marchenko labels come on top."""
    recipe = run.recipe
    width = {"streamer": recipe.traces, "pluto": 1}.get(recipe.line, recipe.shots)
    shot, traces = 4 * width * recipe.samples, recipe.training_shots * width
    if run.files:
        traces = len(own_files.open_line(run).sources(test=False).training.inputs)
    steps, held = (
        epoch_steps(recipe, traces),
        _COPIES * shot * (recipe.training_shots + recipe.validation_shots),
    )
    if run.files or recipe.line == "pluto":
        return Cost(steps, held=held)
    # A shot of a fixed spread is modelled twice, because each has its own direct arrival.
    used = sum(map(len, select_shots(recipe.shots, recipe)))
    shots = 2 * (used if recipe.line == "streamer" else recipe.shots)
    held += 3 * shot * recipe.shots * (recipe.line != "streamer")  # The line, and its spectra.
    return Cost(steps, shots * _shot_seconds(recipe) / joblib.cpu_count(), held, shots * shot)


def _shot_seconds(recipe: PaperRecipe) -> float:
    plan = surveys.streamer_shots if recipe.line == "streamer" else surveys.spread_shots
    shot = plan(changed(recipe, {"velocity_model": BUILT_IN, "matched": False}), [0], False)[0]
    began = time.perf_counter()
    simulate(shot.medium, shot.acquisition, free_surface=True)
    return time.perf_counter() - began
