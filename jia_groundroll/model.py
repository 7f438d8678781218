"""The reported network and loss: from both bands, ground roll and low reflections at once."""

from typing import Any

import shared.keras_setup

import keras
from keras import layers, ops

from jia_groundroll.recipe import AS_REPORTED, PaperRecipe


def build_model(recipe: PaperRecipe = AS_REPORTED) -> keras.Model:
    """Map the low and the high band to ground roll and the reflections' low band.

    Both are (batch, traces, samples, 2), of any size.
    """

    def block(x: Any) -> Any:
        x = layers.Conv2D(recipe.maps, 3, padding="same", use_bias=False)(x)
        x = layers.BatchNormalization(momentum=recipe.batch_norm_momentum)(x)
        return layers.LeakyReLU(recipe.slope)(x)

    def head(x: Any) -> Any:
        for _ in range(recipe.head_layers - 1):
            x = layers.SpatialDropout2D(recipe.dropout)(block(x))
        return layers.Conv2D(1, 3, padding="same", kernel_initializer="zeros")(x)

    bands = keras.Input((None, None, 2), name="bands")
    trunk = layers.LeakyReLU(recipe.slope)(layers.Conv2D(recipe.maps, 3, padding="same")(bands))
    for _ in range(recipe.trunk_layers - 1):
        trunk = block(trunk)
    parts = layers.Concatenate()([head(trunk), head(trunk)])
    return keras.Model(bands, parts, name="jia_groundroll")


def squared_errors(labels: Any, parts: Any) -> Any:
    """The similarity loss, which draws each output to its label: mean (g - g0)^2 + (r - r0)^2."""
    return ops.mean(ops.sum((parts - labels) ** 2, axis=-1), axis=(1, 2))


def distance(parts: Any) -> Any:
    """The mean of |r - g|. The discriminative loss is -lambda times this.

    It moves the best answer: each output lies lambda / 2 from its label, away from the other.
    """
    return ops.mean(ops.abs(parts[..., 1] - parts[..., 0]), axis=(1, 2))
