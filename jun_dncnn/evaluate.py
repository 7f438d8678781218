"""Score a trained DnCNN as Jun et al. (2020) do, and on whole sections, beside three baselines."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jun_dncnn import data, methods, predict
from jun_dncnn.methods import BASELINES, Method
from jun_dncnn.recipe import PaperRecipe
from jun_dncnn.scores import EXAMPLES, normalised_rms, patch_scores, snapshot_paths
from jun_dncnn.studies import figures as paper_figures
from jun_dncnn.studies import sections
from shared import figures, runs
from shared.apply.arrays import Process
from shared.classical.tuning import best_settings, store_settings
from shared.runs import results


def tune_baselines(run: runs.Run[PaperRecipe], sources: data.Sources) -> None:
    """Store each baseline's best settings for the validation patches."""
    validation = data.validation_patches(sources, run.recipe)
    tuned = {name: best_settings(*trial, *validation, name) for name, trial in BASELINES.items()}
    store_settings(run.folder, tuned)


def evaluate(
    run: runs.Run[PaperRecipe],
    folder: Path,
    sources: data.Sources | None = None,
    load_method: Callable[..., Method] = methods.load_method,
    prepare: Callable[..., Process] = predict.prepare,
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    scores = score_patches(run, folder, sources or data.load_sources(run), load_method)
    for name, found in sections.score_sections(run, folder, prepare).items():
        scores[name] |= found
    return results.write_scores(run, scores, folder)


def score_patches(
    run: runs.Run[PaperRecipe],
    folder: Path,
    sources: data.Sources,
    load_method: Callable[..., Method],
) -> dict[str, dict[str, float]]:
    """Score each method as in sections 3.2 and 3.3, and draw figures 6 to 15."""
    recipe = run.recipe
    test = data.fixed_patches(sources.test, recipe.test_patches, recipe)
    denoised = {name: load_method(run, name)(test.inputs) for name in ("network", *BASELINES)}
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for name, estimate in (denoised | {"input": test.inputs}).items():
        scores[name] = patch_scores(test, estimate)

    if isinstance(mixed := sources.test, data.Mixture) and isinstance(
        sources.validation, data.Mixture
    ):
        # `nrms` depends on the noise's strength, which changes along the authors' section.
        other = replace(mixed, noise=sources.validation.noise)
        patches = data.fixed_patches(other, recipe.test_patches, recipe)
        for name in scores:
            estimate = patches.inputs if name == "input" else load_method(run, name)(patches.inputs)
            scores[name]["nrms_validation_noise"] = normalised_rms(patches, estimate)

    if isinstance(training := sources.training, data.Mixture):
        figures.save(
            paper_figures.ingredients(training.tiles, training.noise), folder / "training.png"
        )
    examples = data.fixed_patches(sources.validation, EXAMPLES, recipe)
    done, paths = results.progress(run)["epochs"], snapshot_paths(run.folder, recipe)
    snapshots = {epoch: np.load(path) for epoch, path in paths.items() if epoch <= done}
    figures.save(paper_figures.epochs(examples, snapshots), folder / "epochs.png")
    figures.save(paper_figures.patches(test, denoised), folder / "test_patches.png")
    figures.save(paper_figures.traces(test, denoised["network"]), folder / "traces.png")
    figures.save(paper_figures.scores_by_epoch(results.read_history(run)), folder / "scores.png")

    return scores


if __name__ == "__main__":
    from jun_dncnn.experiments import TABLE
    from shared.cli.commands import evaluate_command

    evaluate_command(TABLE)
