"""Train the U-net blind, with Muon, on the error in decibels."""

from typing import Any

import shared.keras_setup

import keras

from jun_dncnn.data import PatchStream, Sources, fixed_patches
from jun_dncnn.evaluate import tune_baselines
from jun_dncnn.model import half_sum_of_squares, start_as_identity
from jun_dncnn.ours import data
from jun_dncnn.ours.evaluate import evaluate
from jun_dncnn.ours.model import build_model
from jun_dncnn.ours.recipe import OurRecipe
from jun_dncnn.scores import Validation
from jun_dncnn.train import learning_rate
from shared.fast import accelerated
from shared.runs import Run
from shared.training import (
    FreezeBatchNorm,
    Muon,
    devices,
    error_in_decibels,
    fit_and_score,
    session,
)

_NO_ERROR = 3.6e-5  # This is 30 dB below the usual input.


def train(run: Run[OurRecipe], sources: Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, sources or data.load_sources(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: OurRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    model = accelerated(network or build_model(recipe))
    if recipe.initial_weights == "identity" and recipe.levels == 1:
        start_as_identity(model)
    loss = error_in_decibels(_NO_ERROR) if recipe.blind else half_sum_of_squares
    model.compile(Muon(learning_rate(recipe, steps)), loss, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], sources: Sources) -> None:
    recipe = run.recipe
    batches = PatchStream(data.OnTheGrid(sources.training, recipe.grid), recipe, run.seed)
    held = data.OnTheGrid(sources.validation, recipe.grid)
    validation = Validation(
        fixed_patches(held, recipe.validation_patches, recipe), run.folder, recipe
    )
    trained_on = data.describe(sources, recipe)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        callbacks = [FreezeBatchNorm(recipe.frozen_share), validation, checkpoint]
        model.fit(**checkpoint.remaining(batches), epochs=recipe.epochs, callbacks=callbacks)


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from jun_dncnn.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(OurRecipe, train, compiled_model))
