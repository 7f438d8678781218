"""Keras's convolutions, which take Winograd's method wherever it is the faster.

Each has the stock layer's name, under which Keras files weights, so those load into either. The
outputs and gradients are the stock layer's, with rounding errors about 100 dB below them.
"""

from collections.abc import Callable
from typing import Any

import keras
from keras import ops

from shared._backend import backend
from shared.fast import _processor, winograd

# The transforms cost the same for each map, and the saving grows with the pairs of maps in and out.
# These are the fewest pairs that gain, over oneDNN's convolution in each precision.
_FEWEST_PAIRS = {
    "float32": 128 * 128 if _processor.has("avx512f") else 64 * 64,
    "bfloat16": 128 * 256,
}


def suits(layer: Any) -> bool:
    """Tell whether the class of this name here can stand for a stock convolution."""
    found = layer.padding, layer.data_format, set(layer.dilation_rate), layer.compute_dtype
    if found[:3] != ("same", "channels_last", {1}) or found[3] not in _FEWEST_PAIRS:
        return False
    if isinstance(layer, keras.layers.Conv1DTranspose):
        return (layer.strides, layer.kernel_size, layer.output_padding) == ((2,), (5,), None)
    if set(layer.strides) != {1} or layer.groups != 1:
        return False
    if isinstance(layer, keras.layers.Conv1D):
        return bool(layer.kernel_size[0] > 1)
    return layer.kernel_size == (3, 3) and _gains(tuple(layer.kernel.shape), "float32")


def _gains(shape: tuple[int, ...], precision: str) -> bool:
    return 3 <= shape[0] <= 6 and shape[-2] * shape[-1] >= _FEWEST_PAIRS[precision]


def _direct(inputs: Any, kernel: Any, bias: Any, activation: Any) -> Any:
    """TensorFlow fuses a convolution with its bias and activation only in two dimensions."""
    if len(inputs.shape) == 4:
        return activation(backend.conv_2d(inputs, kernel, bias, "same"))
    rows = _direct(ops.expand_dims(inputs, 1), ops.expand_dims(kernel, 0), bias, activation)
    return ops.squeeze(rows, 1)


class _Winograd:
    """What all three layers do with the plain convolution that they stand for."""

    activation: Any
    bias: Any
    compute_dtype: str
    kernel: Any

    @property
    def needs_float32(self) -> bool:
        """Whether it is faster so than the direct convolution is in bfloat16."""
        return _gains(self._shape(), "bfloat16")

    def call(self, inputs: Any) -> Any:
        return self._function(frozen=False)(inputs)

    def frozen(self) -> keras.Layer:
        """Return the same for prediction, with the kernel transformed once."""
        return keras.layers.Lambda(self._function(frozen=True), dtype=self.compute_dtype)

    def _function(self, frozen: bool) -> Callable[[Any], Any]:
        kernel, bias = (x if x is None else ops.cast(x, self.compute_dtype) for x in self._parts())
        activation = backend.elu if self.activation is keras.activations.elu else self.activation
        if not _gains(self._shape(), self.compute_dtype):
            return lambda x: self._arranged(_direct(x, kernel, bias, activation))
        kernel = ops.cast(kernel, "float32")  # Interpolation magnifies rounding errors.
        at_points = winograd.at_points(kernel) if frozen else None

        def convolve(x: Any) -> Any:
            x = ops.cast(x, "float32")
            if frozen:
                x = winograd.through(x, at_points, kernel.shape[0])
            else:
                x = winograd.correlate(x, kernel)
            x = ops.cast(x, self.compute_dtype)
            return self._arranged(activation(x if bias is None else x + bias))

        return convolve

    def _shape(self) -> tuple[int, ...]:
        return tuple(self.kernel.shape)

    def _parts(self) -> tuple[Any, Any]:
        return self.kernel, self.bias

    def _arranged(self, outputs: Any) -> Any:
        return outputs


@keras.saving.register_keras_serializable("bao_unet")  # As stored runs name it.
class Conv1D(_Winograd, keras.layers.Conv1D):
    """Along traces."""


@keras.saving.register_keras_serializable("seisrepro")
class Conv2D(_Winograd, keras.layers.Conv2D):
    """Over gathers and sections."""


@keras.saving.register_keras_serializable("seisrepro")
class Conv1DTranspose(_Winograd, keras.layers.Conv1DTranspose):
    """With a stride of 2, the even and the odd outputs are each a plain convolution of 3 taps."""

    def _shape(self) -> tuple[int, ...]:
        return 3, self.kernel.shape[2], 2 * self.filters

    def _parts(self) -> tuple[Any, Any]:
        by_phase = ops.pad(self.kernel, ((1, 0), (0, 0), (0, 0)))
        kernel = ops.flip(ops.reshape(by_phase, (3, 2 * self.filters, -1)), 0)
        return ops.transpose(kernel, (0, 2, 1)), ops.tile(self.bias, [2]) if self.use_bias else None

    def _arranged(self, outputs: Any) -> Any:
        return ops.reshape(outputs, (ops.shape(outputs)[0], -1, self.filters))
