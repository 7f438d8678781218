"""Score a trained U-net as Durall et al. (2023) do, beside a high-resolution Radon demultiple."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from durall_unet import data
from durall_unet.methods import Method, load_method, on_gathers, tune_baseline
from durall_unet.recipe import PaperRecipe
from durall_unet.scores import gather_scores
from durall_unet.studies import figures as paper_figures
from durall_unet.studies import hard_cases, inspection
from shared import figures, runs
from shared.runs import results
from shared.training.networks import load_network


def tune_baselines(run: runs.Run[PaperRecipe], sources: data.Sources) -> None:
    tune_baseline(run, data.validation_gathers(sources.validation, run.recipe))


def evaluate(
    run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    sources = sources or data.load_sources(run)
    figures.save(figures.learning_curve(results.read_history(run), "Loss"), folder / "loss.png")
    if not (run.network or "layers" in run.edited):  # These figures are of the paper's blocks.
        draw_network(run, folder, sources)
    return score(run, folder, sources, load_method(run, "network"))


def score(
    run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources, network: Method
) -> dict[str, Any]:
    """Score a network and Radon on every test that the run has, and write results.json."""
    rivals = {"network": network, "radon": load_method(run, "radon")}
    scores = score_gathers(run, folder, sources, rivals)
    if not (run.recipe.built_in or run.files):
        for name, found in hard_cases.score(run, folder, rivals).items():
            scores[name] |= found
    return results.write_scores(run, scores, folder)


def score_gathers(
    run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources, methods: dict[str, Method]
) -> dict[str, dict[str, float]]:
    """Each method's scores on each set of test gathers, some of which it draws."""
    recipe = run.recipe
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for suffix, source in sources.tests.items():
        gathers = data.scored_gathers(source, recipe)
        estimates = {name: on_gathers(method, gathers) for name, method in methods.items()}
        estimates["input"] = np.array([gather.input for gather in gathers])
        for name, estimate in estimates.items():
            found = gather_scores(gathers, estimate)
            kept = ["snr"] if suffix == "_ideal" else found
            scores[name] |= {metric + suffix: found[metric] for metric in kept}
        figures.save(paper_figures.examples(gathers, estimates), folder / f"gathers{suffix}.png")
        if gathers[0].strongest:
            figures.save(paper_figures.amplitudes(gathers, estimates), folder / "amplitudes.png")
    return scores


def draw_network(run: runs.Run[PaperRecipe], folder: Path, sources: data.Sources) -> None:
    """Draw figures 2 and 6."""
    recipe, last = run.recipe, list(sources.tests.values())[-1]
    (gather,) = data.scored_gathers(last, replace(recipe, test_gathers=1))
    model = load_network(run.folder / "model.keras")
    maps = inspection.feature_maps(model, recipe, data.balanced([gather], recipe)[0][0])
    filters = inspection.block_filters(model, recipe)
    figures.save(paper_figures.inside(filters, maps), folder / "inside.png")
    sensitive = inspection.sensitivity(model, recipe)
    figures.save(paper_figures.receptive_field(sensitive), folder / "receptive_field.png")


if __name__ == "__main__":
    from durall_unet.experiments import TABLE
    from shared.cli.commands import evaluate_command

    evaluate_command(TABLE)
