"""Which layers, loss and optimiser a compiled model really has, and whether they are ours.

Each package's fingerprints.json holds those of its code as it was shipped. So an edit is noticed
alike in a copy of a file and in the file itself.
"""

import hashlib
import inspect
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import keras
import numpy as np

from shared._files import read_json
from shared._user_code import code_digest
from shared.runs.folders import Fingerprint, Run, differing_parts
from shared.runs.recipes import BaseRecipe, Presets, changed
from shared.training import networks

SHIPPED_FILE = "fingerprints.json"

_TRIAL_STEPS = 1000
# These follow from the machine or from the order in which things were made.
_IGNORED = {"name", "dtype", "seed", "synchronized", "data_format", "shared_object_id"}


def fingerprint(model: keras.Model, recipe: BaseRecipe) -> Fingerprint:
    """Describe a compiled model. A loss is known by its value on two fixed arrays."""
    rng, output = np.random.default_rng(0), recipe.shapes()[0][1]
    shapes = (2, *recipe.label_shape(output)), (2, *output)
    arrays = (keras.ops.convert_to_tensor(rng.standard_normal(x, np.float32)) for x in shapes)
    loss, optimizer = keras.losses.get(model.loss), model.optimizer
    value = np.nan_to_num(np.mean(keras.ops.convert_to_numpy(loss(*arrays)), dtype=float))
    kind = type(optimizer).__name__
    settings = _settings(type(optimizer), optimizer.get_config())
    return {
        "layers": {"name": f"{model.count_params():,} parameters", "value": _layers(model)},
        "loss": {"name": getattr(loss, "__name__", type(loss).__name__), "value": float(value)},
        "optimizer": {"name": kind, "value": _hashed([kind, settings])},
    }


def of_code(
    compiled_model: Callable[..., keras.Model], presets: Presets[Any], preset: str
) -> Fingerprint:
    """Describe what a function builds under a preset, with a network as small as `quick`'s."""
    small = {name: getattr(presets.quick, name) for name in presets.quick.NETWORK.split()}
    recipe = changed(presets[preset], small)
    return fingerprint(compiled_model(recipe, _TRIAL_STEPS, None), recipe)


def edited_parts(run: Run[Any], compiled_model: Callable[..., keras.Model]) -> list[str]:
    """Return which of the layers, the loss and the optimiser are not as they were shipped."""
    path = run.paper.folder / SHIPPED_FILE
    shipped = read_json(path).get(f"{run.experiment}-{run.preset}") if path.exists() else None
    if shipped is None:  # A new experiment is its own reference.
        return []
    wanted = {part: {"value": value} for part, value in shipped.items()}
    with suppress(Exception):  # Code that suits only the run's own sizes is not ours either.
        return differing_parts(of_code(compiled_model, run.presets, run.preset), wanted)
    return list(shipped)


def _layers(model: keras.Model) -> str:
    graph = networks.as_one_graph(model, "the network")
    numbers = {step.name: number for number, step in enumerate(graph.operations)}
    described = []
    for step, about in zip(graph.operations, graph.get_config()["layers"], strict=True):
        kind = type(step)
        own = _layers(step) if isinstance(step, keras.Model) else _settings(kind, about["config"])
        code = _code_of(kind) if networks.is_users(kind) else []
        described.append([kind.__name__, own, code, _wiring(about["inbound_nodes"], numbers)])
    return _hashed(described)


def _settings(kind: type, config: Mapping[str, Any]) -> Any:
    """Leave out what is at its default, since each release of Keras adds such settings."""
    signatures = (inspect.signature(x.__init__) for x in kind.__mro__[::-1])  # type: ignore[misc]
    defaults = {name: x.default for each in signatures for name, x in each.parameters.items()}
    return _plain({k: x for k, x in config.items() if _plain(x) != _plain(defaults.get(k))})


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        ignored = _IGNORED | {"module", "registered_name", "build_config"}
        return {k: _plain(x) for k, x in value.items() if k not in ignored and x is not None}
    if isinstance(value, list | tuple):
        return [_plain(x) for x in value]
    return f"{value:.6g}" if isinstance(value, float) else value


def _wiring(part: Any, numbers: Mapping[str, int]) -> Any:
    """Describe a layer's arguments, with the number of the layer that gives each tensor."""
    if isinstance(part, dict) and part.get("class_name") == "__keras_tensor__":
        return f"from {numbers[part['config']['keras_history'][0]]}"
    if isinstance(part, dict):
        return {k: _wiring(x, numbers) for k, x in part.items() if x not in (None, False)}
    return [_wiring(x, numbers) for x in part] if isinstance(part, list | tuple) else part


def _code_of(kind: type) -> list[str]:
    with suppress(OSError):  # Code that was typed at a prompt has no source.
        functions = filter(inspect.isfunction, vars(kind).values())
        return [code_digest(inspect.getsource(function)) for function in functions]
    return []


def _hashed(description: Any) -> str:
    text = json.dumps(description, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]
