"""The network and the three classical baselines, as functions from noisy to denoised."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from jun_dncnn.recipe import PaperRecipe
from shared.apply.network import Predictor, in_batches, predictor
from shared.classical.filters import band_pass, gaussian_smooth
from shared.classical.fx import fx_deconvolve
from shared.classical.tuning import stored_settings
from shared.runs import Run
from shared.signal.tiling import in_tiles

Method = Callable[[np.ndarray], np.ndarray]
"""Takes a section or a stack of patches, scaled and sampled like the training inputs."""

_TILE = 512


def _band_pass(section: np.ndarray, low: float, high: float, taper: float) -> np.ndarray:
    return band_pass(section, 1, (low - 0.01, low, high * (1 - taper), high * (1 + taper)))


BASELINES: dict[str, tuple[Callable[..., np.ndarray], dict[str, Sequence[Any]]]] = {
    "band_pass": (
        _band_pass,
        {"low": (0, 0.01, 0.02), "high": [n / 100 for n in range(4, 17)], "taper": (0.2, 0.5, 0.9)},
    ),
    "fx": (
        fx_deconvolve,
        {"length": (4, 8, 16), "damping": (0.03, 0.3, 1.0), "window_samples": (32, 64)},
    ),
    "gaussian": (
        gaussian_smooth,
        {"traces": (0.7, 1, 1.5, 2, 3, 4, 6, 8, 11, 15), "samples": (0, 0.5, 0.75, 1, 1.5)},
    ),
}
"""Each baseline, with the settings to try."""


def load_method(run: Run[PaperRecipe], name: str) -> Method:
    """Return the run's "network", or one of `BASELINES` as the run tuned it."""
    if name != "network":
        settings = stored_settings(run.folder, name, run.method_settings)
        return partial(BASELINES[name][0], **settings)
    return partial(in_pieces, predictor(run), run.recipe.reach)


def in_pieces(predict: Predictor, margin: int, noisy: np.ndarray) -> np.ndarray:
    """A network's output for a stack of patches, or for a section in tiles that leave no seam."""
    if noisy.ndim == 3:
        return in_batches(predict, noisy, batch_size=16)
    return in_tiles(lambda x: predict(x[None])[0], noisy, _TILE, margin)
