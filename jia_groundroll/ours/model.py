"""Our network, which is dilated to span ground roll's wavelengths, and a bounded loss."""

from typing import Any

import keras
from keras import layers, ops

from jia_groundroll.ours.recipe import SyntheticRecipe


def build_model(recipe: SyntheticRecipe) -> keras.Model:
    """Map `bands.network_input` as a batch of any size to (..., 2): ground roll and reflections."""
    bands = keras.Input((None, None, recipe.band_channels), name="bands")
    x = bands
    for dilation in recipe.dilations:  # Dilation lets few layers span ground roll's wavelengths.
        x = layers.Conv2D(recipe.maps, 3, padding="same", dilation_rate=dilation, use_bias=False)(x)
        x = layers.BatchNormalization(momentum=recipe.batch_norm_momentum)(x)
        x = layers.LeakyReLU(recipe.slope)(x)
    parts = layers.Conv2D(2, 1, kernel_initializer="zeros")(x)
    if recipe.gate:  # A sample is all ground roll, all reflections, or a mixture to be parted.
        shares = layers.Conv2D(3, 1, activation="softmax", kernel_initializer="zeros")(x)
        parts = shares[..., :2] * bands[..., :1] + shares[..., 2:] * parts
    return keras.Model(bands, parts, name="jia_groundroll")


def similarity(labels: Any, parts: Any) -> Any:
    """Squared errors of both outputs. The labels' third channel weights that of the reflections."""
    errors = parts - labels[..., :2]
    return ops.mean(errors[..., 0] ** 2 + (labels[..., 2] * errors[..., 1]) ** 2, axis=(1, 2))


def discrimination(parts: Any) -> Any:
    """The squared correlation of the two outputs, which is 0 when they share nothing.

    Rewarding their distance instead would move the optimum in proportion to the ground roll, and
    so leak it into the far weaker reflections.
    """
    shared = ops.mean(parts[..., 0] * parts[..., 1], axis=(1, 2))
    return shared**2 / ops.prod(ops.mean(parts**2, axis=(1, 2)) + 1e-3, axis=-1)
