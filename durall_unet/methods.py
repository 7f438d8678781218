"""The network and the Radon baseline, as functions from a gather to its primaries."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from durall_unet.physics.gather import BALANCE, Gather
from durall_unet.recipe import PaperRecipe
from shared import metrics
from shared._progress import progress_bar, tracked
from shared._threads import on_all_cores
from shared.apply.network import Predictor, predictor
from shared.classical.radon import ParabolicRadon, multiples_in, sparse_panel
from shared.classical.tuning import store_settings, stored_settings
from shared.normalisation import time_varying_rms
from shared.runs import Run

Method = Callable[..., np.ndarray]
"""Takes a `gather` at any amplitude, sorted from near to far, and its `offsets` in any unit."""

RADON_GRID = {
    "sparsity": (0.55, 0.75, 0.95, 1.15, 1.35),
    "smoothing": (3.0, 6.0, 12.0, 24.0, 48.0),
    "damping": (0.1, 0.2, 0.4, 0.8, 1.6),
}
RADON_CUTS = 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 21.0, 25.0
"""The settings that tuning tries."""

_MOVEOUTS = np.r_[-40:30:2, 30:220:3].astype(float)


def load_method(run: Run[PaperRecipe], name: str, **settings: Any) -> Method:
    """The run's "network", or "radon" as the run tuned it. `settings` may give another `cut`."""
    if name == "network":
        return partial(network, predictor(run), run.recipe)
    return partial(radon, **stored_settings(run.folder, name, run.method_settings) | settings)


def on_gathers(method: Method, gathers: Sequence[Gather]) -> np.ndarray:
    """A method's estimate for each gather."""
    estimates = on_all_cores(lambda gather: method(gather.input, gather.offsets), gathers)
    return np.array([x for _, x in zip(tracked(gathers, "Gathers", 2), estimates, strict=True)])


def network(
    predict: Predictor, recipe: PaperRecipe, gather: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """Estimate the primaries of one gather, taking its traces as evenly spaced."""
    scale = time_varying_rms(gather, BALANCE)
    return in_hands(predict, recipe, gather / scale) * scale


def in_hands(predict: Predictor, recipe: PaperRecipe, seen: np.ndarray) -> np.ndarray:
    """Predict one gather. If it is wider than the training ones, deal its traces out like cards."""
    traces, samples, *channels = seen.shape
    hands = -(-traces // max(recipe.training_traces))
    width, length = recipe.fitting(-(-traces // hands), samples)
    padded = np.zeros((width * hands, length, *channels), seen.dtype)
    padded[:traces, :samples] = seen
    primaries = np.empty(padded.shape[:2], seen.dtype)
    for hand in range(hands):
        primaries[hand::hands] = predict(padded[None, hand::hands])[0]
    return primaries[:traces, :samples]


def radon(gather: np.ndarray, offsets: np.ndarray, cut: float, **solver: Any) -> np.ndarray:
    """Subtract all that has more moveout than `cut` samples in a sparse Radon panel."""
    return radon_by_cut(gather, offsets, [cut], **solver)[0]


def tune_baseline(run: Run[PaperRecipe], validation: Sequence[Gather]) -> None:
    """Store the settings that give the lowest squared error on some validation gathers.

    Solving is slow, so the search starts in the grid's middle and takes one setting at a time.
    """
    gathers = [x for x in validation if x.cut is None][: run.recipe.tuning_gathers]
    trial_count = 1 + sum(len(values) - 1 for values in RADON_GRID.values())

    def by_cut(solver: dict[str, float], gather: Gather) -> list[float]:
        found = radon_by_cut(gather.input, gather.offsets, RADON_CUTS, **solver)
        return [metrics.mse(gather.label, primaries) for primaries in found]

    @cache
    def error_and_cut(**solver: float) -> tuple[float, float]:
        errors = np.zeros(len(RADON_CUTS))
        for found in on_all_cores(partial(by_cut, solver), gathers):
            errors += found
            bar.update()
        return min(zip(errors, RADON_CUTS, strict=True))

    best = {name: values[len(values) // 2] for name, values in RADON_GRID.items()}
    with progress_bar("Tuning Radon", trial_count * len(gathers)) as bar:
        for name, values in RADON_GRID.items():
            trials = [best | {name: value} for value in values]
            best = min(trials, key=lambda solver: error_and_cut(**solver))
    store_settings(run.folder, {"radon": best | {"cut": error_and_cut(**best)[1]}})


def radon_by_cut(
    gather: np.ndarray, offsets: np.ndarray, cuts: Sequence[float], **solver: Any
) -> list[np.ndarray]:
    """What `radon` gives for each cut, from one panel."""
    scale = time_varying_rms(gather, BALANCE)
    transform = ParabolicRadon(offsets, _MOVEOUTS, gather.shape[1])
    panel = sparse_panel(transform, gather / scale, **solver)
    return [gather - multiples_in(transform, panel, cut) * scale * (gather != 0) for cut in cuts]
