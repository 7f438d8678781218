"""Train the reported network with several weights of the discriminative term, and several seeds."""

import argparse
import math

from jia_groundroll import data
from jia_groundroll.experiments import TABLE
from jia_groundroll.methods import network
from jia_groundroll.recipe import PaperRecipe
from jia_groundroll.scores import shot_scores
from jia_groundroll.train import fit
from shared.cli import parsers
from shared.cli.commands import print_study_plan
from shared.cli.launching import launch
from shared.report import studies, tables
from shared.runs import Run, recipes
from shared.training.studies import plan_study, run_study

ARMS = {f"lambda_{weight:g}": {"discrimination": weight} for weight in (0, 0.01, 0.05, 0.25)}
CLAIMS = {
    f"The term raises the S/N at a weight of {arm.removeprefix('lambda_')}": [
        studies.Comparison(arm, "lambda_0", 0, math.inf, "snr")
    ]
    for arm in list(ARMS)[1:]
}

_SHORTER: dict[str, dict[str, float]] = {
    "quick": {"epochs": 1},
    "laptop": {"maps": 16, "learning_rate": 3e-3, "epochs": 4, "steps_per_epoch": 300},
    "paper": {},
}


def train_and_score(run: Run[PaperRecipe]) -> dict[str, float]:
    """One run of the study. It scores the validation gathers, so that table 1 stays blind."""
    fit(run, sources := data.load_sources(run))
    shots = list(sources.validation)
    return shot_scores(shots, [network(run, x.record, x.spacing) for x in shots], run.recipe)


def main(arguments: argparse.Namespace) -> None:
    base = recipes.changed(
        TABLE.paper.recipe(arguments.preset, "reported"), _SHORTER[arguments.preset]
    )
    planned = plan_study(TABLE.paper, "term_study", base, ARMS, 3, arguments, "reported")
    if arguments.dry_run:
        print_study_plan(TABLE, planned)
        return
    scores = run_study(planned, train_and_score)
    conclusions = studies.judge(CLAIMS, scores)
    tables.print_results(
        TABLE.paper, studies.write_study("term_study", planned, scores, conclusions)
    )


if __name__ == "__main__":
    launch(parsers.study_parser(__doc__), main)
