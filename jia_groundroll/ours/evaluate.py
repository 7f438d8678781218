"""Score our network on two generators' shots, beside the baselines, and draw it on real ones."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.ours import data
from jia_groundroll.ours.methods import best_damping
from jia_groundroll.ours.recipe import OurRecipe
from jia_groundroll.scores import shot_scores
from jia_groundroll.studies import figures as paper_figures
from shared import datasets, figures, io, runs
from shared._threads import on_all_cores
from shared.classical.tuning import tuned_names
from shared.normalisation import time_varying_rms
from shared.runs import results


def evaluate(
    run: runs.Run[OurRecipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    scores = score_shots(run, folder, sources or data.load_sources(run))
    if not run.recipe.built_in:
        draw_real_shots(run, folder)
    return results.write_results(run, results.compare(scores, published={}), folder)


def score_shots(
    run: runs.Run[OurRecipe], folder: Path, sources: data.Sources
) -> dict[str, dict[str, float]]:
    """Each method's scores on each set of test shots. It draws some of them, and the loss."""
    recipe, load_method = run.recipe, run.module("methods").load_method
    methods = {name: load_method(run, name) for name in ("network", *tuned_names(run.folder))}
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for suffix, source in sources.tests.items():
        shots = list(source)
        cleaned = {
            name: [method(x.record, x.spacing) for x in shots] for name, method in methods.items()
        }
        cleaned["damping_on_answer"] = list(on_all_cores(partial(best_damping, recipe), shots))
        for name, estimates in (cleaned | {"input": [x.record for x in shots]}).items():
            scores[name] |= {
                k + suffix: v for k, v in shot_scores(shots, estimates, recipe).items()
            }
        figures.save(
            paper_figures.examples(shots, cleaned, recipe.dt), folder / f"shots{suffix}.png"
        )
    figures.save(figures.learning_curve(results.read_history(run), "Loss"), folder / "loss.png")
    return scores


def draw_real_shots(run: runs.Run[OurRecipe], folder: Path) -> None:
    """Two land shots with a cone, neither of which trains."""
    record = io.read(datasets.fetch("field/land_shot_3360.su")).data[:, :1000]
    output = remove_ground_roll(record, 0.004, model=run.folder)
    sections = {"Input": record, "Output": output, "Removed": record - output}
    figures.save(paper_figures.with_spectra(sections, 0.004), folder / "field.png")
    record = io.read(datasets.fetch("land/yuan_shot.mat")).data[:, :1000]
    figures.save(gained_panels(run, record, 0.004), folder / "unseen_field.png")


def gained_panels(run: runs.Run[OurRecipe], record: np.ndarray, dt: float) -> Figure:
    """Input, output and removed part, all under the gain that evens out the output."""
    output = remove_ground_roll(record, dt, model=run.folder, time_axis=1)
    gain = 1 / time_varying_rms(output, 60)
    sections = {"Input": record, "Output": output, "Removed": record - output}
    return figures.panels({title: x * gain for title, x in sections.items()}, dt, percentile=92)
