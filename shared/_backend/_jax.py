"""JAX, on one device. `_tensorflow` says what each function is for."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import jax
import keras
import numpy as np

from shared.errors import UserError

NAME = "jax"
JIT_COMPILE = True  # Without XLA, JAX runs one operation at a time.
USES_ONEDNN = False

_DETERMINISTIC = "--xla_gpu_deterministic_ops=true"


def gpus() -> list[tuple[str, tuple[int, int]]]:
    if (device := jax.devices()[0]).platform != "gpu":
        return []
    major, _, minor = str(getattr(device, "compute_capability", "")).partition(".")
    return [(device.device_kind, (int(major), int(minor)) if major.isdecimal() else (0, 0))]


def allows_tf32() -> bool:
    return jax.config.jax_default_matmul_precision not in ("float32", "highest")


def newest_card_built_for() -> int | None:
    return None  # XLA compiles for the card at hand.


def devices() -> list[str]:
    return [str(jax.devices()[0])]


def processor_parts() -> int:
    return 0


def split_processor(count: int) -> None:
    raise UserError("--split-cpu needs TensorFlow; leave it out, or unset KERAS_BACKEND")


def make_deterministic() -> None:
    """XLA reads its flags when a device is first asked for."""
    os.environ["XLA_FLAGS"] = f"{os.environ.get('XLA_FLAGS', '')} {_DETERMINISTIC}".strip()


def is_deterministic() -> bool:
    return _DETERMINISTIC in os.environ.get("XLA_FLAGS", "")


def is_out_of_memory(error: BaseException) -> bool:
    return isinstance(error, jax.errors.JaxRuntimeError) and "RESOURCE_EXHAUSTED" in str(error)


def sharing_among(names: Sequence[str]) -> AbstractContextManager[Any]:
    return nullcontext()


def scope_of(model: keras.Model) -> AbstractContextManager[Any]:
    return nullcontext()


def replicas(model: keras.Model) -> int:
    return 1


def mean_of_replicas(tensors: Sequence[Any]) -> Any:
    return list(tensors)


def dataset(batches: Callable[[], Iterator[Any]], shapes: Callable[[], Any]) -> Any:
    return (tuple(np.asarray(x, np.float32) for x in batch) for batch in batches())


def without_logs(result: Any) -> Any:
    _, state = result
    return {}, state


def idle_step(*arguments: Any) -> Any:
    state, _ = arguments
    return {}, state


def retrace(model: keras.Model) -> None:
    optimizer = model.optimizer

    # Keras's `stateless_apply` insists on all the variables that the optimiser was built for.
    def apply_to_the_trainable(state: Any, gradients: Any, values: Any) -> Any:
        parts = model.trainable_variables, optimizer.variables
        known = zip([*parts[0], *parts[1]], [*values, *state], strict=True)
        with keras.StatelessScope(list(known)) as scope:
            optimizer.apply(gradients, parts[0])
        return [[scope.get_current_value(variable) for variable in part] for part in parts]

    optimizer.stateless_apply = apply_to_the_trainable
    model.make_train_function(force=True)


def predictor(model: keras.Model) -> Callable[[np.ndarray], np.ndarray]:
    parts = model.trainable_variables, model.non_trainable_variables
    weights = jax.device_put([[variable.numpy() for variable in part] for part in parts])
    predict = jax.jit(lambda held, batch: model.stateless_call(*held, batch)[0])
    return lambda batch: np.array(predict(weights, np.asarray(batch, np.float32)), np.float32)


def gradient(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return jax.jit(jax.grad(lambda given: function(given).sum()))


def add_bias_to_middle_axis(x: Any, bias: Any) -> Any:
    return x + bias[:, None]


def elu(x: Any) -> Any:
    return jax.nn.elu(x)


def first_rows(x: Any, count: int, axis: int = 0) -> Any:
    return jax.lax.slice_in_dim(x, 0, count, axis=axis)


def conv_2d(x: Any, kernel: Any, bias: Any, padding: str, dilation: Sequence[int] = (1, 1)) -> Any:
    x = keras.ops.conv(x, kernel, padding=padding, dilation_rate=dilation)
    return x if bias is None else x + bias


def batch_norm(x: Any, gamma: Any, beta: Any, epsilon: float) -> tuple[Any, Any, Any]:
    mean, variance = keras.ops.moments(keras.ops.cast(x, "float32"), (0, 1, 2))
    outputs = keras.ops.batch_normalization(x, mean, variance, -1, beta, gamma, epsilon)
    return keras.ops.cast(outputs, x.dtype), mean, variance
