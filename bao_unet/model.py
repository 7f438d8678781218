"""The U-net of section 2.2 and figure 1: 4,795,937 parameters. It sees one trace at a time."""

from typing import Any

import shared.keras_setup

import keras
from keras import layers

from bao_unet.recipe import AS_PUBLISHED, PaperRecipe


def build_model(recipe: PaperRecipe = AS_PUBLISHED) -> keras.Model:
    """The network, which maps traces to the same traces without multiples.

    Both have the shape (batch, samples), of any length that `recipe.fitting` gives.
    """
    conv = {"kernel_size": recipe.kernel, "padding": "same", "activation": "elu"}
    weights = "lecun_normal" if recipe.initial_weights == "lecun" else "glorot_uniform"

    def layer(kind: type, filters: int, strides: int = 1) -> Any:
        biases = "zeros"
        if recipe.initial_biases == "random":
            biases = keras.initializers.RandomUniform(-recipe.largest_bias, recipe.largest_bias)
        return kind(
            filters, strides=strides, kernel_initializer=weights, bias_initializer=biases, **conv
        )

    def twice(x: Any, filters: int) -> Any:
        return layer(layers.Conv1D, filters)(layer(layers.Conv1D, filters)(x))

    trace = keras.Input((None,), name="trace")
    x, skips = keras.ops.expand_dims(trace, -1), []
    for filters in recipe.filters[:-1]:
        skips.append(x := twice(x, filters))
        x = layers.Dropout(recipe.dropout)(layers.MaxPooling1D(2)(x))
    x = twice(x, recipe.filters[-1])  # The bridge.
    for filters in reversed(recipe.filters[:-1]):
        x = layers.Dropout(recipe.dropout)(layer(layers.Conv1DTranspose, filters, strides=2)(x))
        x = twice(layers.Concatenate()([x, skips.pop()]), filters)
    start = "zeros" if recipe.residual else weights
    x = keras.ops.squeeze(layers.Conv1D(1, 1, kernel_initializer=start)(x), -1)
    return keras.Model(trace, trace - x if recipe.residual else x, name="bao_unet")


def smooth_l1(label: Any, primaries: Any) -> Any:
    """Equation 9. On data within +-1 its knee is seldom reached: it is half the squared error."""
    error = keras.ops.abs(label - primaries)
    return keras.ops.mean(keras.ops.where(error < 1, error**2 / 2, error - 0.5), axis=-1)
