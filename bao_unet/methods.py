"""The network and the classical baselines, as functions from traces to their primaries."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from bao_unet.physics import surveys
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import PaperRecipe
from shared.apply.network import in_batches, predictor
from shared.classical.convolution import SurfaceOperator
from shared.classical.mute import bottom_mute
from shared.classical.predictive import predictive_deconvolve
from shared.classical.srme import srme, surface_operator
from shared.classical.tuning import best_settings, store_settings, stored_settings
from shared.runs import Run

Method = Callable[[np.ndarray], np.ndarray]
"""Takes (traces, samples), sampled like the training data and in their units."""

_TRACE_BASELINES: dict[str, Callable[..., np.ndarray]] = {
    "predictive": predictive_deconvolve,
    "mute": bottom_mute,
}
_SRME_GRID: dict[str, Sequence[Any]] = {
    "taps": (1, 3, 7),
    "window": ((16, 64), (48, 128), (200, 256)),
    "wavelet_taps": (7, 11, 21),
}


def has_srme(run: Run[PaperRecipe]) -> bool:
    """SRME needs a source at every receiver."""
    return run.recipe.line == "fixed_spread" and not run.files


def tune_baselines(run: Run[PaperRecipe], validation: Traces) -> None:
    """Store each baseline's best settings for the validation shots."""

    def samples(*shares: float) -> list[int]:
        return [max(round(validation.inputs.shape[1] * share), 1) for share in shares]

    grids: dict[str, dict[str, Sequence[Any]]] = {
        "predictive": {
            "gap": samples(0.02, 0.05, 0.1, 0.18, 0.25),
            "length": samples(0.05, 0.15, 0.35),
            "damping": (0.01, 0.3, 10.0),
        },
        "mute": {
            "slope": (0, 0.25, 0.5, 0.75, 1, 1.5, 2),
            "delay": samples(*np.linspace(0, 1.25, 51)),
            "taper": samples(0.02, 0.1, 0.2, 0.4),
        },
    }
    tuned = {
        name: best_settings(method, grids[name], *validation.pairs.thinned(128), name)
        for name, method in _TRACE_BASELINES.items()
    }
    if has_srme(run):
        method = partial(_srme, surface_operator(surveys.whole_line(run.recipe)), run.recipe)
        tuned["srme"] = best_settings(method, _SRME_GRID, *validation.pairs, "SRME")
    store_settings(run.folder, tuned)


def load_method(run: Run[PaperRecipe], name: str) -> Method:
    """The run's "network", "predictive" or "mute" or, for whole shots of its line, "srme"."""
    if name == "network":
        return partial(_network, run)
    settings = stored_settings(run.folder, name, run.method_settings)
    if name in _TRACE_BASELINES:
        return partial(_TRACE_BASELINES[name], **settings)
    line = surveys.whole_line(run.recipe)
    return lambda traces: _srme(surface_operator(line), run.recipe, traces, **settings)


def _network(run: Run[PaperRecipe], traces: np.ndarray) -> np.ndarray:
    from bao_unet.data import for_network  # Here, because that module imports TensorFlow.

    recipe, scale = run.recipe, run.trained_on["largest_amplitude"]
    primaries = in_batches(predictor(run), for_network(traces, scale, recipe), 32)
    return primaries[:, : traces.shape[1]] / recipe.largest_amplitude * np.float32(scale)


def _srme(
    operator: SurfaceOperator, recipe: PaperRecipe, traces: np.ndarray, **settings: Any
) -> np.ndarray:
    shots = traces.reshape(-1, recipe.shots, traces.shape[1])
    return srme(operator, shots, **settings).reshape(traces.shape)
