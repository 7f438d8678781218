"""Scores on any shots that have a label, beside the baselines that a run has tuned."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from jia_groundroll import data
from jia_groundroll.methods import Method, damping, tuned_on_answer
from jia_groundroll.scores import shot_scores
from jia_groundroll.studies import figures as paper_figures
from shared import figures, runs
from shared._threads import on_all_cores
from shared.classical.damping import DAMPING_GRID
from shared.classical.tuning import tuned_names
from shared.runs import results


def score_shots(
    run: runs.Run[Any], folder: Path, sources: data.Sources, load_method: Callable[..., Method]
) -> dict[str, dict[str, float]]:
    """Score each method on each set of test shots, and draw some of them and the loss."""
    recipe = run.recipe
    best_damping = partial(tuned_on_answer, recipe, method=damping, grid=DAMPING_GRID)
    methods = {name: load_method(run, name) for name in ("network", *tuned_names(run.folder))}
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for suffix, source in sources.tests.items():
        shots = list(source)
        cleaned = {
            name: [method(x.record, x.spacing) for x in shots] for name, method in methods.items()
        }
        cleaned["damping_on_answer"] = list(on_all_cores(best_damping, shots))
        for name, estimates in (cleaned | {"input": [x.record for x in shots]}).items():
            scores[name] |= {
                k + suffix: v for k, v in shot_scores(shots, estimates, recipe).items()
            }
        figures.save(
            paper_figures.examples(shots, cleaned, recipe.dt), folder / f"shots{suffix}.png"
        )
    figures.save(figures.learning_curve(results.read_history(run), "Loss"), folder / "loss.png")
    return scores
