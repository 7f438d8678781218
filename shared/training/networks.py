"""A saved network, rebuilt from its own description. No code in the file is ever run."""

import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import keras

from shared._files import require_size
from shared._user_code import run_file
from shared.errors import UserError

_OUR_LAYER = re.compile(r"(?:seisrepro|bao_unet)>(\w+)")  # Each has a stock twin of its name.
_SAFE_MODULES = re.compile(
    r"keras(\.src)?(\.(layers|ops|models|activations|initializers|regularizers|constraints"
    r"|dtype_policies)\b[\w.]*)?"
)
# These are Keras's own, but they hold code or read other files.
_UNSAFE = re.compile(r"Lambda|TFSMLayer|Torch|Jax|Flax|Lookup|TextVectorization")
_OWN_LAYERS: dict[str, type[keras.Layer]] = {}  # The classes that the user has shown us.
_UNREADABLE = ValueError, TypeError, KeyError, OSError, zipfile.BadZipFile, zlib.error


def use_layers(file: str | Path) -> None:
    """Let stored networks have the layer classes that a Python file of yours defines or imports.

    That file is run. Nothing in a stored network ever is.
    """
    defined = run_file(str(file)).values()
    _trust(x for x in defined if isinstance(x, type) and issubclass(x, keras.Layer))


def trust_layers(model: keras.Model) -> None:
    """Do as `use_layers` for the classes of a model that the user's code has just built."""
    _trust(map(type, model.layers))
    for inner in (x for x in model.layers if isinstance(x, keras.Model)):
        trust_layers(inner)


def is_users(kind: type) -> bool:
    """Tell whether a layer's class is neither Keras's nor one of our faster twins."""
    return not kind.__module__.startswith(("keras.", "shared.fast."))


def _trust(kinds: Iterable[type[keras.Layer]]) -> None:
    _OWN_LAYERS.update({kind.__name__: kind for kind in kinds if is_users(kind)})


def load_network(path: Path) -> keras.Model:
    """Open the network in a .keras file, as it was saved, in Keras's safe mode."""
    try:
        require_size(path)
        with zipfile.ZipFile(path) as archive:
            config = json.loads(archive.read("config.json"))
        model = from_config(config, str(path))
        model.load_weights(path)
    except _UNREADABLE:
        raise UserError(
            f"{path} is damaged, or is no Keras model; save or train it again"
        ) from None
    return as_one_graph(model, str(path))


def config_of(model: keras.Model) -> dict[str, Any]:
    """Describe a model's layers in JSON, with no weights."""
    return json.loads(json.dumps(keras.saving.serialize_keras_object(model)))


def from_config(config: dict[str, Any], name: str) -> keras.Model:
    """Build an untrained network from its description. `name` is what a refusal calls it."""
    return keras.saving.deserialize_keras_object(_vetted(config, name), _OWN_LAYERS, safe_mode=True)


def digest(config: dict[str, Any]) -> str:
    """Return a hash of a description, whatever numbers Keras gave to the layers' names."""
    text = re.sub(r'"shared_object_id": \d+', "", json.dumps(config))
    names = {x: i for i, x in enumerate(dict.fromkeys(re.findall(r'"name": "([^"]*)"', text)))}
    text = re.sub(r'"([^"]*)"', lambda found: str(names.get(found[1], found[0])), text)
    return hashlib.sha256(text.encode()).hexdigest()


def as_one_graph(model: Any, name: str) -> keras.Model:
    """Return the model without its optimiser. It must have one input and one output."""
    try:
        (given,), (returned,) = model.inputs, model.outputs
    except (AttributeError, ValueError, TypeError):
        raise UserError(
            f"{name} is no Keras model with one input and one output; make it with "
            "keras.Model(keras.Input(...), output)"
        ) from None
    return keras.Model(given, returned, name=model.name)


def require_shapes(model: keras.Model, shapes: Any, name: str) -> None:
    """Refuse a network that cannot map each of these shapes of an input to that of its output."""
    for given, wanted in shapes:
        takes = model.input.shape[1:]
        fits = len(takes) == len(given) and all(
            a in (None, b) for a, b in zip(takes, given, strict=True)
        )
        if not fits:
            raise UserError(
                f"{name} takes {_batches(takes)}, but gets {_batches(given)}; in keras.Input, "
                "write None for a size that varies"
            )
        with failing_on(given, name):
            gives = model(keras.KerasTensor((None, *given))).shape[1:]
        if gives != wanted:
            raise UserError(
                f"{name} turns {_batches(given)} into {_batches(gives)}, but must give "
                f"{_batches(wanted)}; check its padding and its last layer"
            )


@contextmanager
def failing_on(shape: tuple[int, ...], name: str) -> Iterator[None]:
    """Turn any error of a network on inputs of this shape into one line."""
    try:
        yield
    except Exception as error:
        cause = " ".join(re.sub(r"\x1b\[\d+m|{{.*?}}+", "", str(error)).split())[:300]
        raise UserError(f"{name} fails on {_batches(shape)}: {cause}") from None


def _batches(shape: tuple[int | None, ...]) -> str:
    return f"({', '.join(['batch', *map(str, shape)])})"


def _vetted(part: Any, name: str) -> Any:
    """Copy a description, with stock layers, in float32, and with no optimiser. Refuse any code."""
    if isinstance(part, list):
        return [_vetted(item, name) for item in part]
    if not isinstance(part, dict):
        return part
    part = {key: value for key, value in part.items() if key != "compile_config"}
    kind = str(part.get("class_name", ""))
    if ours := _OUR_LAYER.fullmatch(str(part.get("registered_name"))):
        part |= {"module": "keras.layers", "class_name": ours[1], "registered_name": None}
    elif "DTypePolicy" in kind and "mixed" in part["config"]["name"]:
        part["config"] = {"name": "float32"}
    is_own = _SAFE_MODULES.fullmatch(str(part.get("module"))) or (
        "module" not in part and kind.startswith("__") and kind != "__lambda__"
    )
    if kind in _OWN_LAYERS and not is_own:  # With no module named, Keras imports nothing.
        part |= {"module": None, "registered_name": kind}
    elif kind and (not is_own or _UNSAFE.search(kind)):
        what, cure = kind, "if it is your layer class, name its file with --layers FILE.py"
        if is_own or kind in ("function", "__lambda__"):
            what = part["config"] if kind == "function" else kind
            cure = "use keras.layers, keras.ops or a layer class of your own"
        raise UserError(f"{name} has {what}, and saved networks never run code; {cure}")
    return {key: _vetted(value, name) for key, value in part.items()}
