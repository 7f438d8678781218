"""Score a network on flat beds that it never saw, and draw what it makes of the user's shot."""

from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn.data import Sources
from kiraz_cnn.methods import fit_baseline, has_baseline
from kiraz_cnn.ours import checks, data, shots
from kiraz_cnn.ours.acceptance import failures, store_checks
from kiraz_cnn.ours.own_scores import own_scores
from kiraz_cnn.ours.predict import load_method
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.studies import held_out
from shared import figures
from shared.errors import warn
from shared.runs import Run


def tune_baselines(run: Run[OurRecipe], sources: Sources) -> None:
    """Fit the linear filter to training traces under their noise, unless the run has it."""
    if not has_baseline(run):
        some = sources("training").thinned(10_000)
        fit_baseline(run, shots.with_noise(some, run.recipe, np.random.default_rng(0)))


def evaluate(run: Run[OurRecipe], folder: Path, sources: Sources | None = None) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    methods, pairs = held_out.rivals(run, load_method), data.load_part(run, "held_out")
    if "like" not in run.files:
        return held_out.evaluate(run, methods, pairs, folder)
    figures.save(checks.cleaned_shot(run), folder / "cleaned.png")
    if own := own_scores(run):
        if folder == run.folder:
            store_checks(run, own["network"])
        for failure in failures(own["network"]):
            warn(f"apply will refuse these weights: {failure}")
    return held_out.evaluate(run, methods, pairs, folder, draw=False, more=own)
