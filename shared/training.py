"""What `fit` needs around it: a schedule, a checkpoint, and the weights in a run folder."""

import csv
import json
import math
import time
import zipfile
from pathlib import Path
from typing import Any

import keras
import numpy as np

from shared._files import atomic
from shared._progress import progress_bar, say
from shared.devices import sharing
from shared.errors import UserError
from shared.runs import Run, starting_point


def warm_cosine(peak: float, steps: int) -> keras.optimizers.schedules.LearningRateSchedule:
    """A learning rate that climbs to `peak` in 3 % of `steps` and falls to 1 % of it."""
    warm_up = math.ceil(0.03 * steps)
    return keras.optimizers.schedules.CosineDecay(
        0.0, max(steps - warm_up, 1), alpha=0.01, warmup_target=peak, warmup_steps=warm_up
    )


class Checkpoint(keras.callbacks.Callback):
    """Make `fit` resumable, and leave it with the weights of the lowest validation loss.

    Creating one restores the compiled `model` from the run's folder, or else loads the weights
    that the run starts from; give `fit` its `initial_epoch`. All the state is in one file that is
    replaced in one step, so a kill at any moment loses one epoch at most. (Keras's own
    `BackupAndRestore` forgets which epoch was best.) It also shows progress and writes history.csv.
    With `keep_last`, the last epoch's weights stay instead.
    """

    def __init__(self, run: Run[Any], model: keras.Model, keep_last: bool = False) -> None:
        super().__init__()
        self._run, self._keep_last = run, keep_last
        self._path = run.folder / "checkpoint.npz"
        with model.distribute_strategy.scope():
            model.optimizer.build(model.trainable_variables)
        self._state = [*model.variables, *model.optimizer.variables]
        self._history: list[dict[str, float]] = []
        self._best: list[np.ndarray] = []
        if self._path.exists():
            self._restore(len(model.weights))
            say(f"Resuming {run.folder} after epoch {self.initial_epoch}")
        elif run.start_from:
            earlier = starting_point(run.paper, run.start_from, run.experiment)
            load_weights(model, earlier.folder / "model.keras")

    @property
    def initial_epoch(self) -> int:
        """How many epochs are done."""
        return len(self._history)

    def on_train_begin(self, logs: Any = None) -> None:
        steps = self.params["steps"]
        self._bar = progress_bar(
            "Training", self.params["epochs"] * steps, self.initial_epoch * steps
        )

    def on_epoch_begin(self, epoch: int, logs: Any = None) -> None:
        self._began = time.perf_counter()

    def on_train_batch_end(self, batch: int, logs: Any = None) -> None:
        self._bar.update()
        self._require_finite(logs["loss"])

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        self._require_finite(logs["val_loss"])
        if all(logs["val_loss"] < row["val_loss"] for row in self._history):
            self._best = self.model.get_weights()
        scores = {name: float(value) for name, value in logs.items()}
        seconds = round(time.perf_counter() - self._began, 2)
        self._history.append({"epoch": epoch + 1, **scores, "seconds": seconds})
        with atomic(self._path) as temporary:
            arrays = [variable.numpy() for variable in self._state] + self._best
            np.savez(temporary, *arrays, history=json.dumps(self._history))
        self._write_history()
        listed = "  ".join(f"{name} {value:.4g}" for name, value in scores.items())
        say(f"epoch {epoch + 1}/{self.params['epochs']}  {listed}")

    def on_train_end(self, logs: Any = None) -> None:
        self._bar.close()
        self._write_history()
        if not self._keep_last:
            self.model.set_weights(self._best)

    def _require_finite(self, loss: float) -> None:
        if not math.isfinite(loss):
            self._bar.close()
            raise UserError(
                f"the loss became {loss} in epoch {self.initial_epoch + 1}; "
                "lower it with --set learning_rate=..., and check the data for extreme values"
            )

    def _restore(self, weight_count: int) -> None:
        try:
            with np.load(self._path) as saved:
                arrays = [saved[f"arr_{i}"] for i in range(len(self._state) + weight_count)]
                self._history = json.loads(str(saved["history"]))
            for variable, value in zip(self._state, arrays, strict=False):
                variable.assign(value)
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
            raise UserError(f"{self._path} is damaged; delete it to train from the start") from None
        self._best = arrays[len(self._state) :]

    def _write_history(self) -> None:
        with atomic(self._run.folder / "history.csv") as path, path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(self._history[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(self._history)


class FreezeBatchNorm(keras.callbacks.Callback):
    """For the last `share` of the epochs, train with batch norm as it is when the network is used.

    A small batch's own statistics differ from the running ones, and the weights come to rely on
    them. The last epochs undo that.
    """

    def __init__(self, share: float) -> None:
        super().__init__()
        self._share = share

    def on_epoch_begin(self, epoch: int, logs: Any = None) -> None:
        first = round(self.params["epochs"] * (1 - self._share))
        if epoch >= first and any(layer.trainable for layer in self._norms()):
            for layer in self._norms():
                layer.trainable = False
            self.model.make_train_function(force=True)

    def on_train_end(self, logs: Any = None) -> None:
        for layer in self._norms():
            layer.trainable = True

    def _norms(self) -> list[keras.Layer]:
        return [x for x in self.model.layers if isinstance(x, keras.layers.BatchNormalization)]


def save_model(model: keras.Model, run: Run[Any]) -> None:
    """Write model.keras: the network and its weights, without the optimiser."""
    for layer in model.layers:
        layer.dtype_policy = "float32"  # Else a bfloat16 run would be slow on other machines.
    with atomic(run.folder / "model.keras") as temporary:
        keras.Model(model.input, model.output, name=model.name).save(temporary)


def load_weights(model: keras.Model, path: Path) -> keras.Model:
    """Fill `model` from a run's model.keras. Only arrays are read, so no code in it can run."""
    try:
        keras.Model(model.input, model.output).load_weights(path)
    except (ValueError, OSError, KeyError, zipfile.BadZipFile):
        raise UserError(
            f"{path} is damaged or holds another network than this recipe's; "
            "leave the network's fields as that run had them, or train it again"
        ) from None
    return model


def seconds_per_step(model: keras.Model, inputs: np.ndarray, labels: np.ndarray) -> float:
    """Time a compiled model's training step on one device's share of a batch, for two seconds."""
    share = len(inputs) // len(sharing(len(inputs)))
    inputs, labels = inputs[:share], labels[:share]
    model.train_on_batch(inputs, labels)  # The first step builds the graph.
    began, steps = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < 2:
        model.train_on_batch(inputs, labels)
        steps += 1
    return elapsed / steps
