"""Train the guided network, with Muon, on the error in decibels."""

from typing import Any

import shared.keras_setup

import keras

from durall_unet.data import Sources, describe, validation_gathers
from durall_unet.evaluate import tune_baselines
from durall_unet.model import start_mirrored
from durall_unet.ours import data
from durall_unet.ours.evaluate import evaluate
from durall_unet.ours.gathers import GuidedStream
from durall_unet.ours.model import build_model
from durall_unet.ours.recipe import OurRecipe
from shared import training
from shared.fast import accelerated
from shared.runs import Run
from shared.training import FreezeBatchNorm, Muon, devices, fit_and_score, session, warm_cosine


def train(run: Run[OurRecipe], sources: Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, sources or data.load_sources(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: OurRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    model = accelerated(network or build_model(recipe))
    if recipe.initial_weights == "mirrored":
        start_mirrored(model, recipe.initial_scale)
    rate, loss = (
        warm_cosine(recipe.adam_learning_rate, steps),
        training.error_in_decibels(recipe.error_floor),
    )
    optimizer = Muon(rate, global_clipnorm=recipe.adam_clip_norm)
    model.compile(optimizer, loss, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], sources: Sources) -> None:
    recipe, batches = run.recipe, GuidedStream(sources.training, run.recipe, run.seed)
    gathers = validation_gathers(sources.validation, recipe)
    validation, trained_on = data.balanced(gathers, recipe), describe(gathers)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            validation_batch_size=recipe.batch_size,
            callbacks=[FreezeBatchNorm(recipe.frozen_share), checkpoint],
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from durall_unet.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(OurRecipe, train, compiled_model))
