"""A residual U-net, which sees much further than the paper's layers do, at less cost."""

import keras

from jun_dncnn import model as paper
from jun_dncnn.ours.recipe import OurRecipe
from shared.training.unet import residual_unet


def build_model(recipe: OurRecipe) -> keras.Model:
    """Map noisy (batch, traces, samples) to denoised ones. `recipe.grid` must divide both sizes."""
    if recipe.levels == 1:
        return _one_level(recipe)
    widths = [round(recipe.maps * min(1 + level / 2, 2)) for level in range(recipe.levels)]
    ends = {"kernel_size": 3 * recipe.stride, "strides": recipe.stride, "padding": "same"}

    noisy = keras.Input((None, None), name="noisy")
    x = keras.layers.Conv2D(recipe.maps, use_bias=False, **ends)(keras.ops.expand_dims(noisy, -1))
    x = residual_unet(x, widths)
    noise = keras.layers.Conv2DTranspose(1, use_bias=False, kernel_initializer="zeros", **ends)(x)
    return keras.Model(noisy, noisy - keras.ops.squeeze(noise, -1), name="jun_dncnn")


def _one_level(recipe: OurRecipe) -> keras.Model:
    """The paper's layers, of which the first and the last may have a stride."""
    if recipe.stride == 1:
        return paper.build_model(recipe)
    conv = {"kernel_size": 3, "padding": "same", "kernel_initializer": "orthogonal"}
    ends = conv | {"kernel_size": 3 * recipe.stride, "strides": recipe.stride}

    noisy = keras.Input((None, None), name="noisy")
    x = keras.ops.expand_dims(noisy, -1)
    x = keras.layers.Conv2D(recipe.maps, activation="relu", **ends)(x)
    for _ in range(recipe.depth - 2):
        x = keras.layers.Conv2D(recipe.maps, use_bias=False, **conv)(x)
        x = keras.layers.BatchNormalization(momentum=recipe.batch_norm_momentum, epsilon=1e-4)(x)
        x = keras.layers.ReLU()(x)
    noise = keras.layers.Conv2DTranspose(1, use_bias=False, **ends)(x)
    return keras.Model(noisy, noisy - keras.ops.squeeze(noise, -1), name="jun_dncnn")
