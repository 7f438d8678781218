"""Train the U-net of Bao et al. (2022) on a few shots of a line, then score it on the others."""

from typing import Any

import shared.keras_setup

import keras

from bao_unet import data
from bao_unet.evaluate import evaluate, tune_baselines
from bao_unet.model import build_model, smooth_l1
from bao_unet.recipe import PaperRecipe
from shared.fast import accelerated
from shared.normalisation import peak
from shared.runs import Run
from shared.training import InverseRoot, devices, fit_and_score, session, warm_cosine


def train(run: Run[PaperRecipe], line: data.Line | None = None) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    line = line or data.open_line(run)  # Section 3.1: a few shots train, and the others test.
    return fit_and_score(run, line, fit, tune_baselines, evaluate)


def learning_rate(recipe: PaperRecipe, steps: int) -> Any:
    """Return the schedule, of which section 2.3 gives only the start."""
    rate = recipe.learning_rate
    if scale := {"inverse_root": 50, "medium_root": 250, "slow_root": 2000}.get(recipe.schedule):
        return InverseRoot(rate, scale)
    return warm_cosine(rate, steps) if recipe.schedule == "cosine" else rate


def compiled_model(recipe: PaperRecipe, steps: int, network: keras.Model | None) -> keras.Model:
    """Compile the U-net, or a user's `network`, with Adam (section 2.3) and equation 9's loss."""
    model = accelerated(network or build_model(recipe))  # Figure 1.
    optimizer = keras.optimizers.Adam(learning_rate(recipe, steps))
    model.compile(optimizer, smooth_l1, jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[PaperRecipe], line: data.Line) -> None:
    """Train on single traces of the training shots, and on the real ones that are public."""
    recipe, (training, held, _) = run.recipe, line.sources(test=False)
    scale = peak(training.inputs).item()  # Equation 8.
    batches = data.TraceStream(training, scale, recipe, run.seed, data.real_traces(run, training))
    pairs = held.pairs.thinned(recipe.validation_traces)
    validation = tuple(data.for_network(x, scale, recipe) for x in pairs)
    trained_on = batches.describe(pairs.inputs)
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
    from bao_unet.experiments import TABLE
    from shared.cli.commands import Script, train_command

    train_command(TABLE, Script(PaperRecipe, train, compiled_model))
