"""Train the U-net with Muon, on large patches of modelled and real shots."""

from typing import Any

import shared.keras_setup

import keras
import numpy as np

from jia_groundroll.data import Sources
from jia_groundroll.ours import bands
from jia_groundroll.ours.data import PatchStream, patches
from jia_groundroll.ours.evaluate import tune_baselines
from jia_groundroll.ours.field import data
from jia_groundroll.ours.field.evaluate import evaluate
from jia_groundroll.ours.field.model import build_model, weighted_error
from jia_groundroll.ours.recipe import FieldRecipe
from shared.fast import accelerated
from shared.runs import Run
from shared.training import Muon, devices, fit_and_score, session, warm_cosine


def train(run: Run[FieldRecipe], sources: Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, sources or data.load_sources(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: FieldRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    model = accelerated(network or build_model(recipe))
    rate = warm_cosine(recipe.learning_rate, steps)
    optimizer = Muon(rate, global_clipnorm=recipe.clip_norm)
    model.compile(optimizer, weighted_error, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[FieldRecipe], sources: Sources) -> None:
    recipe = run.recipe
    batches = PatchStream(data.examples(sources.training, recipe, False), recipe, run.seed)
    held, rng = data.examples(sources.validation, recipe, True), np.random.default_rng(0)
    validation = patches(held, 8 * recipe.validation_gathers, recipe, rng)
    # A user's shots train with no offsets, so such weights are given none.
    trained_on = {"normalisation": bands.NORMALISATION, "offsets": not run.files}
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            validation_batch_size=8,
            callbacks=[checkpoint],
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from jia_groundroll.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(FieldRecipe, train, compiled_model))
