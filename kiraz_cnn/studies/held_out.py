"""Scores on the traces that neither train nor validate."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn.methods import Method, baselines
from kiraz_cnn.studies import figures as paper_figures
from shared import figures, metrics
from shared.io.pairs import Pairs
from shared.runs import Run, results

MOST_TRACES = 4000


def rivals(run: Run[Any], load_method: Callable[[Run[Any], str], Method]) -> dict[str, Method]:
    """Doing nothing, the network and the baselines."""
    learnt = {name: load_method(run, name) for name in ("network", *baselines(run))}
    return {"input": lambda traces: traces, **learnt}


def score(
    methods: dict[str, Method], pairs: Pairs
) -> tuple[dict[str, dict[str, float]], dict[str, np.ndarray]]:
    """Each method's scores, and its estimate of at most `MOST_TRACES` of the labels."""
    inputs, labels = pairs.thinned(MOST_TRACES)
    estimates = {name: method(inputs) for name, method in methods.items()}
    scores = {
        name: {
            "cc_held_out": metrics.correlation(labels, x),
            "snr_held_out": metrics.snr(labels, x),
        }
        for name, x in estimates.items()
    }
    return scores, estimates


def draw_learning_curve(run: Run[Any], folder: Path) -> None:
    """Draw figure 5."""
    curve = figures.learning_curve(results.read_history(run), "Mean squared error")
    figures.save(curve, folder / "learning_curve.png")


def evaluate(
    run: Run[Any],
    methods: dict[str, Method],
    pairs: Pairs,
    folder: Path,
    draw: bool = True,
    more: dict[str, dict[str, float]] | None = None,
) -> dict[str, Any]:
    """Write the results of a run that has no other test, with any `more` scores by method."""
    scores, estimates = score(methods, pairs)
    scores = {name: found | (more or {}).get(name, {}) for name, found in scores.items()}
    if draw:
        figure = paper_figures.gathers(
            pairs.thinned(MOST_TRACES).labels, estimates, run.recipe, None
        )
        figures.save(figure, folder / "held_out.png")
    draw_learning_curve(run, folder)
    return results.write_scores(run, scores, folder)
