"""Train the U-net with Muon, on large patches of modelled and real shots."""

from typing import Any

import keras
import numpy as np

from jia_groundroll.data import Sources
from jia_groundroll.ours.data import PatchStream, patches
from jia_groundroll.ours.field import data
from jia_groundroll.ours.field.evaluate import evaluate
from jia_groundroll.ours.field.model import build_model, weighted_error
from jia_groundroll.ours.methods import tune_baselines
from jia_groundroll.ours.recipe import OurRecipe
from shared.classical.tuning import is_tuned
from shared.fast import accelerated
from shared.runs import Run
from shared.training import Muon, devices, session, warm_cosine

_TRAINED_ON = {"normalisation": "each trace's low band is divided by its envelope"}


def train(run: Run[OurRecipe]) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = data.load_sources(run)
    run, _ = fit(run, sources)
    if not is_tuned(run.folder):
        tune_baselines(run, list(sources.validation))
    return evaluate(run, run.folder, sources)


def compiled_model(recipe: OurRecipe, network: keras.Model | None = None) -> keras.Model:
    model = accelerated(network or build_model(recipe))
    rate = warm_cosine(recipe.learning_rate, recipe.epochs * recipe.steps_per_epoch)
    optimizer = Muon(rate, global_clipnorm=recipe.clip_norm)
    model.compile(optimizer, weighted_error, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], sources: Sources) -> tuple[Run[Any], keras.Model]:
    recipe = run.recipe
    # A user's shots train with no offsets, so such weights are given none.
    with session(run, _TRAINED_ON | {"offsets": not run.files}) as current:
        batches = PatchStream(data.examples(sources.training, recipe, False), recipe, run.seed)
        held, rng = data.examples(sources.validation, recipe, True), np.random.default_rng(0)
        model = compiled_model(recipe, current.network)
        checkpoint = current.resume(model)
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=patches(held, 8 * recipe.validation_gathers, recipe, rng),
            validation_batch_size=8,
            callbacks=[checkpoint],
        )
    return current.run, model
