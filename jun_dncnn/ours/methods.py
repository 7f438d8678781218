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
    views = _two_views if run.recipe.levels > 1 else _at_every_phase
    network = partial(
        methods.in_pieces, partial(views, predictor(run), run.recipe), run.recipe.reach
    )

    def balanced(noisy: np.ndarray) -> np.ndarray:
        scale = local_scale(noisy) if noisy.ndim == 2 else np.float32(1)
        return network(noisy / scale) * scale

    return balanced if run.recipe.blind else network


def _two_views(predict: Predictor, recipe: OurRecipe, batch: np.ndarray) -> np.ndarray:
    """Average with the negative mirror image, a sample later, whose errors partly cancel."""
    mirrored = _shifted(predict, recipe, -batch[:, ::-1], 0, 1)[:, ::-1]
    return (_shifted(predict, recipe, batch, 0, 0) - mirrored) / 2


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
