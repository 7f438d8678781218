"""The gathers that the guided network trains and validates on."""

from functools import partial

import numpy as np

from durall_unet import data
from durall_unet.ours.gathers import VariedGathers, guided_pair
from durall_unet.ours.recipe import OurRecipe
from durall_unet.physics.gather import Gather
from shared._threads import on_all_cores
from shared.runs import Run


def load_sources(run: Run[OurRecipe]) -> data.Sources:
    """Train and validate on varied gathers, and test on the paper's."""
    sources, varied = data.load_sources(run), VariedGathers(run.recipe)
    return data.Sources(varied, varied, sources.tests)


def balanced(gathers: list[Gather], recipe: OurRecipe) -> tuple[np.ndarray, np.ndarray]:
    """Inputs and labels as the network sees them."""
    pairs = np.array(list(on_all_cores(partial(guided_pair, recipe), gathers)))
    spare = np.subtract(recipe.fitting(*pairs.shape[1:3]), pairs.shape[1:3])
    pairs = np.pad(pairs, ((0, 0), (0, spare[0]), (0, spare[1]), (0, 0)))
    return pairs[..., :-1], pairs[..., -1]
