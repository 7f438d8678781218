"""Whole sections with a known answer, none of which a run has trained on."""

from typing import NamedTuple

import numpy as np

from jun_dncnn import ground_truth, noise
from jun_dncnn.recipe import Recipe
from jun_dncnn.slope_spectrum import slope_spectrum
from jun_dncnn.water_column import TRACE_SPACING, water_column
from shared import datasets
from shared.normalisation import rms
from shared.runs import Run

SUBRANGES = 0.0015, 0.015
"""Cycles a metre: where section 4 finds internal waves and turbulence."""


class Section(NamedTuple):
    """`others` holds other people's results on it, by name."""

    noisy: np.ndarray
    clean: np.ndarray
    others: dict[str, np.ndarray]


def whole_sections(run: Run[Recipe]) -> dict[str, Section]:
    """A water column and, with the public data, the authors' section and the unseen stacks."""
    if run.files:
        return {}  # Weights for a user's noise have no business with these.
    recipe, rng = run.recipe, np.random.default_rng((run.recipe.data_seed, 1))
    unseen = (
        noise.synthetic_noise((1000, 496), rng) if recipe.built_in else noise.recorded_noise()[2]
    )
    found = {}
    if not recipe.built_in:
        kinds = "noisy", "clean", "dncnn"
        noisy, clean, theirs = (noise.authors_section(kind)[noise.UNSEEN_TRACES] for kind in kinds)
        found["authors"] = Section(noisy, clean, {"authors": theirs})
        for name in datasets.STACKS:
            if name not in recipe.training_sections:
                # Not cleaned first, so that all the fine structure is there to be lost.
                stack = ground_truth.load_stack(name, recipe)
                first = (stack.shape[1] - unseen.shape[1]) // 2
                found[name] = _at_zero_db(stack[:, first : first + unseen.shape[1]], unseen)
    water = water_column(unseen.shape, recipe.mean_frequency, displacement=3.0, rng=rng)
    return found | {"water": _at_zero_db(water, unseen)}


def slope_error_db(clean: np.ndarray, estimate: np.ndarray) -> float:
    """RMS distance in dB between the two slope spectra, over `SUBRANGES`, per octave alike."""
    (k, truth), (_, found) = (slope_spectrum(x, TRACE_SPACING) for x in (clean, estimate))
    band = (k >= SUBRANGES[0]) & (k <= SUBRANGES[1])
    distance = 10 * np.log10(found[band] / truth[band])
    return float(np.sqrt(np.average(distance**2, weights=1 / k[band])))


def _at_zero_db(clean: np.ndarray, unseen: np.ndarray) -> Section:
    clean, added = clean / rms(clean), unseen[: len(clean)]
    return Section(clean + added / rms(added), clean, {})
