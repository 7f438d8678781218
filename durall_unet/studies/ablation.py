"""Run the study of Durall et al. (2023): every variant of the U-net, with several seeds each."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from durall_unet import data
from durall_unet.experiments import TABLE
from durall_unet.methods import Method, load_method, on_gathers
from durall_unet.recipe import AS_PUBLISHED, MODEL_A, TABLE_3, PaperRecipe
from durall_unet.scores import gather_scores
from durall_unet.studies import figures as paper_figures
from durall_unet.studies.conclusions import judge
from durall_unet.studies.field_gather import read_field_gather
from durall_unet.train import fit
from shared import figures, metrics
from shared.cli import parsers
from shared.cli.commands import print_study_plan
from shared.cli.launching import launch
from shared.report import studies, tables
from shared.runs import Run, results
from shared.runs.recipes import with_settings
from shared.training.studies import plan_study, run_study

_NARROW = replace(MODEL_A.laptop, width=8, batch_size=4, learning_rate=0.1, bfloat16=False)
STUDIES = {
    "quick": (replace(MODEL_A.quick, epochs=1, steps_per_epoch=40), 2),
    "laptop": (replace(_NARROW, epochs=5, validation_gathers=32, test_gathers=64), 3),
    "paper": (AS_PUBLISHED, 25),
}
"""By preset: the recipe that the arms vary, and the number of seeds."""

_TABLED = "mse", "snr", "ssim", "peak_correlation", "snr_real", "intercept_error"


def arms(base: PaperRecipe) -> dict[str, dict[str, Any]]:
    """Table 3's models, the learnable sampling of figure 4a, and the other objective.

    Model B differs from A in its clipping too, so `clipped_adam` has A's.
    """
    other = "direct" if base.objective == "inverse" else "inverse"
    sampling = {"strided": {"down": "strided"}, "transposed": {"up": "transposed"}}
    sampling["both_learnt"] = sampling["strided"] | sampling["transposed"]
    clipped = {"optimizer": "adam", "adam_clip_norm": base.clip_norm}
    return {**TABLE_3, **sampling, other: {"objective": other}, "clipped_adam": clipped}


def train_and_score(run: Run[PaperRecipe]) -> dict[str, float]:
    """One run of the study. It needs no baseline and no figures."""
    fit(run, sources := data.load_sources(run))
    scores: dict[str, float] = {}
    for suffix in sources.tests.keys() - {"_ideal"}:
        gathers = data.scored_gathers(sources.tests[suffix], run.recipe)
        found = gather_scores(gathers, on_gathers(_network(run), gathers))
        scores |= {metric + suffix: value for metric, value in found.items()}
    return {metric: scores[metric] for metric in _TABLED if metric in scores}


def agreement(ensemble: Sequence[Run[PaperRecipe]]) -> list[float]:
    """Each seed's S/N on the real-trace gathers, with the mean of the other seeds as the truth."""
    gathers = data.scored_gathers(data.load_sources(ensemble[0]).tests["_real"], ensemble[0].recipe)
    outputs = [on_gathers(_network(run), gathers) for run in ensemble]
    return [metrics.snr((sum(outputs) - x) / (len(outputs) - 1), x) for x in outputs]


def _network(run: Run[PaperRecipe]) -> Method:
    return load_method(run, "network")


def main(arguments: argparse.Namespace) -> None:
    base, seeds = STUDIES[arguments.preset]
    base = with_settings(base, arguments.settings)
    planned = plan_study(TABLE.paper, "ablation", base, arms(base), seeds, arguments)
    first = next(iter(planned.values()))
    if arguments.dry_run:
        print_study_plan(TABLE, planned)
        return

    scores = run_study(planned, train_and_score)
    folder = first[0].folder.parent
    histories = {arm: [results.read_history(run) for run in runs] for arm, runs in planned.items()}
    figures.save(paper_figures.learning_curves(histories), folder / "learning_curves.png")
    if not base.built_in:
        gather, offsets = read_field_gather()
        outputs = {
            arm: [_network(run)(gather, offsets) for run in runs] for arm, runs in planned.items()
        }
        firsts = {arm: found[0] for arm, found in outputs.items()}
        figures.save(paper_figures.field_by_arm(gather, firsts), folder / "field.png")
        if len(first) > 1:
            for arm, runs in planned.items():
                scores[arm]["agreement_real"] = agreement(runs)
            spreads = {arm: np.std(found, axis=0) for arm, found in outputs.items()}
            figures.save(paper_figures.uncertainties(gather, spreads), folder / "uncertainty.png")
    tables.print_results(
        TABLE.paper, studies.write_study("ablation", planned, scores, judge(scores))
    )


if __name__ == "__main__":
    launch(parsers.study_parser(__doc__), main)
