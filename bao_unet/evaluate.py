"""Score a trained U-net as Bao et al. (2022) do, beside doing nothing and the baselines."""

import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from bao_unet import data, methods
from bao_unet.methods import has_srme, load_method
from bao_unet.physics import earth
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import BUILT_IN, PaperRecipe
from bao_unet.scores import from_first_multiple, pooled, tally
from bao_unet.studies import figures as paper_figures
from bao_unet.studies import real_section
from shared import figures, runs
from shared.modelling.acoustic import WATER_VELOCITY
from shared.runs import results


def tune_baselines(run: runs.Run[PaperRecipe], line: data.Line) -> None:
    methods.tune_baselines(run, line.read(line.selection.validation))


def evaluate(
    run: runs.Run[PaperRecipe], folder: Path, line: data.Line | None = None
) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    recipe, line = run.recipe, line or data.open_line(run)
    if run.files:
        return results.write_scores(run, score_line(run, line, folder, None, at_sea=False), folder)
    at_the_top = {"syncline": earth.SYNCLINE_ROCKS[0][0], "pluto": None}
    velocity = at_the_top.get(recipe.line, WATER_VELOCITY)
    scores = score_line(run, line, folder, velocity, at_sea=recipe.line != "syncline")
    if recipe.line == "streamer" and recipe.velocity_model != BUILT_IN:
        parts = (
            [real_section.score_sections(run, line, folder)] if recipe.selection == "even" else []
        )
        parts += [real_section.score_shot(run, folder)]
        parts += [real_section.score_modelling(line, folder)] if recipe.matched else []
        for name, found in (item for part in parts for item in part.items()):
            scores[name] = scores.get(name, {}) | found

    if recipe.line != "pluto":
        make = earth.syncline if recipe.line == "syncline" else earth.marine
        medium = make(recipe, recipe.shots * recipe.shot_spacing)
        figures.save(paper_figures.earth_model(medium), folder / "model.png")
    return results.write_scores(run, scores, folder)


def score_line(
    run: runs.Run[PaperRecipe], line: data.Line, folder: Path, velocity: float | None, at_sea: bool
) -> real_section.Scores:
    """Each method's scores on a line's test shots. It draws figures 6 to 9.

    `velocity` (m/s) is that at the surface, if it is known. Lines `at_sea` also get `snr_late`.
    """
    names = "network", "predictive", "mute", *["srme"] * has_srme(run)
    rivals = {"input": lambda traces: traces} | {name: load_method(run, name) for name in names}
    recipe, numbers = run.recipe, line.selection.test
    tallies, shown = defaultdict(list), defaultdict(list)
    seconds, kept = dict.fromkeys(rivals, 0.0), []
    for group in line.test_groups():
        late = from_first_multiple(group, run.recipe.dt) if at_sea else None
        rows = paper_figures.rows_shown(group, middle_shot=numbers[len(numbers) // 2])
        kept.append(group.rows(rows))
        for name, method in rivals.items():
            began = time.perf_counter()
            estimate = method(group.inputs)
            seconds[name] += time.perf_counter() - began
            tallies[name].append(tally(group.labels, estimate, late))
            shown[name].append(estimate[rows])
    scores = {name: pooled(parts) for name, parts in tallies.items()}
    if has_srme(run):  # Section 4 compares their times.
        for name, taken in seconds.items():
            scores[name]["seconds_a_shot"] = taken / len(numbers)
    test = Traces.joined(kept)
    estimates = {name: np.concatenate(parts) for name, parts in shown.items()}

    figures.save(
        paper_figures.section(test, estimates, recipe.dt, velocity), folder / "section.png"
    )
    figures.save(paper_figures.trace(test, estimates["network"], recipe.dt), folder / "trace.png")
    if recipe.line == "pluto":
        drawn = paper_figures.attributes(test, estimates["network"], recipe.dt)
        figures.save(drawn, folder / "attributes.png")
    if len(set(test.shots)) < len(test.shots):
        figures.save(paper_figures.shot(test, estimates, recipe.dt), folder / "shot.png")
    figures.save(
        figures.learning_curve(results.read_history(run), "Smooth L1"), folder / "loss.png"
    )
    return scores


if __name__ == "__main__":
    from bao_unet.experiments import TABLE
    from shared.cli.commands import evaluate_command

    evaluate_command(TABLE)
