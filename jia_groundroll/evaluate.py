"""Score a trained ground-roll network on the tests of table 1, beside an f-k dip filter."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jia_groundroll import data, methods
from jia_groundroll.methods import BASELINES, separated, tuned_on_answer
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.recipe import REIMPLEMENTED, TABLE_1, PaperRecipe
from jia_groundroll.studies import figures as paper_figures
from jia_groundroll.studies.labelled_shots import score_shots
from shared import figures, metrics, runs
from shared._progress import tracked
from shared._threads import on_all_cores
from shared.apply.network import predictor
from shared.report.studies import Scores
from shared.runs import results


def tune_baselines(run: runs.Run[PaperRecipe], sources: data.Sources) -> None:
    methods.tune_baselines(run, list(sources.validation))


def evaluate(
    run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    if run.files and sources:
        return results.write_scores(
            run, score_shots(run, folder, sources, methods.load_method), folder
        )
    by_gather: Scores = defaultdict(dict)
    for number in tracked(list(TABLE_1), "Table 1"):
        recipe, shots = data.table_row(run.recipe, number)
        cleaned = by_each_method(run, recipe, shots)
        for name, estimates in cleaned.items():
            pairs = zip(shots, estimates, strict=True)
            by_gather[name][f"test_{number}"] = [metrics.snr(a.label, b) for a, b in pairs]
        if number in (0, 6):
            picture = paper_figures.examples(shots[:1], cleaned, recipe.dt)
            figures.save(picture, folder / f"test_{number}.png")
    figures.save(figures.learning_curve(results.read_history(run), "Loss"), folder / "loss.png")

    means = {m: {k: float(np.mean(x)) for k, x in row.items()} for m, row in by_gather.items()}
    table = results.compare(run, means)
    for number in TABLE_1:
        table[f"test_{number}"]["others"] = {k: x[number] for k, x in REIMPLEMENTED.items()}
    return results.write_results(run, table, folder)


def by_each_method(
    run: runs.Run[PaperRecipe], recipe: PaperRecipe, shots: Sequence[Shot]
) -> dict[str, list[np.ndarray]]:
    """The network gets each gather as it is sampled. The baselines are tuned on its answer."""
    cleaned = {"input": [shot.record for shot in shots]}
    cleaned["network"] = [separated(predictor(run), recipe, shot.record) for shot in shots]
    for name, (method, grid) in BASELINES.items():
        best = partial(tuned_on_answer, recipe, method=method, grid=grid)
        cleaned[name] = list(on_all_cores(best, shots))
    return cleaned


if __name__ == "__main__":
    from jia_groundroll.experiments import TABLE
    from shared.cli.commands import evaluate_command

    evaluate_command(TABLE)
