"""Our network as a function: on a balanced section, and averaged over some views of it."""

import itertools
from functools import partial

import numpy as np

from jun_dncnn import methods
from jun_dncnn.ours.balance import local_scale
from jun_dncnn.ours.recipe import OurRecipe
from shared.apply.network import Predictor, predictor
from shared.runs import Run


def load_method(run: Run[OurRecipe], name: str) -> methods.Method:
    """The run's "network", or one of the baselines as the run tuned it."""
    if name != "network":
        return methods.load_method(run, name)
    views = _in_patches if run.recipe.levels > 1 else _at_every_phase
    network = partial(
        methods.in_pieces, partial(views, predictor(run), run.recipe), run.recipe.reach
    )

    def balanced(noisy: np.ndarray) -> np.ndarray:
        scale = local_scale(noisy) if noisy.ndim == 2 else np.float32(1)
        return network(noisy / scale) * scale

    return balanced if run.recipe.blind else network


def _in_patches(predict: Predictor, recipe: OurRecipe, batch: np.ndarray) -> np.ndarray:
    """Blend patches that overlap by half. On more than it trained on, the U-net loses up to 3 dB.

    Neighbours are reversed in polarity or in trace order, so that their errors partly cancel.
    """
    size = np.minimum(batch.shape[1:], recipe.patch_size)
    across, down = (
        np.linspace(0, n - m, -(-2 * (n - m) // m) + 1).round().astype(int)
        for n, m in zip(batch.shape[1:], size, strict=True)
    )
    taper = np.outer(*(np.hanning(n + 2)[1:-1] for n in size)).astype(np.float32)
    signs = np.resize(np.array([1, -1], np.float32), len(down))[:, None, None, None]
    total, weight = np.zeros_like(batch), np.zeros_like(batch[:1])
    for number, i in enumerate(across):
        windows, order = [np.s_[:, i : i + size[0], j : j + size[1]] for j in down], (-1) ** number
        seen = signs * np.array([batch[window][:, ::order] for window in windows])
        found = _shifted(predict, recipe, seen.reshape(-1, *size), 0, 0).reshape(seen.shape)
        for window, patches in zip(windows, signs * found, strict=True):
            total[window] += patches[:, ::order] * taper
            weight[window] += taper
    return total / weight


def _at_every_phase(predict: Predictor, recipe: OurRecipe, batch: np.ndarray) -> np.ndarray:
    """Average a DnCNN over all places of its stride and, if it is blind, over both polarities."""
    views = list(itertools.product((1, -1)[: 1 + recipe.blind], *2 * [range(recipe.stride)]))
    found = [sign * _shifted(predict, recipe, sign * batch, i, j) for sign, i, j in views]
    return np.mean(found, axis=0)


def _shifted(
    predict: Predictor, recipe: OurRecipe, batch: np.ndarray, i: int, j: int
) -> np.ndarray:
    """Predict with `i` traces and `j` samples of zeros in front, and as many behind as must be."""
    _, traces, samples = batch.shape
    padding = (0, 0), (i, -(traces + i) % recipe.grid), (j, -(samples + j) % recipe.grid)
    return predict(np.pad(batch, padding))[:, i : i + traces, j : j + samples]
