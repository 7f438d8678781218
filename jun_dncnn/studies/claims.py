"""The tests of the claims that `recipe.CLAIMS` lists."""

import itertools
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from jun_dncnn import data
from jun_dncnn.methods import BASELINES, load_method
from jun_dncnn.physics import ground_truth, noise
from jun_dncnn.physics.water_column import water_column
from jun_dncnn.predict import prepare
from jun_dncnn.recipe import NOISES, TRUTHS, PaperRecipe
from jun_dncnn.scores import normalised_rms, patch_scores
from jun_dncnn.studies.sections import slope_error_db
from shared._progress import tracked
from shared.apply.arrays import apply_quietly
from shared.classical.tuning import best_settings
from shared.io.pairs import Pairs
from shared.normalisation import rms
from shared.runs import Run
from shared.runs.claims import Cases

_PATCHES, _GROUPS = 160, 8  # Of each reading. A group of patches, or of traces, is one case.
_COLUMNS = 4


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], _: Path) -> Cases:
    """Score the nine readings of section 3.3, the authors' own section, and water columns."""
    cases: Cases = defaultdict(lambda: defaultdict(list))
    _score_patches(run, untrained, cases)
    noisy, clean, theirs = (
        noise.authors_section(kind)[noise.UNSEEN_TRACES] for kind in ("noisy", "clean", "dncnn")
    )
    for name, estimate in (_cleaned(run, untrained, noisy, clean) | {"authors": theirs}).items():
        for rows in np.array_split(np.arange(len(clean)), _GROUPS):
            left = normalised_rms(Pairs(noisy[rows], clean[rows]), estimate[rows])
            cases["authors"][name].append(left)
    unseen = noise.recorded_noise()[2][:, :200]
    for number, snr in tracked(list(itertools.product(range(_COLUMNS), (0, 10))), "Water columns"):
        rng = np.random.default_rng((run.recipe.data_seed, 2, number))
        water = water_column(unseen.shape, run.recipe.mean_frequency, displacement=3.0, rng=rng)
        noisy = water + unseen * (rms(water) / rms(unseen) / 10 ** (snr / 20))
        for name, estimate in _cleaned(run, untrained, noisy, water).items():
            cases[f"slope_error at {snr} dB"][name].append(slope_error_db(water, estimate))
    return cases


def _score_patches(run: Run[PaperRecipe], untrained: Run[PaperRecipe], cases: Cases) -> None:
    """The paper does not say how alike its truths and its stretches of noise are, so we try all."""
    recipe, sources = run.recipe, data.load_sources(run)
    mixtures = {x: getattr(sources, x) for x in NOISES}
    own = noise.authors_section("clean")[noise.UNSEEN_TRACES]
    truths = (
        mixtures["test"].tiles,
        mixtures["validation"].tiles,
        ground_truth.cut_tiles(own, recipe),
    )
    methods = {name: load_method(run, name) for name in ("network", *BASELINES)}
    methods |= {"untrained": load_method(untrained, "network"), "input": lambda noisy: noisy}
    readings = itertools.product(zip(TRUTHS, truths, strict=True), NOISES)
    for (truth, tiles), part in tracked(list(readings), "Readings"):
        patches = data.fixed_patches(replace(mixtures[part], tiles=tiles), _PATCHES, recipe)
        for name, method in methods.items():
            parts = (np.split(x, _GROUPS) for x in (*patches, method(patches.inputs)))
            for noisy, clean, estimate in zip(*parts, strict=True):
                found = patch_scores(Pairs(noisy, clean), estimate)
                found["amplitude"] = float(np.vdot(clean, estimate) / np.vdot(clean, clean))
                for metric, value in found.items():
                    cases[f"{metric}, {truth}, {part} noise"][name].append(value)


def _cleaned(
    run: Run[PaperRecipe], untrained: Run[PaperRecipe], noisy: np.ndarray, clean: np.ndarray
) -> dict[str, np.ndarray]:
    """Clean a whole section as `apply` would. The rivals are tuned on its answer."""
    found = {"input": noisy}
    for name, weights in ("network", run), ("untrained", untrained):
        found[name] = apply_quietly(partial(prepare, weights), noisy, None, in_place=True)
    for name, (method, grid) in BASELINES.items():
        found[name] = method(noisy, **best_settings(method, grid, noisy, clean, name))
    return found
