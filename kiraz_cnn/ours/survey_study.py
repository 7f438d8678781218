"""Score `train --like` on four surveys that finite differences make, and its own solver cannot."""

if __name__ == "__main__":
    from kiraz_cnn._commands.catalogue import PAPER
    from shared import cli

    cli.launch(cli.study_parser(PAPER, "ours.survey_study", __doc__))

import argparse
import time
import warnings
from dataclasses import replace
from functools import partial

import keras
import numpy as np

from kiraz_cnn._commands.catalogue import PAPER, Recipe
from kiraz_cnn._commands.estimate import training_seconds
from kiraz_cnn._commands.own_files import fitted_to_survey, given_fields
from kiraz_cnn._commands.running import train
from kiraz_cnn.apply import remove_multiples
from kiraz_cnn.ours._trial_surveys import DT, SURVEYS, first_multiple, write_survey
from kiraz_cnn.scores import multiple_attenuation_db
from kiraz_cnn.studies import figures as paper_figures
from shared import figures, metrics
from shared.errors import DataWarning
from shared.report import studies, tables
from shared.runs import Run
from shared.training.studies import plan_study, run_study


def train_and_score(given: set[str], run: Run[Recipe]) -> dict[str, float]:
    """As a user would: the run sees the survey's SEG-Y, and never its labels."""
    keras.backend.clear_session()
    arm, path = run.folder.name.partition("-")[0], run.folder.with_suffix(".sgy")
    inputs, labels = write_survey(path, SURVEYS[arm], run.seed)
    began = time.perf_counter()
    train(run := fitted_to_survey(replace(run, files={"like": str(path)}), given))
    minutes, estimates = (time.perf_counter() - began) / 60, {"input": inputs}
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for name in "network", "linear_filter":
            estimates[name] = remove_multiples(inputs, DT, model=run.folder, method=name)
        shipped = remove_multiples(inputs, DT)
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
    base = PAPER.recipe(arguments.preset, "like")
    arms: dict[str, dict[str, float]] = {name: {} for name in SURVEYS}
    planned = plan_study(PAPER, "survey_study", base, arms, 1, arguments)
    planned = {arm: [replace(x, experiment="like") for x in runs] for arm, runs in planned.items()}
    if arguments.dry_run:
        studies.print_plan(planned, training_seconds)
    else:
        scores = run_study(planned, partial(train_and_score, given_fields(arguments)))
        tables.print_results(studies.write_study("survey_study", planned, scores))
