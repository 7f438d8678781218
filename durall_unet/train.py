"""Train the U-net of Durall et al. (2023) to remove multiples from gathers, then score it."""

from typing import Any

import shared.keras_setup

import keras
from keras.optimizers import SGD, Adam

from durall_unet import data
from durall_unet.evaluate import evaluate, tune_baselines
from durall_unet.model import build_model, start_mirrored
from durall_unet.recipe import PaperRecipe
from shared.fast import accelerated
from shared.runs import Run
from shared.training import FreezeBatchNorm, devices, fit_and_score, session, warm_cosine


def train(run: Run[PaperRecipe], sources: data.Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = sources or data.load_sources(run)  # "Training data set".
    return fit_and_score(run, sources, fit, tune_baselines, evaluate)


def compiled_model(recipe: PaperRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Compile the U-net, or a user's `network`, with an "Optimization function" and equation 1."""
    model = accelerated(network or build_model(recipe))  # Figure 1.
    if recipe.initial_weights == "mirrored":
        start_mirrored(model, recipe.initial_scale)
    if recipe.optimizer == "sgd":
        rate = warm_cosine(recipe.learning_rate, steps)
        optimizer = SGD(rate, recipe.momentum, global_clipnorm=recipe.clip_norm)
    else:
        rate = warm_cosine(recipe.adam_learning_rate, steps)
        optimizer = Adam(rate, global_clipnorm=recipe.adam_clip_norm)
    model.compile(optimizer, "mean_squared_error", jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[PaperRecipe], sources: data.Sources) -> None:
    """Train on whole synthetic gathers, with and without their multiples."""
    recipe, batches = run.recipe, data.GatherStream(sources.training, run.recipe, run.seed)
    gathers = data.validation_gathers(sources.validation, recipe)
    validation, trained_on = data.balanced(gathers, recipe), data.describe(gathers)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            checkpoint.batches(batches),
            steps_per_epoch=len(batches),
            epochs=recipe.epochs,
            initial_epoch=checkpoint.initial_epoch,
            validation_data=validation,
            validation_batch_size=recipe.batch_size,
            callbacks=[FreezeBatchNorm(recipe.frozen_share), checkpoint],
            shuffle=False,
            verbose=0,
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from durall_unet.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(PaperRecipe, train, compiled_model))
