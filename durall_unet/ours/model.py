"""The paper's U-net, with the bands of `guide` going in and a weight for each coming out."""

from typing import Any

import keras
from keras import ops

from durall_unet import model as paper
from durall_unet.ours.guide import BANDS, CHANNELS
from durall_unet.ours.recipe import OurRecipe

_FIRST_LOGITS = 1.5, 3.0, 2.0, 1.0, -0.5, -2.0, -3.0  # Untrained, it is Radon with a wide taper.
_BAND_GAIN = 2.0  # A band is weaker than the gather.


def build_model(recipe: OurRecipe) -> keras.Model:
    """Map `guide.channels`, as (batch, traces, samples, channels), to (batch, traces, samples)."""
    guide = keras.Input((None, None, CHANNELS), name="guide")
    primaries = weighed_bands(guide, paper.body(with_gather(guide), recipe))
    return keras.Model(guide, primaries, name="durall_unet")


def with_gather(guide: Any) -> Any:
    """What the first block sees."""
    split = guide[..., :BANDS]
    parts = ops.sum(split, -1, keepdims=True), _BAND_GAIN * split, guide[..., BANDS:]
    return keras.layers.Concatenate()(list(parts))


def weighed_bands(guide: Any, maps: Any) -> Any:
    """The primaries: a share of each band, and a correction that no such shares could make."""
    start = keras.initializers.Constant(_FIRST_LOGITS)
    shares = keras.layers.Conv2D(
        BANDS, 1, activation="sigmoid", kernel_initializer="zeros", bias_initializer=start
    )(maps)
    correction = keras.layers.Conv2D(1, 1, use_bias=False, kernel_initializer="zeros")(maps)
    primaries = ops.sum(shares * guide[..., :BANDS], -1) + 0.3 * ops.squeeze(correction, -1)
    return ops.where(ops.not_equal(guide[..., BANDS], 0.0), primaries, 0.0)  # Mutes.
