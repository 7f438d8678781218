"""The guided network, as a function from a gather to its primaries."""

from functools import partial
from typing import Any

import numpy as np

from durall_unet import methods
from durall_unet.ours import guide
from durall_unet.ours.recipe import OurRecipe
from durall_unet.physics.gather import BALANCE
from shared.apply.network import Predictor, predictor
from shared.normalisation import time_varying_rms
from shared.runs import Run


def load_method(run: Run[OurRecipe], name: str, **settings: Any) -> methods.Method:
    """The run's "network", or "radon" as the run tuned it. `settings` may give another `cut`."""
    if name == "network":
        return partial(guided_network, predictor(run), run.recipe, **settings)
    return methods.load_method(run, name, **settings)


def guided_network(
    predict: Predictor,
    recipe: OurRecipe,
    gather: np.ndarray,
    offsets: np.ndarray,
    cut: float | None = None,
) -> np.ndarray:
    """Estimate one gather's primaries. Without a `cut`, the network judges where they end."""
    scale = time_varying_rms(gather, BALANCE)
    split = guide.bands(gather / scale, offsets, cut, recipe.largest_sag)
    plus, minus = (
        methods.in_hands(predict, recipe, guide.channels(x, offsets, cut is not None))
        for x in (split, -split)
    )
    return (plus - minus) / 2 * scale  # The errors for the two polarities partly cancel.
