"""Conv1D with fewer multiplications, by the method of Toom, Cook and Winograd.

A stretch of trace and a kernel are polynomials. Their values at a few points are multiplied, and
the product is interpolated: 10 multiplications give six samples of a kernel of five, not 30.
The weights, outputs and gradients are those of `keras.layers.Conv1D`.
"""

from collections.abc import Callable, Sequence
from typing import Any

import keras
import numpy as np
from keras import ops

from shared._backend import backend

_POINTS = 0, 1, -1, 2, -2, 1 / 2, -1 / 2, 4 / 3, -3 / 4  # And infinity. More would lose digits.
_SPAN = len(_POINTS) + 1
_FEWEST_PAIRS = 128 * 256  # Of input and output channels. Below that the stock layer is as fast.


def _powers(count: int, points: Sequence[float] = _POINTS) -> np.ndarray:
    """The matrix that evaluates a polynomial of `count` coefficients at the points."""
    return np.vstack([np.vander(points, count, increasing=True), np.eye(count)[-1]])


def _gains(kernel_shape: tuple[int, ...]) -> bool:
    taps, channels, filters = kernel_shape
    return 3 <= taps <= 6 and channels * filters >= _FEWEST_PAIRS


def _at_points(kernel: Any) -> Any:
    return ops.tensordot(_powers(kernel.shape[0]).astype(np.float32), kernel, 1)


def _correlate(inputs: Any, at_points: Any, taps: int) -> Any:
    """(batch, samples, channels) through a kernel of so many taps, with the padding "same"."""
    (batch, samples, _), (_, channels, filters) = ops.shape(inputs), at_points.shape
    step, before = _SPAN - taps + 1, (taps - 1) // 2
    stretches = -(-samples // step)
    length = stretches * step + taps - 1
    padded = ops.pad(inputs, [(0, 0), (before, length - samples - before), (0, 0)])
    firsts = length * ops.arange(batch)[:, None] + step * ops.arange(stretches)
    rows = ops.arange(_SPAN)[:, None] + ops.reshape(firsts, [-1])
    x = ops.take(ops.reshape(padded, (-1, channels)), rows, axis=0)

    # A correlation is the adjoint of a product of polynomials, hence the transposes.
    x = np.linalg.inv(_powers(_SPAN)).T.astype(np.float32) @ ops.reshape(x, (_SPAN, -1))
    x = ops.reshape(x, (_SPAN, -1, channels)) @ at_points
    x = _powers(step).T.astype(np.float32) @ ops.reshape(x, (_SPAN, -1))
    x = ops.transpose(ops.reshape(x, (step, -1, filters)), (1, 0, 2))
    return backend.first_rows(ops.reshape(x, (batch, -1, filters)), samples, axis=1)


def _in_one_pass(inputs: Any, kernel: Any, bias: Any, activation: Any) -> Any:
    """TensorFlow fuses a convolution with its bias and activation only in two dimensions."""
    x = backend.conv_2d(ops.expand_dims(inputs, 1), ops.expand_dims(kernel, 0), bias, "same")
    return ops.squeeze(activation(x), 1)


class _Fast:
    """What both layers do with the plain convolution that they stand for."""

    activation: Any
    compute_dtype: str

    @property
    def needs_float32(self) -> bool:
        """Interpolation magnifies rounding errors, so bfloat16 is for the plain layers only."""
        return self._suits() and self.compute_dtype == "float32" and _gains(self._shape())

    def call(self, inputs: Any) -> Any:
        if not self._suits():
            return super().call(inputs)  # type: ignore[misc]
        return self._function(*self._weights_of_convolution())(inputs)

    def frozen(self) -> Any:
        """For prediction: the same with the kernel transformed once."""
        if not self._suits():
            return self
        parts = (ops.cast(x, self.compute_dtype) for x in self._weights_of_convolution())
        return keras.layers.Lambda(self._function(*parts), dtype=self.compute_dtype)

    def _function(self, kernel: Any, bias: Any) -> Callable[[Any], Any]:
        activation = self._fast_activation()
        if not self.needs_float32:
            return lambda x: self._arranged(_in_one_pass(x, kernel, bias, activation))
        at_points, taps = _at_points(kernel), kernel.shape[0]
        return lambda x: self._arranged(activation(_correlate(x, at_points, taps) + bias))

    def _fast_activation(self) -> Any:
        return backend.elu if self.activation is keras.activations.elu else self.activation

    def _suits(self) -> bool:
        raise NotImplementedError

    def _shape(self) -> tuple[int, ...]:
        raise NotImplementedError

    def _weights_of_convolution(self) -> tuple[Any, Any]:
        raise NotImplementedError

    def _arranged(self, outputs: Any) -> Any:
        return outputs


@keras.saving.register_keras_serializable("bao_unet")  # As stored runs name it.
class Conv1D(_Fast, keras.layers.Conv1D):
    """It has the stock layer's name, under which Keras files weights, so they load into either."""

    def _suits(self) -> bool:
        found = self.padding, self.data_format, self.strides, self.dilation_rate, self.groups
        return found == ("same", "channels_last", (1,), (1,), 1) and self.use_bias

    def _shape(self) -> tuple[int, ...]:
        return tuple(self.kernel.shape)

    def _weights_of_convolution(self) -> tuple[Any, Any]:
        return ops.convert_to_tensor(self.kernel), ops.convert_to_tensor(self.bias)


@keras.saving.register_keras_serializable("seisrepro")
class Conv1DTranspose(_Fast, keras.layers.Conv1DTranspose):
    """With a stride of 2, the even and the odd outputs are each a plain convolution of 3 taps."""

    def _suits(self) -> bool:
        found = self.padding, self.data_format, self.strides, self.dilation_rate, self.kernel_size
        plain = found == ("same", "channels_last", (2,), (1,), (5,))
        return plain and self.use_bias and self.output_padding is None

    def _shape(self) -> tuple[int, ...]:
        return 3, self.kernel.shape[2], 2 * self.filters

    def _weights_of_convolution(self) -> tuple[Any, Any]:
        by_phase = ops.pad(self.kernel, ((1, 0), (0, 0), (0, 0)))
        kernel = ops.flip(ops.reshape(by_phase, (3, 2 * self.filters, -1)), 0)
        return ops.transpose(kernel, (0, 2, 1)), ops.tile(self.bias, [2])

    def _arranged(self, outputs: Any) -> Any:
        return ops.reshape(outputs, (ops.shape(outputs)[0], -1, self.filters))
