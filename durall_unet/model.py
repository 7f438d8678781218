"""The U-net of figure 1: 17,261,825 trainable parameters in nine blocks."""

from typing import Any

import shared.keras_setup

import keras

from durall_unet.recipe import AS_PUBLISHED, PaperRecipe
from durall_unet.studies.topologies import attention_unet, multires_unet


def build_model(recipe: PaperRecipe = AS_PUBLISHED) -> keras.Model:
    """The network, which maps gathers after NMO to their primaries.

    Both have the shape (batch, traces, samples), of any size that `recipe.fitting` gives.
    """
    gather = keras.Input((None, None), name="gather")
    x = body(keras.ops.expand_dims(gather, -1), recipe)
    start = "zeros" if recipe.zero_head else "glorot_uniform"
    x = keras.ops.squeeze(keras.layers.Conv2D(1, 1, kernel_initializer=start, name="head")(x), -1)
    primaries = gather - x if recipe.objective == "inverse" else x  # Figure 7a.
    primaries = keras.ops.where(keras.ops.not_equal(gather, 0.0), primaries, 0.0)  # Mutes.
    return keras.Model(gather, primaries, name="durall_unet")


def body(x: Any, recipe: PaperRecipe) -> Any:
    """All the blocks of the recipe's topology, on maps of (batch, traces, samples, channels)."""
    topologies = {"unet": unet, "attention": attention_unet, "multires": multires_unet}
    return topologies[recipe.topology](x, recipe)


def unet(x: Any, recipe: PaperRecipe) -> Any:
    """Maps double on the way down, except in the last block, and halve on the way up."""
    skips = []
    for level, pool in enumerate(recipe.pools):
        maps = recipe.width * 2**level
        skips.append(x := _block(x, maps, maps, level + 1, recipe))
        x = _down(x, pool, recipe)
    x = _block(x, maps, maps, len(skips) + 1, recipe)
    for level, pool in reversed(list(enumerate(recipe.pools))):
        maps = recipe.width * 2**level
        x = keras.layers.Concatenate()([skips[level], _up(x, pool, recipe)])
        x = _block(x, maps, max(maps // 2, recipe.width), recipe.blocks - level, recipe)
    return x


def _block(x: Any, middle: int, out: int, number: int, recipe: PaperRecipe) -> Any:
    for maps, name in (middle, None), (out, f"block_{number}"):
        x = keras.layers.Conv2D(maps, 3, padding="same", use_bias=False)(x)
        x = keras.layers.BatchNormalization(momentum=recipe.batch_norm_momentum, epsilon=1e-5)(x)
        x = keras.layers.ReLU(name=name)(x)
    return x


def _down(x: Any, pool: tuple[int, int], recipe: PaperRecipe) -> Any:
    if pool == (1, 1):
        return x
    if recipe.down == "strided":
        return keras.layers.Conv2D(x.shape[-1], pool, strides=pool)(x)
    return keras.layers.MaxPooling2D(pool)(x)


def _up(x: Any, pool: tuple[int, int], recipe: PaperRecipe) -> Any:
    if pool == (1, 1):
        return x
    if recipe.up == "transposed":
        return keras.layers.Conv2DTranspose(x.shape[-1], pool, strides=pool)(x)
    return keras.layers.UpSampling2D(pool, interpolation="bilinear")(x)


def start_mirrored(model: keras.Model, scale: float) -> None:
    """Pair each 3 x 3 filter with its negative, and shrink them all, for runs with few steps.

    Since relu(x) - relu(-x) = x, such pairs pass waves through undistorted (the "looks linear"
    start of Balduzzi et al. 2017). Batch norm undoes the shrinking, so its only effect is that each
    step of SGD turns the filters further.
    """
    convolutions = (x for x in model.layers if isinstance(x, keras.layers.Conv2D))
    for number, layer in enumerate(x for x in convolutions if x.kernel_size == (3, 3)):
        kernel = layer.kernel.numpy()
        # The network's own inputs are no such pairs.
        for maps in (kernel, kernel.swapaxes(2, 3)) if number else (kernel,):
            maps[..., 1::2] = -maps[..., :-1:2]
        layer.kernel.assign(kernel * scale)
