"""Compare the nine lists of filters in figure 3 and table 1 of Bao et al. (2022)."""

import argparse
import math

from bao_unet import data
from bao_unet.experiments import TABLE
from bao_unet.methods import load_method
from bao_unet.model import build_model
from bao_unet.recipe import TABLE_1, PaperRecipe
from bao_unet.scores import pooled, tally
from bao_unet.studies.figures import filter_curves
from bao_unet.train import fit
from shared import figures
from shared.cli import parsers
from shared.cli.commands import print_study_plan
from shared.cli.launching import launch
from shared.report import studies, tables
from shared.runs import Run, load_run, recipes, results
from shared.training.studies import plan_study, run_study

ARMS = {f"{f[0]}_to_{f[-1]}_in_{len(f)}": {"filters": f} for f in TABLE_1}

_SHORTER = {"quick": {"epochs": 1, "steps_per_epoch": 50}, "laptop": {"epochs": 3}, "paper": {}}


def train_and_score(run: Run[PaperRecipe]) -> dict[str, float]:
    """One run of the study. It needs no baseline and no figures."""
    fit(run, line := data.open_line(run))
    network, tallies = load_method(load_run(run.paper, run.folder), "network"), []
    for group in line.test_groups():
        share = len(set(group.shots)) / len(line.selection.test)
        inputs, labels = group.pairs.thinned(math.ceil(4 * run.recipe.validation_traces * share))
        tallies.append(tally(labels, network(inputs)))
    count = build_model(run.recipe).count_params()
    return {"parameters": count, **pooled(tallies), "published": TABLE_1[run.recipe.filters]}


def main(arguments: argparse.Namespace) -> None:
    base = recipes.changed(
        TABLE.paper.recipe(arguments.preset, "sigsbee"), _SHORTER[arguments.preset]
    )
    planned = plan_study(TABLE.paper, "filter_study", base, ARMS, 1, arguments, "sigsbee")
    if arguments.dry_run:
        print_study_plan(TABLE, planned)
    else:
        scores = run_study(planned, train_and_score)
        histories = {arm: results.read_history(seeds[0]) for arm, seeds in planned.items()}
        folder = next(iter(planned.values()))[0].folder.parent
        figures.save(filter_curves(histories), folder / "curves.png")
        tables.print_results(TABLE.paper, studies.write_study("filter_study", planned, scores))


if __name__ == "__main__":
    launch(parsers.study_parser(__doc__), main)
