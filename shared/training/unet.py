"""The body of a residual U-net (after Zhang et al. 2021), for our own experiments."""

from collections.abc import Sequence
from typing import Any

from keras import layers


def residual_unet(x: Any, levels: Sequence[int]) -> Any:
    """Map (batch, traces, samples, `levels[0]`) to the same. Each later level halves the sizes."""
    skips = []
    for maps in levels[1:]:
        skips.append(_block(x))
        x = layers.Conv2D(maps, 2, strides=2, use_bias=False)(skips[-1])
    x = _block(_block(x))
    for skip in reversed(skips):
        x = _block(skip + layers.Conv2DTranspose(skip.shape[-1], 2, strides=2, use_bias=False)(x))
    return x


def _block(x: Any) -> Any:
    """It starts as the identity, and so needs no batch norm."""
    maps = x.shape[-1]
    y = layers.Conv2D(maps, 3, padding="same", activation="relu")(x)
    return x + layers.Conv2D(maps, 3, padding="same", use_bias=False, kernel_initializer="zeros")(y)
