"""A run's network as it was before its first step: the control that every claim must beat."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import keras

from shared.runs import Run
from shared.training.weights import save_model


@contextmanager
def untrained(run: Run[Any], compiled_model: Callable[..., keras.Model]) -> Iterator[Run[Any]]:
    """Yield a copy of the run with its first weights, and with its scaling and baselines."""
    with tempfile.TemporaryDirectory() as name:
        for path in run.folder.iterdir():
            if path.suffix in (".json", ".csv", ".npy"):
                shutil.copy(path, name)
        keras.utils.set_random_seed(run.seed)
        save_model(compiled_model(run.recipe, 1, None), blank := replace(run, folder=Path(name)))
        yield blank
