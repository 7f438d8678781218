"""Train a network after the abstract of Jia et al. (2024) to remove ground roll, then score it."""

if __name__ == "__main__":
    from jia_groundroll._arguments import train_parser
    from shared import cli

    cli.launch(train_parser(__doc__))

import argparse
from typing import Any

import keras
import numpy as np

from jia_groundroll import data
from jia_groundroll.evaluate import evaluate
from jia_groundroll.methods import tune_baselines
from jia_groundroll.model import build_model, discrimination, similarity
from jia_groundroll.recipe import PAPER, Recipe
from shared import devices, runs, tables
from shared.training import Checkpoint, FreezeBatchNorm, save_model, seconds_per_step, warm_cosine


def compiled_model(recipe: Recipe) -> keras.Model:
    """Adam on a loss that draws each output to its label, and pushes the two apart."""

    def loss(labels: Any, parts: Any) -> Any:
        return similarity(labels, parts) + recipe.discrimination * discrimination(parts)

    rate = warm_cosine(recipe.learning_rate, recipe.epochs * recipe.steps_per_epoch)
    model = build_model(recipe)
    model.compile(keras.optimizers.Adam(rate, global_clipnorm=1.0), loss, jit_compile=False)
    return model


def fit(run: runs.Run[Recipe], sources: data.Sources) -> tuple[runs.Run[Recipe], keras.Model]:
    """Claim the run's folder and train, resuming if it is part done."""
    recipe = run.recipe
    held_out = [data.example(shot, recipe) for shot in sources.validation]
    validation = data.patches(
        held_out, 12 * recipe.validation_gathers, recipe, np.random.default_rng(0)
    )
    run = runs.begin(run, {"normalisation": "each trace's low band is divided by its envelope"})
    examples = [data.example(shot, recipe) for shot in sources.training]
    stream = data.PatchStream(examples, recipe, run.seed)

    keras.utils.set_random_seed(run.seed)
    with devices.training_scope(recipe.batch_size, recipe.bfloat16):
        model = compiled_model(recipe)
    # One bad shot can rule the validation loss, which then favours an epoch that removes too much.
    checkpoint = Checkpoint(run, model, keep_last=True)
    model.fit(
        stream.from_epoch(checkpoint.initial_epoch),
        steps_per_epoch=len(stream),
        validation_data=validation,
        validation_batch_size=8,
        initial_epoch=checkpoint.initial_epoch,
        epochs=recipe.epochs,
        callbacks=[FreezeBatchNorm(recipe.frozen_share), checkpoint],
        shuffle=False,
        verbose=0,
    )
    return run, model


def train(run: runs.Run[Recipe]) -> dict[str, Any]:
    """Fill the run's folder, and return its results."""
    sources = data.load_sources(run)
    run, model = fit(run, sources)
    tune_baselines(run, list(sources.validation))
    save_model(model, run)
    return evaluate(run, run.folder, sources)


def training_seconds(run: runs.Run[Recipe]) -> float:
    """An estimate, from a few steps on this machine."""
    recipe = run.recipe
    with devices.precision(recipe.bfloat16):
        model = compiled_model(recipe)
    shape, rng = (recipe.batch_size, *recipe.patch), np.random.default_rng(0)
    batch = (rng.random((*shape, channels), np.float32) for channels in (model.input.shape[-1], 3))
    return recipe.epochs * recipe.steps_per_epoch * seconds_per_step(model, *batch)


def main(arguments: argparse.Namespace) -> None:
    run = runs.plan_run(PAPER, arguments)
    if arguments.dry_run:
        tables.print_plan(run, {"training": training_seconds(run)})
    else:
        tables.print_results(train(run))
        tables.print_next_steps(run)
