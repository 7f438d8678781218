"""Score the U-net on modelled shots, and on real records that have no ground roll to remove."""

from collections.abc import Callable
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
from jia_groundroll.physics.bands import envelope
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.predict import cleaned
from jia_groundroll.scores import shot_scores
from jia_groundroll.studies.labelled_shots import score_shots
from shared import catalogue, datasets, metrics
from shared._threads import on_all_cores
from shared.catalogue import Side
from shared.classical.tuning import tuned_names
from shared.runs import Run, results

_SIDES: tuple[Side, ...] = "validation", "test"
_AGC = 60  # Samples at 4 ms: a standard deviation.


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
        cleaners = {x: partial(clean, method=x) for x in ("network", *tuned_names(run.folder))}
        for method, cleaner in (cleaners | {"input": lambda record, dt: record}).items():
            for side in _SIDES:
                lost = removed_after_agc(cleaner, side)
                scores[method] |= {f"removed_{name}": share for name, share in lost.items()}
        draw_real_shots(clean, folder)
    return results.write_scores(run, scores, folder)


def removed_after_agc(
    clean: Callable[[np.ndarray, float], np.ndarray], side: Side
) -> dict[str, float]:
    """Return the share of its energy that each raw shot with no cone loses, under its own AGC."""
    lost = {}
    for name in catalogue.names(side, "marine shot", "land shot", every=True):
        record, dt = datasets.read_record(name), catalogue.RECORDS[name].dt or 0.004
        gain = 1 / envelope(record, _AGC * 0.004 / dt)
        lost[name] = metrics.mse(gain * record, gain * clean(record, dt)) / metrics.mse(
            gain * record, 0 * record
        )
    return lost


def _best_fk(recipe: FieldRecipe, shot: Shot) -> np.ndarray:
    """Close traces do not alias ground roll, so there f-k is at its best."""
    return methods.tuned_on_answer(recipe, shot, *methods.BASELINES["fk"])
