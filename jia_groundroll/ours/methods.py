"""Our network, and an f-k filter that works under its gain."""

from functools import partial
from typing import Any

import numpy as np

from jia_groundroll import methods
from jia_groundroll.methods import Baselines, Method, damping, high_pass
from jia_groundroll.ours import bands
from jia_groundroll.ours.recipe import OurRecipe, SyntheticRecipe
from shared.apply.network import predictor
from shared.classical.damping import DAMPING_GRID
from shared.classical.fk import fk_filter
from shared.classical.tuning import stored_settings
from shared.runs import Run
from shared.signal.tiling import in_tiles

_TILE = 512


def network(run: Run[SyntheticRecipe], record: np.ndarray, spacing: float) -> np.ndarray:
    """The high band plus the network's reflections. It needs no spacing."""
    recipe, predict = run.recipe, predictor(run)
    inputs, amplitude = bands.network_input(record, recipe)
    reflections = in_tiles(
        lambda x: predict(x[None])[0, ..., 1], inputs, _TILE, sum(recipe.dilations)
    )
    return record - bands.restored(
        (inputs[..., 0] - reflections) * amplitude, record.shape[1], recipe
    )


def fk(
    recipe: OurRecipe,
    record: np.ndarray,
    spacing: float,
    corner: float,
    velocity: float,
    gain: float,
) -> np.ndarray:
    """A high-pass, then without the low band's slow events. A `gain` of 1 is the network's."""
    record = high_pass(recipe, record, spacing, corner, taper=0.25)
    inputs, amplitude = bands.network_input(record, recipe)
    low = inputs[..., 0] * amplitude ** (1 - gain)
    slow = low - fk_filter(low, recipe.dt * recipe.decimation, spacing, velocity, taper=0.7)
    return record - bands.restored(slow * amplitude**gain, record.shape[1], recipe)


BASELINES: Baselines = {
    "high_pass": methods.BASELINES["high_pass"],
    "fk": (fk, {"corner": (14, 18, 21, 25), "velocity": (1500, 2400, 4000), "gain": (0, 0.5, 1)}),
    "damping": (damping, {**DAMPING_GRID}),
}


def load_method(run: Run[Any], name: str) -> Method:
    """The run's "network", or one of `BASELINES` as the run tuned it."""
    if name == "network":
        return partial(network, run)
    settings = stored_settings(run.folder, name, run.method_settings)
    return partial(BASELINES[name][0], run.recipe, **settings)
