"""All that surrounds `compile` and `fit`: the run's folder, seeds, devices, resuming and saving."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import keras

from shared.classical.tuning import is_tuned
from shared.runs import opening
from shared.runs.folders import Run, differing_parts, read_run, refuse_clashes
from shared.training import devices, fingerprints, networks
from shared.training.checkpoint import Checkpoint
from shared.training.muon import Muon
from shared.training.own_network import network_of, with_suitable_start
from shared.training.schedules import InverseRoot
from shared.training.streams import SeededStream
from shared.training.weights import save_model

_Sources = TypeVar("_Sources")


@contextmanager
def session(
    run: Run[Any],
    compiled_model: Callable[[Any, int, Any], keras.Model],
    batches: SeededStream,
    validation: Any,
    trained_on: dict[str, Any],
) -> Iterator[tuple[keras.Model, Checkpoint]]:
    """Yield the compiled model, restored to where the run stopped, and a callback for its `fit`.

    It claims the run's folder, seeds Keras, shares each batch among the devices, records the
    model's layers, loss and optimiser, and at the end writes model.keras.

    Parameters
    ----------
    compiled_model
        Takes the recipe, the number of steps, and a user's network or None.
    validation
        Inputs and labels, or a callback that logs `val_loss`. It scores any starting weights.
    trained_on
        What `apply` must know of the training data, such as their normalisation and sampling.
    """
    is_stored = bool(run.pack) or (run.folder / "recipe.json").exists()
    run = opening.claimed(with_suitable_start(run, compiled_model))
    recipe, edited = run.recipe, fingerprints.edited_parts(run, compiled_model)
    keras.utils.set_random_seed(run.seed)
    with devices.training_scope(recipe):
        model = compiled_model(recipe, recipe.epochs * len(batches), network_of(run))
        if run.optimizer:
            _compile_as_stored(model, run)
    if run.network or "layers" in edited:
        _try_out(model, run, batches)

    found = fingerprints.fingerprint(model, recipe)
    if is_stored:
        clashes = differing_parts(found, run.fingerprint) if run.fingerprint else edited
        refuse_clashes(run.pack or run.folder, clashes)
    run = replace(run, trained_on=trained_on, fingerprint=found, edited=edited)
    opening.begin(run)
    devices.announce(recipe)
    if not recipe.per_device:
        devices.act_as_one(model)
    with Checkpoint(run, model, recipe.keep_last, validation) as checkpoint:
        yield model, checkpoint
    save_model(model, run)


def fit_and_score(
    run: Run[Any],
    sources: _Sources,
    fit: Callable[[Run[Any], _Sources], None],
    tune_baselines: Callable[[Run[Any], _Sources], None],
    evaluate: Callable[[Run[Any], Path, _Sources], dict[str, Any]],
) -> dict[str, Any]:
    """Train the network, tune the baselines unless an earlier leg did, and score them all."""
    fit(run, sources)
    run = replace(read_run(run.paper, run.folder), files=run.files)
    if not is_tuned(run.folder):
        tune_baselines(run, sources)
    return evaluate(run, run.folder, sources)


def _try_out(model: keras.Model, run: Run[Any], batches: SeededStream) -> None:
    """Refuse a network that could not be opened again, or that fails on the recipe's batches."""
    name = run.network["name"] if run.network else "the network"
    graph = networks.as_one_graph(model, name)
    networks.trust_layers(graph)
    networks.from_config(networks.config_of(graph), name)
    networks.require_shapes(graph, run.recipe.shapes(), name)
    for index in range(min(len(batches), 6)):  # Batches may take turns in their size.
        inputs, _ = batches[index]
        with networks.failing_on(inputs.shape[1:], name):
            graph(inputs[:2])


def _compile_as_stored(model: keras.Model, run: Run[Any]) -> None:
    kinds = {"sgd": keras.optimizers.SGD, "adam": keras.optimizers.Adam, "muon": Muon}
    own = model.optimizer.get_config()
    rate = keras.saving.deserialize_keras_object(own["learning_rate"], {"InverseRoot": InverseRoot})
    momentum = own.get("momentum") or own["beta_1"]
    optimizer = kinds[str(run.optimizer)](rate, momentum, global_clipnorm=own["global_clipnorm"])
    model.compile(optimizer, model.loss, jit_compile=devices.JIT_COMPILE)
