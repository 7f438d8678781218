"""Score our network on two generators' shots, beside the baselines, and draw it on real ones."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jia_groundroll import methods
from jia_groundroll.ours import data
from jia_groundroll.ours.methods import BASELINES, load_method
from jia_groundroll.ours.recipe import OurRecipe
from jia_groundroll.predict import cleaned
from jia_groundroll.studies import figures as paper_figures
from jia_groundroll.studies.labelled_shots import score_shots
from shared import datasets, figures, runs
from shared.normalisation import time_varying_rms
from shared.runs import results


def tune_baselines(run: runs.Run[OurRecipe], sources: data.Sources) -> None:
    methods.tune_baselines(run, list(sources.validation), BASELINES)


def evaluate(
    run: runs.Run[OurRecipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    scores = score_shots(run, folder, sources or data.load_sources(run), load_method)
    if not (run.recipe.built_in or run.files):
        draw_real_shots(partial(cleaned, run, load_method), folder)
    return results.write_scores(run, scores, folder)


def draw_real_shots(clean: Callable[[np.ndarray, float], np.ndarray], folder: Path) -> None:
    """Draw what `clean(record, dt)` makes of three land shots with a cone."""
    record = datasets.read_record("shot3360")[:, :1000]
    sections = {
        "Input": record,
        "Output": (output := clean(record, 0.004)),
        "Removed": record - output,
    }
    figures.save(paper_figures.with_spectra(sections, 0.004), folder / "field.png")
    yuan = datasets.read_record("yuan")[:, :1000]
    stratton = datasets.read_record("stratton_cone")
    for name, record, dt in ("unseen_field", yuan, 0.004), ("stratton", stratton, 0.003):
        gain = 1 / time_varying_rms(output := clean(record, dt), 60)  # It evens out the output.
        sections = {
            "Input": record * gain,
            "Output": output * gain,
            "Removed": (record - output) * gain,
        }
        figures.save(figures.panels(sections, dt, percentile=92), folder / f"{name}.png")
