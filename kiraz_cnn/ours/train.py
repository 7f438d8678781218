"""Train the paper's network with Muon, on flat beds that are modelled after a user's survey."""

from dataclasses import replace
from typing import Any

import shared.keras_setup

import keras

from kiraz_cnn import train as paper
from kiraz_cnn.data import Sources
from kiraz_cnn.ours import checks, data, survey
from kiraz_cnn.ours.evaluate import evaluate, tune_baselines
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.physics import coverage
from shared._progress import say
from shared.runs import Run
from shared.training import Muon, devices, fit_and_score, session, warm_cosine

_ONE_SCALE = "input and label are divided by the median RMS of a shot's input traces"


def train(run: Run[OurRecipe], sources: Sources | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, sources or data.load_sources(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: OurRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    model, rate = (
        paper.compiled_model(recipe, steps, network),
        warm_cosine(recipe.learning_rate, steps),
    )
    optimizer = Muon(rate, recipe.momentum, global_clipnorm=recipe.clip_norm)
    model.compile(optimizer, loss="mse", jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], sources: Sources) -> None:
    recipe, batches = run.recipe, data.TraceStream(sources("training"), run.recipe, run.seed)
    validation = sources("validation").thinned(recipe.validation_traces)
    trained_on = coverage.describe(batches.pairs.inputs, recipe) | {"normalisation": _ONE_SCALE}
    if gains := survey.bubble_filter(run):
        trained_on["bubble_filter"] = gains
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        if "like" in run.files:
            picture = checks.draw_modelled(replace(run, trained_on=trained_on))
            say(f"Your shot is drawn beside a modelled one in {picture}")
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            callbacks=[checkpoint],
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from kiraz_cnn.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(OurRecipe, train, compiled_model))
