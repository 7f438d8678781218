"""Score `train --like` on four surveys that finite differences make, and its own solver cannot."""

import argparse
import time
import warnings
from dataclasses import replace
from functools import partial

import numpy as np

from kiraz_cnn.apply import remove_multiples
from kiraz_cnn.experiments import TABLE
from kiraz_cnn.ours._trial_surveys import DT, SURVEYS, first_multiple, write_survey
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.ours.survey import fitted_to_files
from kiraz_cnn.ours.train import train
from kiraz_cnn.scores import multiple_attenuation_db
from kiraz_cnn.studies import figures as paper_figures
from shared import figures, metrics
from shared.cli import parsers
from shared.cli.commands import print_study_plan
from shared.cli.launching import launch
from shared.errors import DataWarning
from shared.report import studies, tables
from shared.runs import Run
from shared.training.studies import plan_study, run_study


def train_and_score(arguments: argparse.Namespace, run: Run[OurRecipe]) -> dict[str, float]:
    """Train as a user would: the run sees the survey's SEG-Y, and never its labels."""
    arm, path = run.folder.name.partition("-")[0], run.folder.with_suffix(".sgy")
    inputs, labels = write_survey(path, SURVEYS[arm], run.seed)
    began = time.perf_counter()
    train(run := fitted_to_files(replace(run, files={"like": str(path)}), arguments))
    minutes, estimates = (time.perf_counter() - began) / 60, {"input": inputs}
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for name in "network", "linear_filter":
            estimates[name] = remove_multiples(
                inputs, DT, model=run.folder, method=name, anyway=True
            )
        shipped = remove_multiples(inputs, DT, experiment="sigsbee")
    first = np.arange(SURVEYS[arm].traces)
    axis = run.changed(dt=DT, start=0).recipe
    shown = paper_figures.gathers(
        labels[first], {k: x[first] for k, x in estimates.items()}, axis, None
    )
    figures.save(shown, run.folder.parent / f"{arm}.png")
    near = np.arange(len(labels)) % len(first) < len(first) / 2
    snr = partial(metrics.snr, labels)
    return {
        "snr": snr(estimates["network"]),
        "snr_near": metrics.snr(labels[near], estimates["network"][near]),
        "snr_do_nothing": snr(inputs),
        "snr_linear_filter": snr(estimates["linear_filter"]),
        "snr_shipped": snr(shipped),
        "multiple_attenuation_db": multiple_attenuation_db(
            labels, estimates["network"], estimates["linear_filter"], first_multiple(SURVEYS[arm])
        ),
        "minutes": minutes,
    }


def main(arguments: argparse.Namespace) -> None:
    base = TABLE.paper.recipe(arguments.preset, "like")
    arms: dict[str, dict[str, float]] = {name: {} for name in SURVEYS}
    planned = plan_study(TABLE.paper, "survey_study", base, arms, 1, arguments, "like")
    if arguments.dry_run:
        print_study_plan(TABLE, planned)
    else:
        scores = run_study(planned, partial(train_and_score, arguments))
        tables.print_results(TABLE.paper, studies.write_study("survey_study", planned, scores))


if __name__ == "__main__":
    launch(parsers.study_parser(__doc__), main)
