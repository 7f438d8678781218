"""The DnCNN of section 2.2 and figure 1: 556,096 trainable parameters."""

from typing import Any

import shared.keras_setup

import keras
import numpy as np

from jun_dncnn.recipe import AS_PUBLISHED, PaperRecipe

_NOISE = 0.3  # The share of the orthogonal weights that is kept.


def build_model(recipe: PaperRecipe = AS_PUBLISHED) -> keras.Model:
    """The network, which estimates the noise in a section and subtracts it.

    Its input and output have the shape (batch, traces, samples), with any number of either.
    """
    conv = {"kernel_size": 3, "padding": "same", "kernel_initializer": "orthogonal"}

    noisy = keras.Input((None, None), name="noisy")
    x = keras.ops.expand_dims(noisy, -1)
    x = keras.layers.Conv2D(recipe.maps, activation="relu", **conv)(x)
    for _ in range(recipe.depth - 2):
        x = keras.layers.Conv2D(recipe.maps, use_bias=False, **conv)(x)
        x = keras.layers.BatchNormalization(momentum=recipe.batch_norm_momentum, epsilon=1e-4)(x)
        x = keras.layers.ReLU()(x)
    noise = keras.layers.Conv2D(1, use_bias=False, **conv)(x)
    denoised = noisy - keras.ops.squeeze(noise, -1)  # Residual learning: section 2.1.
    return keras.Model(noisy, denoised, name="jun_dncnn")


def half_sum_of_squares(truth: Any, denoised: Any) -> Any:
    """Equation 2. The error in the noise estimate is the error in the denoised patch."""
    return keras.ops.sum(keras.ops.square(truth - denoised), axis=(1, 2)) / 2


def start_as_identity(model: keras.Model) -> None:
    """Let each hidden layer pass its maps on, and the last one estimate no noise.

    This start is for runs with few steps. Through 15 random layers the input arrives scrambled, and
    the first thousand steps would go into getting it back.
    """
    _, *hidden, last = (x for x in model.layers if hasattr(x, "kernel"))
    for layer in hidden:
        kernel = _NOISE * layer.kernel.numpy()
        kernel[len(kernel) // 2, kernel.shape[1] // 2] += np.eye(*kernel.shape[2:])
        layer.kernel.assign(kernel)
    last.kernel.assign(np.zeros(last.kernel.shape))
