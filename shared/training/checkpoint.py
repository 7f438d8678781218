"""Stopping a `fit` at any step, and going on later to the same end."""

import math
import signal
import threading
import time
from typing import Any, Self

import keras
import numpy as np

from shared._backend import backend
from shared._files import ENDING_SIGNALS
from shared._progress import progress_bar, say
from shared.errors import Unscored, UserError, warn
from shared.fast import swapping
from shared.runs import Run, _provenance, _state, results
from shared.runs.opening import starting_point
from shared.training import _cards
from shared.training.streams import SeededStream
from shared.training.weights import load_weights

_SAVE_EVERY = 60.0  # Seconds; more if saving would then take over a twentieth of the time.
_WAIT_EVERY = 2.0  # Seconds between readings of a GPU's loss, each of which empties its queue.


class Checkpoint(keras.callbacks.Callback):
    """Make `fit` resumable, and leave it with the weights of the lowest validation loss.

    Creating one restores the compiled `model` from the run's folder, or else loads the weights
    that the run starts from; give `fit` what `remaining` returns. All the state is in one file that
    is replaced in one step, after each epoch and each minute. (Keras's own `BackupAndRestore`
    forgets which epoch was best.) It also shows progress, writes history.csv, and stops at the
    run's `time_limit`. With `keep_last`, the last weights stay instead of the best. Without
    it, the weights that a run starts from stay unless an epoch beats them on `validation`.

    Within `with checkpoint:`, SIGTERM and Ctrl-C wait for the step to end and be saved.
    """

    def __init__(
        self, run: Run[Any], model: keras.Model, keep_last: bool = False, validation: Any = None
    ) -> None:
        super().__init__()
        self._run, self._network, self._keep_last = run, model, keep_last
        self._path = run.folder / _state.CHECKPOINT_FILE
        with backend.scope_of(model):
            model.optimizer.build(model.trainable_variables)
        self._optimizer = model.optimizer
        self._state = [*model.variables, *model.optimizer.variables]
        notes = _state.read_notes(self._path) if self._path.exists() else _state.empty_notes()
        self._history: list[dict[str, float]] = notes["history"]
        self._under_way: dict[str, float] = notes["under_way"]
        self._legs: list[dict[str, Any]] = notes["legs"]
        self._start_loss: float | None = notes["start_loss"]
        self._best: list[np.ndarray] = []
        self._cut_short: list[dict[str, float]] = []  # The history's row for a part of an epoch.
        self._handlers: dict[signal.Signals, Any] = {}
        self._stream: SeededStream | None = None
        self._signalled = False
        if self._path.exists():
            self._restore()
        elif (run.folder / "model.keras").exists():
            self._restore_finished()
        elif run.start_from:
            earlier = starting_point(run.paper, run.start_from, run.experiment)
            load_weights(model, earlier.folder / "model.keras")
            if not keep_last:
                self._score_the_start(validation)
        self._leg = _new_leg(model)

    @property
    def initial_epoch(self) -> int:
        """How many epochs are done. Once validation has levelled off, they all count as done."""
        return self._run.recipe.epochs if self._has_levelled_off() else len(self._history)

    def batches(self, stream: SeededStream) -> Any:
        """Return the stream's batches that are still to come."""
        self._stream = stream
        return stream.from_epoch(self.initial_epoch, int(self._under_way["steps"]))

    def remaining(self, stream: SeededStream) -> dict[str, Any]:
        """Return `batches`, with the other arguments that `fit` needs for them."""
        return {
            "x": self.batches(stream),
            "steps_per_epoch": len(stream),
            "initial_epoch": self.initial_epoch,
            "shuffle": False,
            "verbose": 0,
        }

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, *ENDING_SIGNALS:
                if signal.getsignal(number) != signal.SIG_IGN:
                    self._handlers[number] = signal.signal(number, self._on_signal)
        return self

    def __exit__(self, error: type[BaseException] | None, *_: Any) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)
        if error and (cause := getattr(self._stream, "_failure", None)):
            raise cause from None  # TensorFlow wraps it in an error of its own.
        if self._signalled and error is None:
            raise KeyboardInterrupt
        if not self._run.scored and error is None:
            raise Unscored

    def on_train_begin(self, logs: Any = None) -> None:
        if self._network.optimizer is not self._optimizer:
            raise UserError("the model was compiled again for fit; do that in compiled_model")
        steps, now = self.params["steps"], time.perf_counter()
        done = self.initial_epoch * steps + int(self._under_way["steps"])
        self._bar = progress_bar("Training", self.params["epochs"] * steps, done)
        self._next_save, self._next_wait = now + _SAVE_EVERY, now
        self._deadline = now + (self._run.time_limit or math.inf)
        self._leg_began, self._wait_every = now, _WAIT_EVERY * swapping.on_gpu()

    def on_epoch_begin(self, epoch: int, logs: Any = None) -> None:
        self._before, self._steps_taken = dict(self._under_way), 0
        self._began = time.perf_counter() - self._before["seconds"]
        self._train_function = self._network.train_function
        self._network.train_function = self._step

    def on_train_batch_end(self, batch: int, logs: Any = None) -> None:
        steps, skipped = batch + 1, self._before["steps"]
        if steps <= skipped or not logs:
            return
        self._bar.update(taken := steps - int(self._under_way["steps"]))
        self._leg["steps"] += taken
        self._require_finite(loss := float(logs["loss"]))
        loss += (self._before["loss"] - loss) * skipped / steps  # Keras's mean lacks those steps.
        self._under_way |= {"steps": steps, "loss": loss}
        self._network.stop_training |= time.perf_counter() >= self._deadline
        self._save_if_due()

    def on_test_batch_end(self, batch: int, logs: Any = None) -> None:
        self._save_if_due()

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        if self._network.train_function == self._step:
            self._network.train_function = self._train_function
        self._require_finite(logs["val_loss"])
        share = self._under_way["steps"] / self.params["steps"]
        scores = {"loss": self._under_way["loss"]}
        scores |= {name: float(value) for name, value in logs.items() if name != "loss"}
        seconds = round(time.perf_counter() - self._began, 2)
        row = {"epoch": epoch + (share if share < 1 else 1), **scores, "seconds": seconds}
        if share < 1:  # It stays out of the checkpoint, since an unbroken run would not have it.
            self._cut_short = [row]
        else:
            if self._is_best(row) and not self._keep_last:
                self._best = self.model.get_weights()
            self._history.append(row)
            self._under_way = _state.empty_notes()["under_way"]
        self._save()
        self._write_history()
        listed = "  ".join(f"{name} {value:.4g}" for name, value in scores.items())
        say(f"epoch {round(row['epoch'], 3):g}/{self.params['epochs']}  {listed}")
        self._network.stop_training |= time.perf_counter() >= self._deadline
        if self._has_levelled_off():
            say("Validation has levelled off, so training ends")
            self._network.stop_training = True
        self._save_if_due()

    def on_train_end(self, logs: Any = None) -> None:
        self._bar.close()
        self._write_history()
        if self._best and not (self._keep_last or any(map(self._is_best, self._cut_short))):
            self.model.set_weights(self._best)
            if all(x["val_loss"] >= self._loss_to_beat() for x in self._history):
                warn(
                    "no epoch did better on validation than the starting weights, so those are kept"
                )

    def _score_the_start(self, validation: Any) -> None:
        """Validate the starting weights like an epoch's, and take them as the best so far."""
        model, logs = self._network, dict[str, Any]()
        if isinstance(validation, keras.callbacks.Callback):
            validation.set_model(model)
            validation.on_epoch_end(-1, logs)
        else:
            scores = model.evaluate(*validation, batch_size=8, verbose=0, return_dict=True)
            logs["val_loss"] = scores["loss"]
        self._start_loss, self._best = float(logs["val_loss"]), model.get_weights()
        say(f"starting weights  val_loss {self._start_loss:.4g}")

    def _loss_to_beat(self) -> float:
        return math.inf if self._start_loss is None else self._start_loss

    def _step(self, *arguments: Any) -> Any:
        """Take Keras's step. On a GPU it mostly returns no logs, which Keras would wait to read.

        `fit` cannot start within an epoch, so this also idles up to where the last leg ended.
        """
        self._steps_taken += 1
        if self._steps_taken <= self._before["steps"]:
            if self._stream is None:
                next(arguments[-1])
            return backend.idle_step(*arguments)
        result, now = self._train_function(*arguments), time.perf_counter()
        due = now >= min(self._next_wait, self._deadline) or self._signalled
        if due or self._steps_taken == self.params["steps"]:
            self._next_wait = now + self._wait_every
            return result
        return backend.without_logs(result)

    def _on_signal(self, *_: Any) -> None:
        if self._signalled:  # The user will not wait.
            raise KeyboardInterrupt
        self._signalled = True

    def _has_levelled_off(self) -> bool:
        return results.has_levelled_off([x["val_loss"] for x in self._history], self._run.recipe)

    def _is_best(self, row: dict[str, float]) -> bool:
        earlier = [self._loss_to_beat(), *(x["val_loss"] for x in self._history)]
        return row["val_loss"] < min(earlier)

    def _require_finite(self, loss: float) -> None:
        if not math.isfinite(loss):
            self._bar.close()
            raise UserError(
                f"the loss became {loss} in epoch {self.initial_epoch + 1}; "
                "lower it with --set learning_rate=..., and check the data for extreme values"
            )

    def _save_if_due(self) -> None:
        signalled = self._signalled
        if signalled or time.perf_counter() >= self._next_save:
            self._save()
        if signalled:
            self._bar.close()
            raise KeyboardInterrupt

    def _save(self) -> None:
        began, _ = time.perf_counter(), self.model  # Asking for it fetches JAX's variables.
        if self._under_way["steps"]:
            self._under_way["seconds"] = began - self._began
        self._leg["seconds"] = round(began - self._leg_began)
        legs = [*self._legs, self._leg] if self._leg["steps"] else self._legs
        notes: dict[str, Any] = {
            "history": self._history,
            "under_way": self._under_way,
            "legs": legs,
        }
        notes["start_loss"] = self._start_loss
        _state.write_state(self._path, [x.numpy() for x in self._state] + self._best, notes)
        self._next_save = began + max(_SAVE_EVERY, 20 * (time.perf_counter() - began))

    def _restore(self) -> None:
        arrays, count = _state.read_arrays(self._path), len(self._state)
        try:
            for variable, value in zip(self._state, arrays[:count], strict=True):
                variable.assign(value.astype(variable.dtype))  # The backends' integers differ.
        except ValueError:
            raise _state.damaged(self._path) from None
        self._best = [] if self._keep_last else arrays[count:]
        if not self._legs:
            steps = int(self._network.optimizer.iterations.numpy())
            self._legs = [results.unrecorded_leg(self._run, steps)]
        more = f" and {steps} steps" if (steps := int(self._under_way["steps"])) else ""
        say(f"Resuming {self._run.folder} after epoch {self.initial_epoch}{more}")

    def _restore_finished(self) -> None:
        """A finished run needs no checkpoint. No other weights may be trained over."""
        if not results.is_finished(run := self._run):
            raise UserError(
                f"{run.folder} has weights but has lost its checkpoint; go on from a pack, "
                "or start from those weights with --from and another --out"
            )
        load_weights(self._network, run.folder / "model.keras")
        columns = results.read_history(run)
        rows = zip(*columns.values(), strict=True)
        self._history = [dict(zip(columns, row, strict=True)) for row in rows]
        say(f"{run.folder} has finished training")

    def _write_history(self) -> None:
        if self._path.exists():
            _state.write_history(self._run.folder, self._history + self._cut_short)


def _new_leg(model: keras.Model) -> dict[str, Any]:
    rounds = any(layer.compute_dtype == "bfloat16" for layer in model.layers)
    return {
        "commit": _provenance.commit(),
        "hardware": _provenance.hardware(),
        "backend": backend.NAME,
        "devices": backend.replicas(model),
        "precision": "bfloat16" if rounds else "tf32" if _cards.round_to_tf32() else "float32",
        "steps": 0,
    }
