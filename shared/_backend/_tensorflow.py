"""TensorFlow, the default backend."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from shared._quiet import chatter_hidden

import keras
import numpy as np
import tensorflow as tf

NAME = "tensorflow"

JIT_COMPILE = False
"""Keras would turn XLA on by itself on a GPU, and it stalls on convolutions by FFT."""

USES_ONEDNN = True
"""Our layers for the processor, and bfloat16 there, are made for this library's kernels."""

_Shape = Sequence[int | None]
_deterministic = False

with chatter_hidden():  # It complains once, on first looking for a GPU that is not there.
    tf.config.list_physical_devices()


def gpus() -> list[tuple[str, tuple[int, int]]]:
    """The name and the compute capability of each card in use."""
    details = map(tf.config.experimental.get_device_details, tf.config.get_visible_devices("GPU"))
    return [(x.get("device_name", "GPU"), x.get("compute_capability") or (0, 0)) for x in details]


def allows_tf32() -> bool:
    """Tell whether a card that can may round the factors of a float32 product."""
    return bool(tf.config.experimental.tensor_float_32_execution_enabled())


def newest_card_built_for() -> int | None:
    """Return the latest major compute capability for which there is machine code, if any."""
    built = tf.sysconfig.get_build_info().get("cuda_compute_capabilities", [])
    return max((int(re.sub(r"\D", "", name)) // 10 for name in built), default=None)


def devices() -> list[str]:
    """Those that can share a batch."""
    found = tf.config.list_logical_devices("GPU") or tf.config.list_logical_devices("CPU")
    return [device.name for device in found]


def processor_parts() -> int:
    """How many devices `split_processor` made, or 0."""
    processor = tf.config.get_visible_devices("CPU")[0]
    return len(tf.config.get_logical_device_configuration(processor) or [])


def split_processor(count: int) -> None:
    tf.config.threading.set_intra_op_parallelism_threads(1)
    tf.config.threading.set_inter_op_parallelism_threads(count)
    parts = [tf.config.LogicalDeviceConfiguration()] * count
    tf.config.set_logical_device_configuration(tf.config.list_physical_devices("CPU")[0], parts)


def make_deterministic() -> None:
    global _deterministic
    _deterministic = True
    tf.config.experimental.enable_op_determinism()


def is_deterministic() -> bool:
    return _deterministic


def is_out_of_memory(error: BaseException) -> bool:
    return isinstance(error, tf.errors.ResourceExhaustedError)


def sharing_among(names: Sequence[str]) -> AbstractContextManager[Any]:
    """A model that is built within this shares each batch among these devices."""
    return _mirrored(*names).scope() if len(names) > 1 else nullcontext()


def scope_of(model: keras.Model) -> AbstractContextManager[Any]:
    """Variables that are made within this lie on the model's devices."""
    return model.distribute_strategy.scope()


def replicas(model: keras.Model) -> int:
    return int(model.distribute_strategy.num_replicas_in_sync)


def mean_of_replicas(tensors: Sequence[Any]) -> Any:
    return tf.distribute.get_replica_context().all_reduce("MEAN", list(tensors))


def dataset(batches: Callable[[], Iterator[Any]], shapes: Callable[[], Sequence[_Shape]]) -> Any:
    """What `fit` takes for an endless series of batches, which are made a little ahead.

    Given a `PyDataset`, Keras would start tf.data's autotuner in every epoch. Its thread can sleep
    through the signal to stop, and so hold up the next epoch for a minute.
    """
    signature, options = tuple(tf.TensorSpec(x, tf.float32) for x in shapes()), tf.data.Options()
    options.autotune.enabled = False
    endless = tf.data.Dataset.from_generator(batches, output_signature=signature)
    return endless.prefetch(2).with_options(options)


def without_logs(result: Any) -> Any:
    """What a `train_function` returned, less its logs."""
    return {}


def idle_step(*arguments: Any) -> Any:
    """What a `train_function` returns if it does nothing."""
    return {}


def retrace(model: keras.Model) -> None:
    """Let `fit` go on after some layers have ceased to be trainable."""
    model.make_train_function(force=True)


def predictor(model: keras.Model) -> Callable[[np.ndarray], np.ndarray]:
    """The model as one graph for all shapes."""
    parts = model.trainable_variables, model.non_trainable_variables
    weights = [[variable.numpy() for variable in part] for part in parts]

    @tf.function(autograph=False)
    def predict(batch: tf.Tensor) -> tf.Tensor:
        # As constants, the weights are laid out only once.
        return tf.cast(model.stateless_call(*weights, batch)[0], tf.float32)

    graph = predict.get_concrete_function(tf.TensorSpec(model.input.shape, tf.float32))
    return lambda batch: graph(tf.constant(batch, tf.float32)).numpy()


def gradient(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The derivative of the sum of a function's values, for a nest of arrays as its argument."""

    @tf.function(autograph=False)
    def derivative(given: Any) -> Any:
        with tf.GradientTape(watch_accessed_variables=False) as tape:
            tape.watch(given)
            values = function(given)
        return tape.gradient(values, given)

    return derivative


def add_bias_to_middle_axis(x: Any, bias: Any) -> Any:
    """Its gradient is faster than a plain sum's."""
    return tf.nn.bias_add(x, bias, "NCW")


@tf.custom_gradient
def elu(x: Any) -> Any:
    """Its gradient comes from the output in one pass. TensorFlow's own takes four."""
    y = tf.nn.elu(x)
    return y, lambda upstream: tf.raw_ops.EluGrad(gradients=upstream, outputs=y)


def first_rows(x: Any, count: int, axis: int = 0) -> Any:
    """The gradient of `x[:count]` is far slower."""
    return tf.slice(
        x, [0] * len(x.shape), [count if i == axis else -1 for i in range(len(x.shape))]
    )


def conv_2d(x: Any, kernel: Any, bias: Any, padding: str, dilation: Sequence[int] = (1, 1)) -> Any:
    """In the form that TensorFlow fuses with an activation, and dilates without copying."""
    x = tf.nn.conv2d(x, kernel, 1, padding.upper(), dilations=list(dilation))
    return x if bias is None else tf.nn.bias_add(x, bias)


def batch_norm(x: Any, gamma: Any, beta: Any, epsilon: float) -> tuple[Any, Any, Any]:
    """The normalised (batch, height, width, channels), with their mean and variance."""
    gamma, beta = tf.convert_to_tensor(gamma), tf.convert_to_tensor(beta)
    outputs, mean, variance = tf.compat.v1.nn.fused_batch_norm(x, gamma, beta, epsilon=epsilon)
    # The kernel reports the unbiased variance, and Keras keeps the plain one.
    count = tf.cast(tf.reduce_prod(tf.shape(x)[:3]), tf.float32)
    return outputs, mean, variance * (1 - 1 / count)


@cache
def _mirrored(*names: str) -> Any:
    """One for the whole process: a second strategy's messages would be taken for the first's."""
    return tf.distribute.MirroredStrategy(names)
