"""Train the U-net with Muon, on varied traces. It is scored as the paper's is."""

from typing import Any

import shared.keras_setup

import keras

from bao_unet import data
from bao_unet.evaluate import evaluate, tune_baselines
from bao_unet.model import build_model, smooth_l1
from bao_unet.ours.data import TraceStream
from bao_unet.ours.recipe import OurRecipe
from bao_unet.train import learning_rate
from shared.fast import accelerated
from shared.normalisation import peak
from shared.runs import Run
from shared.training import Muon, devices, fit_and_score, session


def train(run: Run[OurRecipe], line: data.Line | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    return fit_and_score(run, line or data.open_line(run), fit, tune_baselines, evaluate)


def compiled_model(recipe: OurRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    model = accelerated(network or build_model(recipe))
    model.compile(Muon(learning_rate(recipe, steps)), smooth_l1, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], line: data.Line) -> None:
    recipe, (training, held, _) = run.recipe, line.sources(test=False)
    scale = peak(training.inputs).item()
    batches = TraceStream(training, scale, recipe, run.seed, data.real_traces(run, training))
    pairs = held.pairs.thinned(recipe.validation_traces)
    validation = tuple(data.for_network(x, scale, recipe) for x in pairs)
    trained_on = batches.describe(pairs.inputs)
    with session(run, compiled_model, batches, validation, trained_on) as (model, checkpoint):
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            callbacks=[checkpoint],
        )


if __name__ == "__main__":  # A copy of this file runs its own functions.
    from bao_unet.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(OurRecipe, train, compiled_model))
