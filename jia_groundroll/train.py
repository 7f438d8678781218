"""Train the network of Jia et al. (2024), as others report it, on ground roll, then score it."""

from typing import Any

import shared.keras_setup

import keras

from jia_groundroll import data
from jia_groundroll.evaluate import evaluate, tune_baselines
from jia_groundroll.model import build_model, distance, squared_errors
from jia_groundroll.recipe import PaperRecipe
from jia_groundroll.scores import Validation
from shared.fast import accelerated
from shared.runs import Run
from shared.training import FreezeBatchNorm, devices, fit_and_score, session, warm_cosine


def train(run: Run[PaperRecipe], sources: data.Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = sources or data.load_sources(run)  # Ten synthetic gathers.
    return fit_and_score(run, sources, fit, tune_baselines, evaluate)  # Table 1.


def compiled_model(recipe: PaperRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Compile with RMSprop, and a loss that draws each output to its label and parts the two."""

    def loss(labels: Any, parts: Any) -> Any:
        return squared_errors(labels, parts) - recipe.discrimination * distance(parts)

    model, rate = accelerated(network or build_model(recipe)), recipe.learning_rate
    optimizer = keras.optimizers.RMSprop(
        warm_cosine(rate, steps) if recipe.schedule == "cosine" else rate
    )
    model.compile(optimizer, loss, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[PaperRecipe], sources: data.Sources) -> None:
    """Train on patches of both bands, until the validation patches' errors level off."""
    recipe, batches = run.recipe, data.Patches(sources.training, run.recipe, run.seed)
    validation = Validation(*batches.cut(batches.validation))
    trained_on = {"normalisation": "each gather is divided by its RMS"}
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
    from jia_groundroll.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(PaperRecipe, train, compiled_model))
