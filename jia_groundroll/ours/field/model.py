"""A residual U-net, which sees far enough to tell a first arrival from ground roll."""

from typing import Any

import keras
from keras import layers, ops

from jia_groundroll.ours.recipe import FieldRecipe
from shared.training.unet import residual_unet


def build_model(recipe: FieldRecipe) -> keras.Model:
    """Map a batch of `inputs.padded` to (..., 2): the low band's ground roll and reflections."""
    channels = keras.Input((None, None, recipe.band_channels + 3), name="bands")
    x = residual_unet(layers.Conv2D(recipe.levels[0], 3, padding="same")(channels), recipe.levels)

    # A sample is all ground roll, all reflections, or a mixture to be parted.
    head = layers.Conv2D(4, 3, padding="same", kernel_initializer="zeros")(x)
    low, shares = channels[..., :1], layers.Softmax(dtype="float32")(head[..., 1:])
    reflections = shares[..., :1] * low + shares[..., 1:2] * head[..., :1]
    return keras.Model(channels, ops.concatenate([low - reflections, reflections], -1), name="jia")


def weighted_error(labels: Any, parts: Any) -> Any:
    """The RMS error of a patch's reflections. Were it squared, a few patches would rule."""
    errors = labels[..., 2] * (parts[..., 1] - labels[..., 1])
    return ops.sqrt(ops.mean(errors**2, axis=(1, 2)) + 1e-3)
