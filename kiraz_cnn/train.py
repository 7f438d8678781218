"""Train the network of Kiraz et al. (2023) to remove free-surface multiples, then score it."""

from typing import Any

import shared.keras_setup

import keras

from kiraz_cnn import data
from kiraz_cnn.evaluate import evaluate, tune_baselines
from kiraz_cnn.model import build_model, start_as_identity
from kiraz_cnn.physics import coverage
from kiraz_cnn.recipe import PaperRecipe
from shared.fast import accelerated
from shared.runs import Run
from shared.training import devices, fit_and_score, session, warm_cosine


def train(run: Run[PaperRecipe], sources: data.Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = sources or data.load_sources(run)  # "Network training".
    return fit_and_score(run, sources, fit, tune_baselines, evaluate)  # "Numerical examples".


def compiled_model(recipe: PaperRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Compile the CNN, or a user's `network`, with SGD and the mean squared error (equation 2)."""
    model = network or build_model(recipe)  # Figure 3.
    if recipe.convolution == "fft":
        model = accelerated(model, batch_size=recipe.batch_size)
    if recipe.initial_weights == "identity":
        start_as_identity(model)
    rate = warm_cosine(recipe.learning_rate, steps)
    optimizer = keras.optimizers.SGD(rate, recipe.momentum, global_clipnorm=recipe.clip_norm)
    model.compile(optimizer, loss="mse", jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[PaperRecipe], sources: data.Sources) -> None:
    """Train on single traces, for the epochs of "Network architecture"."""
    recipe, batches = run.recipe, data.TraceStream(sources("training"), run.recipe, run.seed)
    validation = data.normalised(sources("validation").thinned(recipe.validation_traces))
    trained_on = coverage.describe(batches.pairs.inputs, recipe)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            checkpoint.batches(batches),
            steps_per_epoch=len(batches),
            epochs=recipe.epochs,
            initial_epoch=checkpoint.initial_epoch,
            validation_data=validation,
            callbacks=[checkpoint],
            shuffle=False,
            verbose=0,
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from kiraz_cnn.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(PaperRecipe, train, compiled_model))
