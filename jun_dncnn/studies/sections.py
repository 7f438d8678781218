"""Whole sections with a known answer, none of which a run has trained on."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jun_dncnn.methods import BASELINES
from jun_dncnn.physics import ground_truth, noise
from jun_dncnn.physics.water_column import TRACE_SPACING, water_column
from jun_dncnn.recipe import PaperRecipe
from jun_dncnn.studies import figures as paper_figures
from jun_dncnn.studies.slope_spectrum import slope_spectrum
from shared import datasets, figures, metrics
from shared.apply.arrays import Process, apply_quietly
from shared.classical.tuning import best_settings
from shared.normalisation import rms
from shared.runs import Run

SUBRANGES = 0.0015, 0.015
"""Cycles a metre: where section 4 finds internal waves and turbulence."""


class Section(NamedTuple):
    """A noisy section and its answer, with other people's results on it by name."""

    noisy: np.ndarray
    clean: np.ndarray
    others: dict[str, np.ndarray]


def score_sections(
    run: Run[PaperRecipe], folder: Path, prepare: Callable[..., Process]
) -> dict[str, dict[str, float]]:
    """Score each method on `whole_sections`, as `apply` would clean them, and draw each."""
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for name, (noisy, clean, others) in whole_sections(run).items():
        denoised = apply_quietly(partial(prepare, run), noisy, None, in_place=True)
        estimates = {"input": noisy, "network": denoised, **others}
        for baseline, (method, grid) in BASELINES.items():
            # Tuned on the answer itself, which no user could do: the network must beat even that.
            settings = best_settings(method, grid, noisy, clean, f"{baseline} on {name}")
            estimates[baseline] = method(noisy, **settings)
        for method_name, estimate in estimates.items():
            scores[method_name][f"snr_{name}"] = metrics.snr(clean, estimate)
        figures.save(paper_figures.section(clean, estimates), folder / f"{name}.png")
        if name == "water":
            figures.save(
                paper_figures.slope_spectra(clean, estimates), folder / "slope_spectrum.png"
            )
            for method_name, estimate in estimates.items():
                scores[method_name]["slope_error_db"] = slope_error_db(clean, estimate)
    return scores


def whole_sections(run: Run[PaperRecipe]) -> dict[str, Section]:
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
