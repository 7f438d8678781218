"""The strided network at every place of its grid, and the blind one on a balanced section."""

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
    predict = predictor(run)
    if run.recipe.stride > 1:
        predict = partial(_at_every_phase, predict, run.recipe.stride)
    network = partial(methods.in_pieces, predict, run.recipe.reach)

    def balanced(noisy: np.ndarray) -> np.ndarray:
        scale = local_scale(noisy) if noisy.ndim == 2 else np.float32(1)
        # The errors for the two polarities partly cancel.
        return (network(noisy / scale) - network(-noisy / scale)) / 2 * scale

    return balanced if run.recipe.blind else network


def _at_every_phase(predict: Predictor, stride: int, batch: np.ndarray) -> np.ndarray:
    """The mean over all places of the stride's grid, so that no sample's place matters."""
    (_, traces, samples), total = batch.shape, np.zeros_like(batch)
    for i, j in itertools.product(range(stride), repeat=2):
        padding = (0, 0), (i, -(traces + i) % stride), (j, -(samples + j) % stride)
        total += predict(np.pad(batch, padding))[:, i : i + traces, j : j + samples]
    return total / stride**2
