"""A run's trained network as a fast function from a batch to a batch.

TensorFlow is imported only when a network is asked for: that is most of a small job's time.
"""

import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from shared._progress import progress_bar
from shared._threads import two_at_a_time
from shared.runs import Run

Predictor = Callable[[np.ndarray], np.ndarray]

_BUILDING = threading.Lock()


def predictor(run: Run[Any], bfloat16: bool = True, accelerate: bool = True) -> Predictor:
    """Return the run's saved network, in bfloat16 if that is allowed and the processor has it.

    It is built once, and again only if its file changes.
    """
    from shared.training.devices import has_bfloat16

    if run.saved is not None and not isinstance(run.saved, Path):
        return _as_it_is(run)
    path = (run.saved or run.folder / "model.keras").resolve()
    stat = path.stat()
    version = stat.st_ino, stat.st_mtime_ns, stat.st_size
    shapes = tuple(run.recipe.shapes())
    with _BUILDING:
        return _load(path, version, shapes, bfloat16 and has_bfloat16(), accelerate)


@lru_cache(32)
def _load(path: Path, version: Any, shapes: Any, bfloat16: bool, accelerate: bool) -> Predictor:
    from shared.fast import fast
    from shared.training import networks

    networks.require_shapes(model := networks.load_network(path), shapes, str(path))
    return fast(model, bfloat16, accelerate)


def _as_it_is(run: Run[Any]) -> Predictor:
    """A model in memory may have any layers, and its weights may change between calls."""
    from shared.training import networks

    if hasattr(run.saved, "inputs"):
        model = networks.as_one_graph(run.saved, "the model")
        networks.require_shapes(model, run.recipe.shapes(), "the model")

    def predict(batch: np.ndarray) -> np.ndarray:
        with _BUILDING:  # Keras traces it at each new shape, which two threads must not do at once.
            return np.asarray(run.saved.predict_on_batch(batch), np.float32)

    return predict


def in_batches(predict: Predictor, inputs: np.ndarray, batch_size: int) -> np.ndarray:
    """Predict in batches and in two threads, with a bar if the wait is long."""
    batches = (inputs[first : first + batch_size] for first in range(0, len(inputs), batch_size))
    outputs = []
    with progress_bar("Predicting", len(inputs), delay=20) as bar:
        for output in two_at_a_time(predict, batches):
            outputs.append(output)
            bar.update(len(output))
    return np.concatenate(outputs)
