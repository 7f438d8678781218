"""Train the DnCNN of Jun et al. (2020) to remove random noise from sections, then score it."""

from typing import Any

import shared.keras_setup

import keras
from keras.optimizers.schedules import PiecewiseConstantDecay

from jun_dncnn import data
from jun_dncnn.evaluate import evaluate, tune_baselines
from jun_dncnn.model import build_model, half_sum_of_squares, start_as_identity
from jun_dncnn.recipe import PaperRecipe
from jun_dncnn.scores import Validation
from shared.fast import accelerated
from shared.runs import Run
from shared.training import FreezeBatchNorm, devices, fit_and_score, session, warm_cosine


def train(run: Run[PaperRecipe], sources: data.Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = sources or data.load_sources(run)  # Section 2.4.
    return fit_and_score(run, sources, fit, tune_baselines, evaluate)  # Sections 3.1 to 3.3.


def learning_rate(recipe: PaperRecipe, steps: int) -> Any:
    """Return the schedule. The authors' code divides the rate by ten half way."""
    rate = recipe.learning_rate
    if recipe.schedule == "step":
        return PiecewiseConstantDecay([steps // 2], [rate, rate / 10])
    return warm_cosine(rate, steps)


def compiled_model(recipe: PaperRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Compile the DnCNN, or a user's `network`, with Adam (section 3.1) and equation 2's loss."""
    model = accelerated(network or build_model(recipe))  # Figure 1.
    if recipe.initial_weights == "identity":
        start_as_identity(model)
    optimizer = keras.optimizers.Adam(learning_rate(recipe, steps))
    model.compile(optimizer, half_sum_of_squares, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[PaperRecipe], sources: data.Sources) -> None:
    """Train on patches that are mixed anew for each batch (section 3.1)."""
    recipe, batches = run.recipe, data.PatchStream(sources.training, run.recipe, run.seed)
    validation = Validation(data.validation_patches(sources, recipe), run.folder, recipe)
    trained_on = data.describe(sources, recipe)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            checkpoint.batches(batches),
            steps_per_epoch=len(batches),
            epochs=recipe.epochs,
            initial_epoch=checkpoint.initial_epoch,
            callbacks=[FreezeBatchNorm(recipe.frozen_share), validation, checkpoint],
            shuffle=False,
            verbose=0,
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from jun_dncnn.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(PaperRecipe, train, compiled_model))
