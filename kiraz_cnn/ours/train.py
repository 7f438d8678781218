"""Train the paper's network with another optimiser, or on flat beds after a user's survey."""

from typing import Any

import keras

from kiraz_cnn import train as paper
from kiraz_cnn.methods import fit_baseline, has_baseline
from kiraz_cnn.ours import checks, data, survey
from kiraz_cnn.ours.evaluate import evaluate
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.physics import coverage
from shared._progress import say
from shared.io.pairs import Pairs
from shared.runs import Run
from shared.training import Muon, devices, session, warm_cosine

_ONE_SCALE = "input and label are divided by the median RMS of a shot's input traces"


def train(run: Run[OurRecipe]) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    training = data.load_part(run, "training")
    run, _ = fit(run, training, data.load_part(run, "validation"))
    if not has_baseline(run):
        fit_baseline(run, data.for_baseline(training, run.recipe))
    return evaluate(run, run.folder)


def compiled_model(
    recipe: OurRecipe, steps: int, network: keras.Model | None = None
) -> keras.Model:
    """The paper's network and loss, with the recipe's optimiser."""
    model = paper.compiled_model(recipe, steps, network)
    if recipe.optimizer != "sgd":
        kind = keras.optimizers.Adam if recipe.optimizer == "adam" else Muon
        rate = warm_cosine(recipe.learning_rate, steps)
        optimizer = kind(rate, recipe.momentum, global_clipnorm=recipe.clip_norm)
        model.compile(optimizer, loss="mse", jit_compile=devices.JIT_COMPILE)
    return model


def fit(run: Run[OurRecipe], training: Pairs, validation: Pairs) -> tuple[Run[Any], keras.Model]:
    recipe, batches = run.recipe, data.TraceStream(training, run.recipe, run.seed)
    validation = data.normalised(validation.thinned(recipe.validation_traces), recipe)
    trained_on = coverage.describe(training.inputs, recipe)
    if recipe.flat_layers:
        trained_on["normalisation"] = _ONE_SCALE
    if gains := survey.bubble_filter(run):
        trained_on["bubble_filter"] = gains
    with session(run, trained_on) as current:
        if "like" in run.files:
            say(f"Your shot is drawn beside a modelled one in {checks.draw_modelled(current.run)}")
        model = compiled_model(recipe, recipe.epochs * len(batches), current.network)
        checkpoint = current.resume(model)
        model.fit(
            **checkpoint.remaining(batches),
            epochs=recipe.epochs,
            validation_data=validation,
            callbacks=[checkpoint],
        )
    return current.run, model
