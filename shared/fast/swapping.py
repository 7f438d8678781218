"""The one place where Keras's layers and ours are exchanged."""

import os
import time
from collections.abc import Callable

import keras

from shared._backend import backend
from shared._progress import say
from shared.errors import UserError
from shared.fast import _compiled_conv, batch_norm, fft_conv, padded_conv, winograd_conv

_STOCK = {
    _compiled_conv.Conv1D: keras.layers.Conv1D,
    _compiled_conv.Conv1DTranspose: keras.layers.Conv1DTranspose,
    _compiled_conv.Conv2D: keras.layers.Conv2D,
    batch_norm.BatchNormalization: keras.layers.BatchNormalization,
    fft_conv.Conv1D: keras.layers.Conv1D,
    padded_conv.Conv2D: keras.layers.Conv2D,
    winograd_conv.Conv1D: keras.layers.Conv1D,
    winograd_conv.Conv1DTranspose: keras.layers.Conv1DTranspose,
}
_IN_C: dict[type | None, type[keras.Layer]] = {
    winograd_conv.Conv1D: _compiled_conv.Conv1D,
    winograd_conv.Conv1DTranspose: _compiled_conv.Conv1DTranspose,
}


def on_gpu() -> bool:
    return bool(backend.gpus())


def accelerated(
    model: keras.Model, always: bool = False, batch_size: int | None = None
) -> keras.Model:
    """The same network and weights, with a faster layer wherever there is one.

    A GPU keeps Keras's layers, which are cuDNN's there; but given a `batch_size`, it takes
    whichever it measures to train faster on such batches. `SEISREPRO_LAYERS` overrules that.
    """
    wanted = os.environ.get("SEISREPRO_LAYERS", "").strip().lower()
    if wanted not in ("", "ours", "stock", "compiled"):
        raise UserError(
            f"SEISREPRO_LAYERS is '{wanted}'; set it to compiled, ours or stock, or unset it"
        )
    if wanted == "compiled":
        return _swapped(model, _compiled_kind)
    ours = always or (wanted == "ours" if wanted else not on_gpu())
    if ours:
        return _swapped(model, _faster_kind)
    if wanted or not batch_size or backend.is_deterministic():  # A race may end either way.
        return model
    rivals = model, _swapped(model, _faster_kind)
    stock, own = (_gradient_seconds(rival, batch_size) for rival in rivals)
    say(f"A gradient takes {1e3 * stock:.3g} ms in cuDNN's layers and {1e3 * own:.3g} ms in ours")
    return rivals[own < stock]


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


def _compiled_kind(layer: keras.Operation) -> type[keras.Layer] | None:
    if backend.USES_ONEDNN and type(layer) is keras.layers.Conv2D and _compiled_conv.suits(layer):
        return _compiled_conv.Conv2D
    kind = _faster_kind(layer)
    return _IN_C.get(kind, kind)


def _faster_kind(layer: keras.Operation) -> type[keras.Layer] | None:
    is_1d = type(layer) is keras.layers.Conv1D
    if is_1d and fft_conv.suits(layer) and fft_conv.length_of(layer, layer.input.shape):
        return fft_conv.Conv1D if layer.compute_dtype == "float32" else None
    if not backend.USES_ONEDNN:
        return None
    if type(layer) is keras.layers.BatchNormalization:
        return batch_norm.BatchNormalization
    if type(layer) is keras.layers.Conv2D and padded_conv.suits(layer):
        return padded_conv.Conv2D
    if type(layer) is keras.layers.Conv1DTranspose:
        return winograd_conv.Conv1DTranspose
    return winograd_conv.Conv1D if is_1d and layer.kernel_size[0] > 1 else None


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
