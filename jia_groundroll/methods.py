"""The network and the classical baselines, as functions from a record to a cleaned one."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from jia_groundroll.physics.bands import split
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.recipe import PaperRecipe, Sampling
from shared import metrics
from shared._progress import tracked
from shared.apply.network import Predictor, predictor
from shared.classical.damping import damp_low_band
from shared.classical.filters import low_pass
from shared.classical.fk import fk_filter
from shared.classical.tuning import combinations, store_settings, stored_settings
from shared.normalisation import rms
from shared.runs import Run
from shared.signal.tiling import in_tiles

Method = Callable[..., np.ndarray]
"""Takes a `record` at the recipe's interval and any amplitude, and its trace `spacing` (m)."""

Baselines = Mapping[str, tuple[Method, Mapping[str, Sequence[Any]]]]
"""Each baseline, with the settings to try."""

_TILE = 512


def network(run: Run[PaperRecipe], record: np.ndarray, spacing: float) -> np.ndarray:
    """`separated` by a run's network. It needs no spacing."""
    return separated(predictor(run), run.recipe, record)


def separated(predict: Predictor, recipe: PaperRecipe, record: np.ndarray) -> np.ndarray:
    """The high band, which is kept as it is, plus the network's low band of the reflections."""
    low, high = split(record, recipe.dt, recipe.cutoff)
    inputs, reach = (
        np.stack([low, high], -1) / rms(record),
        recipe.trunk_layers + recipe.head_layers,
    )
    reflections = in_tiles(lambda x: predict(x[None])[0, ..., 1], inputs, _TILE, reach)
    return high + reflections * rms(record)


def high_pass(
    recipe: Sampling, record: np.ndarray, spacing: float, corner: float, taper: float
) -> np.ndarray:
    """Without all below `corner` Hz."""
    return record - low_pass(record, recipe.dt, corner * (1 - taper), corner * (1 + taper))


def dip_filter(
    recipe: Sampling, record: np.ndarray, spacing: float, velocity: float, top: float
) -> np.ndarray:
    """The paper's rival: without what is slower than `velocity` (m/s), below `top` Hz."""
    low, high = split(record, recipe.dt, top)
    return high + fk_filter(low, recipe.dt, spacing, velocity, taper=0.3)


def damping(recipe: Sampling, record: np.ndarray, spacing: float, **settings: float) -> np.ndarray:
    """With the low band damped wherever it is far stronger than the high band."""
    return damp_low_band(record, recipe.dt, **settings)


BASELINES: Baselines = {
    "fk": (dip_filter, {"velocity": (450, 650, 900, 1300, 1900, 2800), "top": (25, 35, 50)}),
    "high_pass": (high_pass, {"corner": range(12, 38, 2), "taper": (0.1, 0.25, 0.4)}),
    "damping": (damping, {"cutoff": (25, 38), "ratio": (0.1, 0.3, 0.6), "corner": (1, 9, 14)}),
}


def tuned_on_answer(recipe: Sampling, shot: Shot, method: Method, grid: Any) -> np.ndarray:
    """A baseline with the settings that suit this shot's label, which no user could find."""
    trials = (method(recipe, shot.record, shot.spacing, **x) for x in combinations(grid))
    return min(trials, key=partial(metrics.mse, shot.label))


def tune_baselines(
    run: Run[Any], validation: Sequence[Shot], baselines: Baselines = BASELINES
) -> None:
    """Store the settings that give each baseline its highest mean S/N on the validation shots."""

    def mean_snr(method: Method, settings: dict[str, Any]) -> float:
        cleaned = (
            (x.label, method(run.recipe, x.record, x.spacing, **settings)) for x in validation
        )
        return float(np.mean([metrics.snr(*pair) for pair in cleaned]))

    tuned = {}
    for name, (method, grid) in baselines.items():
        tuned[name] = max(
            tracked(combinations(grid), f"Tuning {name}", 2), key=partial(mean_snr, method)
        )
    store_settings(run.folder, tuned)


def load_method(run: Run[Any], name: str) -> Method:
    """The run's "network", or one of `BASELINES` as the run tuned it."""
    if name == "network":
        return partial(network, run)
    settings = stored_settings(run.folder, name, run.method_settings)
    return partial(BASELINES[name][0], run.recipe, **settings)
