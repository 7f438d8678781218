"""The weights in a run folder."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import keras
import numpy as np

from shared._files import atomic, require_size
from shared.errors import UserError
from shared.fast import plain
from shared.runs import Run
from shared.runs.results import note_progress


def save_model(model: keras.Model, run: Run[Any]) -> None:
    """Write model.keras: the network in Keras's own layers, and its weights. No optimiser."""
    stored = plain(model)
    for layer in stored.layers:
        layer.dtype_policy = "float32"  # Else a bfloat16 run would be slow on other machines.
        if isinstance(layer, keras.layers.BatchNormalization):
            layer.synchronized = False
    if not _holds(path := run.folder / "model.keras", stored):
        with atomic(path) as temporary:
            stored.save(temporary)
    note_progress(run.folder)


@contextmanager
def without_weights(run: Run[Any]) -> Iterator[Run[Any]]:
    """Yield a temporary copy of a run, with its scaling and baselines, to put other weights in."""
    with tempfile.TemporaryDirectory() as name:
        for path in run.folder.iterdir():
            if path.suffix in (".json", ".csv", ".npy"):
                shutil.copy(path, name)
        yield replace(run, folder=Path(name))


def _holds(path: Path, model: keras.Model) -> bool:
    """Whether the file has these very weights already, and so is best left as it is."""
    with suppress(UserError):
        if path.exists():
            saved = load_weights(keras.models.clone_model(model), path).get_weights()
            return all(map(np.array_equal, saved, model.get_weights()))
    return False


def load_weights(model: keras.Model, path: Path) -> keras.Model:
    """Fill `model` from a run's model.keras. Only arrays are read, so no code in it can run."""
    try:
        require_size(path)
        keras.Model(model.input, model.output).load_weights(path)
    except (ValueError, OSError, KeyError, zipfile.BadZipFile):
        raise UserError(
            f"{path} is damaged or holds another network than this recipe's; "
            "leave the network's fields as that run had them, or train it again"
        ) from None
    return model
