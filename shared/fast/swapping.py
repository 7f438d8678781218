"""The one place where Keras's layers and ours are exchanged."""

import os
import time
from collections.abc import Callable

import keras

from shared._backend import backend
from shared._progress import say, say_once
from shared.fast import batch_norm, fft_conv, winograd_conv

_WINOGRAD = {
    keras.layers.Conv1D: winograd_conv.Conv1D,
    keras.layers.Conv1DTranspose: winograd_conv.Conv1DTranspose,
    keras.layers.Conv2D: winograd_conv.Conv2D,
}
_STOCK = {ours: stock for stock, ours in _WINOGRAD.items()} | {
    batch_norm.BatchNormalization: keras.layers.BatchNormalization,
    fft_conv.Conv1D: keras.layers.Conv1D,
}


def on_gpu() -> bool:
    return bool(backend.gpus())


def accelerated(model: keras.Model, batch_size: int | None = None) -> keras.Model:
    """Return the same network and weights, with a faster layer wherever there is one.

    A GPU keeps cuDNN's convolutions; but given a `batch_size`, it takes whichever
    it measures to train faster on such batches. `SEISREPRO_LAYERS` overrules that.
    """
    wanted = os.environ.get("SEISREPRO_LAYERS", "").strip().lower()
    if wanted not in ("", "ours", "stock"):
        say_once(f"warning: SEISREPRO_LAYERS is '{wanted}', not ours or stock, so it is ignored")
        wanted = ""
    if wanted == "ours" or not (wanted or on_gpu()):
        return with_ours(model)
    if wanted:
        return model
    if not batch_size or backend.is_deterministic():  # A race may end either way.
        return with_cudnn(model)
    rivals = with_cudnn(model), with_ours(model)
    stock, own = (_gradient_seconds(rival, batch_size) for rival in rivals)
    say(f"A gradient takes {1e3 * stock:.3g} ms in cuDNN's layers and {1e3 * own:.3g} ms in ours")
    return rivals[own < stock]


def with_ours(model: keras.Model) -> keras.Model:
    """Return the network with all of our layers that suit it."""
    return _swapped(model, _faster_kind)


def with_cudnn(model: keras.Model) -> keras.Model:
    """Return the network with only our batch norm, which on a GPU is cuDNN's; Keras's is not."""
    return _swapped(model, _fused_kind)


def _gradient_seconds(model: keras.Model, batch_size: int, repeats: int = 5) -> float:
    batch = keras.ops.ones((batch_size, *model.input.shape[1:]))
    parts = model.trainable_variables, model.non_trainable_variables
    weights, fixed = ([keras.ops.convert_to_tensor(x.numpy()) for x in part] for part in parts)
    slope = backend.gradient(lambda given: model.stateless_call(given[0], fixed, given[1])[0])

    def seconds(count: int) -> float:
        began = time.perf_counter()
        gradients = [slope((weights, batch)) for _ in range(count)]
        keras.ops.convert_to_numpy(gradients[-1][0][0])  # It waits for the device.
        return (time.perf_counter() - began) / count

    seconds(1)  # The first one compiles.
    return seconds(repeats)


def plain(model: keras.Model) -> keras.Model:
    """The same network and weights in Keras's own layers, with no optimiser."""
    return _swapped(model, lambda layer: _STOCK.get(type(layer)))


def _fused_kind(layer: keras.Operation) -> type[keras.Layer] | None:
    """XLA fuses Keras's batch norm by itself."""
    unfused = type(layer) is keras.layers.BatchNormalization and not backend.JIT_COMPILE
    return batch_norm.BatchNormalization if unfused else None


def _faster_kind(layer: keras.Operation) -> type[keras.Layer] | None:
    is_1d = type(layer) is keras.layers.Conv1D
    if is_1d and fft_conv.suits(layer) and fft_conv.length_of(layer, layer.input.shape):
        return fft_conv.Conv1D if layer.compute_dtype == "float32" else None
    # A GPU may round its products to TF32, and Winograd's method would magnify that tenfold.
    if type(layer) in _WINOGRAD and not on_gpu() and winograd_conv.suits(layer):
        return _WINOGRAD[type(layer)]
    return _fused_kind(layer)


def _swapped(
    model: keras.Model, kind_of: Callable[[keras.Operation], type[keras.Layer] | None]
) -> keras.Model:
    def replacement(layer: keras.Operation) -> keras.Operation:
        if (kind := kind_of(layer)) is None:
            return layer
        new = kind.from_config(layer.get_config())
        new.build(layer.input.shape)
        new.set_weights(layer.get_weights())
        return new

    bare = keras.Model(model.input, model.output, name=model.name)
    return keras.models.clone_model(bare, clone_function=replacement)
