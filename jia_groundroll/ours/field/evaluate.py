"""Score the U-net on modelled shots, and on real records that have no ground roll to remove."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jia_groundroll import methods
from jia_groundroll.data import Sources
from jia_groundroll.ours.evaluate import draw_real_shots
from jia_groundroll.ours.field.data import load_sources
from jia_groundroll.ours.field.methods import load_method
from jia_groundroll.ours.recipe import FieldRecipe
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.predict import cleaned
from jia_groundroll.scores import shot_scores
from jia_groundroll.studies.labelled_shots import score_shots
from shared import catalogue, datasets, metrics
from shared._threads import on_all_cores
from shared.classical.tuning import tuned_names
from shared.runs import Run, results

_CLEAN = {"stratton": "stratton", "cdp": "cdp700", "land": "shot9a", "marine": "viking"}
"""Records of the catalogue's validation surveys, by the names of their metrics."""


def evaluate(run: Run[FieldRecipe], folder: Path, sources: Sources | None = None) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    sources = sources or load_sources(run)
    scores, clean = (
        score_shots(run, folder, sources, load_method),
        partial(cleaned, run, load_method),
    )
    if run.files:
        return results.write_scores(run, scores, folder)
    short = list(sources.tests["_short"])
    best = list(on_all_cores(partial(_best_fk, run.recipe), short))
    scores["fk_on_answer"] = {"snr_short": shot_scores(short, best, run.recipe)["snr"]}
    if not run.recipe.built_in:
        for name, known in _CLEAN.items():
            record, dt = datasets.read_record(known), catalogue.RECORDS[known].dt or 0.004
            scores["input"][f"removed_{name}"] = 0.0
            for method in "network", *tuned_names(run.folder):
                lost = -metrics.snr(record, clean(record, dt, method=method))
                scores[method][f"removed_{name}"] = 10 ** (lost / 10)
        draw_real_shots(clean, folder)
    return results.write_scores(run, scores, folder)


def _best_fk(recipe: FieldRecipe, shot: Shot) -> np.ndarray:
    """Close traces do not alias ground roll, so there f-k is at its best."""
    return methods.tuned_on_answer(recipe, shot, *methods.BASELINES["fk"])
