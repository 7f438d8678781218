"""What the blind network trains on: any signal, under any noise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from jun_dncnn import data
from jun_dncnn.ours.gathers import clean_gathers
from jun_dncnn.ours.noises import streamer_noises
from jun_dncnn.ours.patches import BlindMixture
from jun_dncnn.ours.recipe import OurRecipe
from jun_dncnn.ours.signals import clean_sections
from shared.runs import Run

_IN_A_WINDOW = "a section is scaled in a sliding window to the RMS of the training inputs"


def load_sources(run: Run[OurRecipe]) -> data.Sources:
    return with_noise(run.recipe, data.three_noises(run.recipe))


def with_noise(
    recipe: OurRecipe, noises: list[np.ndarray], dt: float | None = None
) -> data.Sources:
    """Whole surveys test the blind network, so its test patches are the validation ones."""
    if not recipe.blind:
        return data.with_noise(recipe, noises, dt)
    noises = data.levelled(noises, recipe)
    training, validation = (
        _mixture(recipe, noises[held], held, dt is not None) for held in (False, True)
    )
    return data.Sources(training, validation, validation, dt)


def _mixture(
    recipe: OurRecipe, noise: np.ndarray, validation: bool, own_noise: bool
) -> BlindMixture:
    sections = clean_sections(recipe, validation)
    gathers = clean_gathers(recipe, sections, validation) if recipe.gather_share else []
    recorded = [noise] if recipe.built_in or own_noise else [noise, *streamer_noises(validation)]
    return BlindMixture(sections, recorded, recipe, gathers)


@dataclass(frozen=True)
class OnTheGrid:
    """Patches with zeros after their last trace and sample, until `grid` divides their size."""

    source: data.PatchSource
    grid: int

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        noisy, label = (np.pad(x, (0, -len(x) % self.grid)) for x in self.source.draw(rng, augment))
        return noisy, label


def describe(sources: data.Sources, recipe: OurRecipe) -> dict[str, Any]:
    """Return what `apply` must know of the noisy training patches."""
    return data.describe(sources, recipe) | (
        {"normalisation": _IN_A_WINDOW} if recipe.blind else {}
    )
