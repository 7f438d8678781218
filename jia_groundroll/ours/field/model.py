"""A residual U-net, which sees far enough to tell a first arrival from ground roll."""

from typing import Any

import keras
from keras import layers, ops

from jia_groundroll.ours.recipe import FieldRecipe


def build_model(recipe: FieldRecipe) -> keras.Model:
    """Map a batch of `inputs.padded` to (..., 2): the low band's ground roll and reflections."""
    channels = keras.Input((None, None, recipe.band_channels + 3), name="bands")
    x, skips = layers.Conv2D(recipe.levels[0], 3, padding="same")(channels), []
    for maps in recipe.levels[1:]:
        skips.append(_block(x))
        x = layers.Conv2D(maps, 2, strides=2, use_bias=False)(skips[-1])
    x = _block(_block(x))
    for skip in reversed(skips):
        x = _block(skip + layers.Conv2DTranspose(skip.shape[-1], 2, strides=2, use_bias=False)(x))

    # A sample is all ground roll, all reflections, or a mixture to be parted.
    head = layers.Conv2D(4, 3, padding="same", kernel_initializer="zeros")(x)
    low, shares = channels[..., :1], layers.Softmax(dtype="float32")(head[..., 1:])
    reflections = shares[..., :1] * low + shares[..., 1:2] * head[..., :1]
    return keras.Model(channels, ops.concatenate([low - reflections, reflections], -1), name="jia")


def _block(x: Any) -> Any:
    """It starts as the identity, and so needs no batch norm."""
    maps = x.shape[-1]
    y = layers.Conv2D(maps, 3, padding="same", activation="relu")(x)
    return x + layers.Conv2D(maps, 3, padding="same", use_bias=False, kernel_initializer="zeros")(y)


def weighted_error(labels: Any, parts: Any) -> Any:
    """The RMS error of a patch's reflections. Were it squared, a few patches would rule."""
    errors = labels[..., 2] * (parts[..., 1] - labels[..., 1])
    return ops.sqrt(ops.mean(errors**2, axis=(1, 2)) + 1e-3)
