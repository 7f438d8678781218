"""The network of "Network architecture" and figure 3: 1,773,697 parameters."""

import shared.keras_setup

import keras
import numpy as np

from kiraz_cnn.recipe import AS_PUBLISHED, PaperRecipe

_NOISE = 0.5  # The share of Keras's random weights that is kept, to tell the channels apart.


def build_model(recipe: PaperRecipe = AS_PUBLISHED) -> keras.Model:
    """The network, which maps traces with the free surface to traces without it.

    Both have the shape (batch, samples), and are divided by the input trace's RMS amplitude.
    """
    layout = {"padding": "same", "data_format": "channels_first"}

    trace = keras.Input((recipe.samples,), name="trace")
    x = keras.layers.Reshape((1, recipe.samples))(trace)
    for filters, kernel in zip(recipe.filters, recipe.kernels, strict=True):
        x = keras.layers.Conv1D(filters, kernel, activation="relu", **layout)(x)
    x = keras.layers.Conv1D(1, 1, **layout)(x)  # Linear. The parameter count fixes its kernel at 1.
    primaries = keras.layers.Reshape((recipe.samples,))(x)
    return keras.Model(trace, primaries, name="kiraz_cnn")


def start_as_identity(model: keras.Model) -> None:
    """Make the untrained network the identity plus noise. The paper does not give its start.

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
