"""A user's network in the place of a paper's."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import keras

from shared._progress import say
from shared._user_code import blamed_on, load_function
from shared.errors import UserError
from shared.runs import Run
from shared.runs.opening import SHIPPED, starting_point
from shared.training import networks

_Recipe = TypeVar("_Recipe")


def with_network(run: Run[_Recipe], build: Callable[[Any], keras.Model] | str) -> Run[_Recipe]:
    """Return the run, with another network on the same data, loss and optimiser.

    Parameters
    ----------
    run
        One that has not begun.
    build
        A function from the recipe to a Keras model, or its name as "FILE.py:NAME". The model has
        the input and output of the paper's `build_model`.
    """
    name = build if isinstance(build, str) else getattr(build, "__name__", "your network")
    function = load_function(build) if isinstance(build, str) else build

    def built(recipe: Any) -> keras.Model:
        with blamed_on(name):
            return networks.as_one_graph(function(recipe), name)

    return replace(_described(run, built(run.recipe), name), build=built)


def with_network_of_start(run: Run[_Recipe]) -> Run[_Recipe]:
    """Give a run that starts from saved weights their network, if that is a user's."""
    if run.network or run.pack or run.start_from in (None, SHIPPED):
        return run
    earlier = starting_point(run.paper, str(run.start_from), run.experiment)
    if not (earlier.network or "layers" in earlier.edited):
        return run
    saved = networks.load_network(path := earlier.folder / "model.keras")
    return _described(run, saved, earlier.network["name"] if earlier.network else path.name)


def network_of(run: Run[Any]) -> keras.Model | None:
    """Build the run's own network, untrained. Return None if it has its experiment's."""
    if run.build:
        return run.build(run.recipe)
    return run.network and networks.from_config(run.network["config"], run.network["name"])


def _described(run: Run[Any], model: keras.Model, name: str) -> Run[Any]:
    networks.require_shapes(model, run.recipe.shapes(), name)
    if not model.trainable_weights:
        raise UserError(f"{name} has no weights to train; give it a layer that has some")
    networks.trust_layers(model)
    config = networks.config_of(model)
    networks.from_config(config, name)  # What could not be opened again must not be trained.
    network = {"name": name, "digest": networks.digest(config), "config": config}
    if run.pack:
        if network["digest"] != (run.network or {}).get("digest"):
            raise UserError(f"{run.pack} holds a run with another network; leave out --network")
        return run
    return replace(run, network=network)


def with_suitable_start(run: Run[Any], compiled_model: Callable[..., keras.Model]) -> Run[Any]:
    """Let a user's network keep its own initial weights, unless they have the paper's shapes."""
    if not run.network or "papers_start" in run.network:
        return run
    start, own = {x: getattr(run.recipe, x) for x in run.recipe.PLAIN_START}, network_of(run)
    run = replace(run, network=run.network | {"papers_start": start})
    if start == run.recipe.PLAIN_START or _sizes(own) == _sizes(
        compiled_model(run.recipe, 1, None)
    ):
        return run
    say(
        "Your network starts from its own weights: the recipe's start suits only the paper's layers"
    )
    return run.changed(**run.recipe.PLAIN_START)


def _sizes(model: Any) -> list[tuple[int, ...]]:
    return [tuple(weight.shape) for weight in model.weights]
