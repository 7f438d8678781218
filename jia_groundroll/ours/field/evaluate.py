"""Score the U-net on modelled shots, and on real records that have no ground roll to remove."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jia_groundroll import methods
from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.data import Sources
from jia_groundroll.ours.evaluate import draw_real_shots, gained_panels, score_shots
from jia_groundroll.ours.field.data import load_sources
from jia_groundroll.ours.recipe import OurRecipe
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.scores import shot_scores
from shared import datasets, figures, io, metrics
from shared._threads import on_all_cores
from shared.classical.tuning import tuned_names
from shared.errors import DataWarning
from shared.runs import Run, results

# Each with its time axis and interval. None of them trains.
_CLEAN = {
    "stratton": ("land/stratton.npy", 0, 0.004),
    "cdp": ("land/cdp700.su", None, 0.002),
    "land": ("land/shot9a.mat", None, 0.004),
    "marine": ("marine/viking_shots.segy", None, 0.004),
}


def evaluate(run: Run[OurRecipe], folder: Path, sources: Sources | None = None) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    sources = sources or load_sources(run)
    scores, short = score_shots(run, folder, sources), list(sources.tests["_short"])
    best = list(on_all_cores(partial(_best_fk, run.recipe), short))
    scores["fk_on_answer"] = {"snr_short": shot_scores(short, best, run.recipe)["snr"]}
    if not run.recipe.built_in:
        for name, (file, time_axis, dt) in _CLEAN.items():
            record = io.read(datasets.fetch(file), time_axis=time_axis).data
            record = record[-120:] if name == "marine" else record  # The last of four shots.
            scores["input"][f"removed_{name}"] = 0.0
            for method in "network", *tuned_names(run.folder):
                scores[method][f"removed_{name}"] = _share_removed(run, method, record, dt)
        draw_real_shots(run, folder)
        cone = io.read(datasets.fetch("land/stratton_cone.npy"), time_axis=0).data
        figures.save(gained_panels(run, cone, 0.003), folder / "stratton.png")
    return results.write_results(run, results.compare(scores, published={}), folder)


def _best_fk(recipe: OurRecipe, shot: Shot) -> np.ndarray:
    """Close traces do not alias ground roll, so there f-k is at its best."""
    return methods.tuned_on_answer(recipe, shot, *methods.BASELINES["fk"])


def _share_removed(run: Run[OurRecipe], method: str, record: np.ndarray, dt: float) -> float:
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        output = remove_ground_roll(record, dt, model=run.folder, method=method, time_axis=1)
    return 10 ** (-metrics.snr(record, output) / 10)
