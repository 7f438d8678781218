"""Train our network with Adam, on patches of modelled shots."""

from typing import Any

import shared.keras_setup

import keras

from jia_groundroll.data import Sources
from jia_groundroll.ours import bands, data
from jia_groundroll.ours.evaluate import evaluate, tune_baselines
from jia_groundroll.ours.model import build_model, discrimination, similarity
from jia_groundroll.ours.recipe import SyntheticRecipe
from shared.fast import accelerated
from shared.runs import Run
from shared.training import FreezeBatchNorm, devices, fit_and_score, session, warm_cosine


def train(run: Run[SyntheticRecipe], sources: Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, sources or data.load_sources(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: SyntheticRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Adam on a loss that draws each output to its label, and pushes the two apart."""

    def loss(labels: Any, parts: Any) -> Any:
        return similarity(labels, parts) + recipe.discrimination * discrimination(parts)

    model = accelerated(network or build_model(recipe))
    rate = warm_cosine(recipe.learning_rate, steps)
    optimizer = keras.optimizers.Adam(rate, global_clipnorm=recipe.clip_norm)
    model.compile(optimizer, loss, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[SyntheticRecipe], sources: Sources) -> None:
    recipe = run.recipe
    batches = data.PatchStream(data.training_examples(sources.training, recipe), recipe, run.seed)
    validation, trained_on = (
        data.validation_patches(sources, recipe),
        {"normalisation": bands.NORMALISATION},
    )
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            validation_batch_size=8,
            callbacks=[FreezeBatchNorm(recipe.frozen_share), checkpoint],
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from jia_groundroll.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(SyntheticRecipe, train, compiled_model))
