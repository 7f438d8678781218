"""Conv1D by the convolution theorem.

A kernel of 1125 samples costs 1125 multiplications a sample in time, and one in frequency. The
weights, outputs and gradients are those of `keras.layers.Conv1D`.
"""

from collections.abc import Callable
from typing import Any

import keras
import tensorflow as tf
from scipy.fft import next_fast_len


@keras.saving.register_keras_serializable("seisrepro")
class Conv1D(keras.layers.Conv1D):
    """`Conv1D(padding="same", data_format="channels_first")`, for a known trace length.

    It has the stock layer's name because Keras files weights under the name of their layer's
    class: this way they load into either.
    """

    def build(self, input_shape: Any) -> None:
        found = self.padding, self.data_format, self.strides, self.dilation_rate, self.groups
        if found != ("same", "channels_first", (1,), (1,), 1):
            raise ValueError(
                'the FFT Conv1D needs padding="same", data_format="channels_first", '
                "and no stride, dilation or groups"
            )
        super().build(input_shape)

    def call(self, inputs: tf.Tensor) -> tf.Tensor:
        outputs = _correlate(inputs, tf.convert_to_tensor(self.kernel))
        if self.use_bias:
            outputs = tf.nn.bias_add(outputs, self.bias, "NCW")
        return self.activation(outputs)


@tf.custom_gradient
def _correlate(traces: tf.Tensor, kernel: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
    """(batch, in, time) with (tap, in, out) gives (batch, out, time)."""
    samples, taps = traces.shape[-1], kernel.shape[0]
    ahead = taps // 2
    # Long enough that what wraps around lands in the zero padding.
    length = 2 * next_fast_len(-(-max(samples + ahead, taps) // 2), real=True)

    def to_frequency(signal: tf.Tensor) -> tf.Tensor:
        """Frequency comes first, so that mixing the channels is one matrix product for each."""
        parts = tf.bitcast(tf.signal.rfft(signal, [length]), tf.float32)  # Floats move faster.
        return tf.bitcast(tf.transpose(parts, (2, 0, 1, 3)), tf.complex64)

    def to_time(spectrum: tf.Tensor) -> tf.Tensor:
        return tf.signal.irfft(tf.transpose(spectrum, (1, 2, 0)), [length])

    # Conv1D correlates, so the kernel is reversed. Negative lags go to the end of the circle.
    by_lag = tf.transpose(tf.reverse(kernel, [0]), (1, 2, 0))
    gap = tf.zeros((*by_lag.shape[:2], length - taps))
    w = to_frequency(tf.concat([by_lag[..., ahead:], gap, by_lag[..., :ahead]], -1))
    x = to_frequency(traces)

    def gradients(upstream: tf.Tensor) -> tuple[tf.Tensor, tf.Tensor]:
        # Two correlations. TensorFlow's own gradient of an FFT is much slower.
        g = to_frequency(upstream)
        of_traces = to_time(tf.matmul(g, w, adjoint_b=True))[..., :samples]
        lags = to_time(tf.matmul(x, g, adjoint_a=True))
        of_kernel = tf.concat([lags[..., length - ahead :], lags[..., : taps - ahead]], -1)
        return of_traces, tf.reverse(tf.transpose(of_kernel, (2, 0, 1)), [0])

    return to_time(tf.matmul(x, w))[..., :samples], gradients
