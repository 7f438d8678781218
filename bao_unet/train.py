"""Train the U-net of Bao et al. (2022) on a few shots of a line, then score it on the others."""

if __name__ == "__main__":  # The flags are read first, since TensorFlow takes seconds to load.
    from bao_unet._commands import flags

    flags.train(__doc__)

from typing import Any

import keras

from bao_unet import data
from bao_unet.evaluate import evaluate
from bao_unet.methods import tune_baselines
from bao_unet.model import build_model, smooth_l1
from bao_unet.recipe import PaperRecipe
from shared.classical.tuning import is_tuned
from shared.fast import accelerated
from shared.normalisation import peak
from shared.runs import Run
from shared.training import InverseRoot, devices, session, warm_cosine


def train(run: Run[PaperRecipe]) -> dict[str, Any]:
    """Fill the run's folder, resuming if it is part done, and return its results."""
    sources = data.load_sources(run, test=False)  # Section 3.1: a few evenly spaced shots.
    run, _ = fit(run, sources, data.real_traces(run, sources.training))
    if not is_tuned(run.folder):
        tune_baselines(run, sources.validation)
    return evaluate(run, run.folder)  # Section 3: all the other shots.


def learning_rate(recipe: PaperRecipe, steps: int) -> Any:
    """Section 2.3 gives only its start."""
    rate = recipe.learning_rate
    if scale := {"inverse_root": 50, "medium_root": 250, "slow_root": 2000}.get(recipe.schedule):
        return InverseRoot(rate, scale)
    return warm_cosine(rate, steps) if recipe.schedule == "cosine" else rate


def compiled_model(
    recipe: PaperRecipe, steps: int, network: keras.Model | None = None
) -> keras.Model:
    """Adam (section 2.3) on the smooth L1 loss of equation 9."""
    model = accelerated(network or build_model(recipe))  # Figure 1.
    optimizer = keras.optimizers.Adam(learning_rate(recipe, steps))
    model.compile(optimizer, smooth_l1, jit_compile=devices.JIT_COMPILE)
    return model


def fit(
    run: Run[PaperRecipe], sources: data.Sources, real: data.Traces | None = None
) -> tuple[Run[Any], keras.Model]:
    """Train on single traces of the training shots, and on any `real` ones."""
    recipe, scale = run.recipe, peak(sources.training.inputs).item()  # Equation 8.
    batches = data.TraceStream(sources.training, scale, recipe, run.seed, real)
    validation = sources.validation.pairs.thinned(recipe.validation_traces)
    with session(run, batches.describe(validation.inputs)) as current:
        model = compiled_model(recipe, recipe.epochs * len(batches), current.network)
        checkpoint = current.resume(model)
        model.fit(
            checkpoint.batches(batches),
            steps_per_epoch=len(batches),
            epochs=recipe.epochs,
            initial_epoch=checkpoint.initial_epoch,
            validation_data=tuple(data.for_network(x, scale, recipe) for x in validation),
            callbacks=[checkpoint],
            shuffle=False,
            verbose=0,
        )
    return current.run, model
