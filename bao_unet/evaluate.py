"""Score a trained U-net as Bao et al. (2022) do, beside doing nothing and the baselines."""

if __name__ == "__main__":
    from bao_unet.recipe import PAPER
    from shared import cli

    cli.launch(cli.evaluate_parser(PAPER, __doc__))

import argparse
import time
import warnings
from pathlib import Path
from typing import Any

from bao_unet import _figures, data, earth
from bao_unet.apply import remove_multiples
from bao_unet.methods import has_srme, load_method
from bao_unet.recipe import BUILT_IN, PAPER, PUBLISHED, Recipe
from bao_unet.scores import trace_scores
from shared import figures, results, runs, tables
from shared.errors import DataWarning
from shared.modelling.acoustic import WATER_VELOCITY


def evaluate(
    run: runs.Run[Recipe], folder: Path, sources: data.Sources | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    recipe, test = run.recipe, (sources or data.load_sources(run)).test
    estimates, seconds = {"input": test.inputs}, {"input": 0.0}
    for name in "network", "predictive", "mute", *["srme"] * has_srme(run):
        method, began = load_method(run, name), time.perf_counter()
        estimates[name] = method(test.inputs)
        seconds[name] = time.perf_counter() - began
    scores = {name: trace_scores(test.labels, estimate) for name, estimate in estimates.items()}
    if has_srme(run):  # Section 4 compares their times.
        for name, taken in seconds.items():
            scores[name]["seconds_a_shot"] = taken / len(set(test.shots))

    if run.experiment == "sigsbee" and recipe.velocity_model != BUILT_IN and not run.files:
        # Section 4's control: the weights on data of another kind.
        other = data.pluto()
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            cleaned = remove_multiples(other.inputs, data.PLUTO_DT, model=run.folder)
        for name, estimate in ("network", cleaned), ("input", other.inputs):
            scores[name]["cc_other_data"] = trace_scores(other.labels, estimate)["cc"]

    at_the_top = {"syncline": earth.SYNCLINE_ROCKS[0][0], "pluto": None}
    velocity = None if run.files else at_the_top.get(recipe.line, WATER_VELOCITY)
    figures.save(_figures.section(test, estimates, recipe.dt, velocity), folder / "section.png")
    figures.save(_figures.trace(test, estimates["network"], recipe.dt), folder / "trace.png")
    if len(set(test.shots)) < len(test.shots):
        figures.save(_figures.shot(test, estimates, recipe.dt), folder / "shot.png")
    figures.save(
        figures.learning_curve(results.read_history(run), "Smooth L1"), folder / "loss.png"
    )

    published = {} if run.files else PUBLISHED[run.experiment]
    return results.write_results(run, results.compare(scores, published), folder)


def main(arguments: argparse.Namespace) -> None:
    tables.evaluate_and_print(PAPER, evaluate, arguments)
