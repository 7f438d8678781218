"""A run's network as it was before its first step: the control that every claim must beat."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import keras

from shared.runs import Run
from shared.training.weights import save_model, without_weights


@contextmanager
def untrained(run: Run[Any], compiled_model: Callable[..., keras.Model]) -> Iterator[Run[Any]]:
    """Yield a copy of the run with its first weights, and with its scaling and baselines."""
    with without_weights(run) as blank:
        keras.utils.set_random_seed(run.seed)
        save_model(compiled_model(run.recipe, 1, None), blank)
        yield blank
