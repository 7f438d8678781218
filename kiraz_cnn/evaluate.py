"""Score a trained network on the three examples of Kiraz et al. (2023), beside a linear filter."""

from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn import data
from kiraz_cnn.methods import Method, fit_baseline, has_baseline, load_method
from kiraz_cnn.physics import earth
from kiraz_cnn.recipe import PaperRecipe
from kiraz_cnn.scores import multiple_attenuation_db, multiple_window
from kiraz_cnn.studies import figures as paper_figures
from kiraz_cnn.studies import held_out
from shared import figures, metrics, runs
from shared.runs import results

_Scores = dict[str, dict[str, float]]


def tune_baselines(run: runs.Run[PaperRecipe], sources: data.Sources) -> None:
    """Fit the linear filter and its gain to the training traces, unless the run has them."""
    if not has_baseline(run):
        fit_baseline(run, data.normalised(sources("training")))


def evaluate(
    run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    methods, pairs = (
        held_out.rivals(run, load_method),
        (sources or data.load_sources(run))("held_out"),
    )
    if run.files:  # The examples are of another survey.
        return held_out.evaluate(run, methods, pairs, folder)
    scores = _examples(run.recipe, methods, folder)
    for name, found in held_out.score(methods, pairs)[0].items():
        scores[name] |= found
    draw_training_data(run.recipe, folder)
    held_out.draw_learning_curve(run, folder)
    return results.write_scores(run, scores, folder)


def draw_training_data(recipe: PaperRecipe, folder: Path) -> None:
    """Draw figures 7 to 10."""
    groups = dict(zip(recipe.training_models, earth.training_media(recipe), strict=True))
    figures.save(paper_figures.training_models(groups), folder / "training_models.png")
    shots = data.model_pairs([media[0] for media in groups.values()], recipe)
    figures.save(paper_figures.training_shots(shots, recipe), folder / "training_shots.png")


def _examples(recipe: PaperRecipe, methods: dict[str, Method], folder: Path) -> _Scores:
    """Score and draw "Numerical examples". A metric without a suffix is the mean of the three."""
    media, window = earth.example_media(recipe), multiple_window(recipe)
    gathers = data.model_pairs(list(media.values()), recipe)
    offsets = (data.acquisition(recipe).receivers[:, 0] - recipe.source[0]) / 1e3
    found: dict[str, _Scores] = {name: {} for name in methods}
    split = (np.split(traces, len(media)) for traces in gathers)
    for example, inputs, label in zip(media, *split, strict=True):
        estimates = {name: method(inputs) for name, method in methods.items()}
        for name, estimate in estimates.items():
            row = {"cc": metrics.correlation(label, estimate), "snr": metrics.snr(label, estimate)}
            if window.any():
                row["multiple_attenuation_db"] = multiple_attenuation_db(
                    label, estimate, estimates["linear_filter"], window
                )
            for metric, value in row.items():
                found[name].setdefault(metric, {})[f"{metric}_{example}"] = value
        for kind, draw in ("gathers", paper_figures.gathers), ("traces", paper_figures.traces):
            figures.save(draw(label, estimates, recipe, offsets), folder / f"{example}_{kind}.png")
    figures.save(paper_figures.sub_models(media), folder / "sub_models.png")

    scores: _Scores = {name: {} for name in methods}
    for name, by_metric in found.items():
        for metric, values in by_metric.items():
            scores[name] |= {metric: float(np.mean(list(values.values()))), **values}
    return scores


if __name__ == "__main__":
    from kiraz_cnn.experiments import TABLE
    from shared.cli.commands import evaluate_command

    evaluate_command(TABLE)
