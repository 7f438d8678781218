"""A start from which stochastic gradient descent learns fast. The paper does not give its own."""

import keras
import numpy as np

_NOISE = 0.5  # The share of Keras's random weights that is kept, to tell the channels apart.


def start_as_identity(model: keras.Model) -> None:
    """Make the untrained network the identity plus noise.

    A signal s travels as the pair of channels relu(s) and relu(-s), whose difference is s again.
    Each kernel's middle tap takes such differences and makes the next pairs.
    """
    for layer in (layer for layer in model.layers if layer.weights):
        kernel = _NOISE * layer.kernel.numpy()
        taps, inputs, outputs = kernel.shape
        signs = np.array([[1, -1], [-1, 1]])[:inputs, :outputs]
        pairs = np.kron(signs, np.eye(max(inputs // 2, 1), max(outputs // 2, 1)))
        kernel[(taps - 1) // 2, : pairs.shape[0], : pairs.shape[1]] += pairs
        layer.kernel.assign(kernel)
