"""Fitting a run to the files of `train --input --label`, or of `train --like`."""

import argparse
from collections.abc import Collection
from typing import Any

import numpy as np

from kiraz_cnn import data
from kiraz_cnn._commands.catalogue import PAPER, Recipe
from kiraz_cnn.ours import survey
from shared import io, runs
from shared._progress import say, say_once
from shared.apply.arrays import common_start, live_traces, require_interval
from shared.errors import UserError
from shared.io.gathers import summary
from shared.io.pairs import Pairs, read_pair
from shared.runs import recipes


def plan_with_files(arguments: argparse.Namespace) -> runs.Run[Recipe]:
    """The run, with what a user's files say of their survey in the recipe."""
    if vars(arguments).get("resume"):
        return runs.plan_run(PAPER, arguments)
    if vars(arguments).get("like"):
        if arguments.input or arguments.label or arguments.experiment not in (None, "like"):
            raise UserError("--like makes its own labels; leave out --input, --label, --experiment")
        run = runs.plan_run(PAPER, argparse.Namespace(**vars(arguments) | {"experiment": "like"}))
        if not run.recipe.flat_layers:
            raise UserError("--like starts only --from another run of --like; leave out --from")
        return fitted_to_survey(run, given_fields(arguments))
    run = runs.plan_run(PAPER, arguments)
    if not run.files:
        return run
    if run.recipe.flat_layers:
        raise UserError("the experiment like takes no labels; give --like in place of --input")
    file = io.open_file(run.files["input"], **run.reading)
    run = run.changed(mixup=0, extra_reflector=0)  # They need the recipe's receivers and water.
    dt, start = require_interval(file.dt), common_start(file.start)
    return run.changed(dt=dt, samples=file.samples, start=start)


def given_fields(arguments: argparse.Namespace) -> set[str]:
    """Those that `--set` names, or that the weights of `--from` fix."""
    named = set(recipes.named_by(arguments.settings))
    return named | set(PAPER.network_fields if vars(arguments).get("start_from") else ())


def fitted_to_survey(run: runs.Run[Recipe], given: Collection[str]) -> runs.Run[Any]:
    """`survey.fitted`, with each value and its source said."""
    fitted, findings = survey.fitted(run, given)
    say(survey.report(findings))
    if fitted.recipe.debubble:
        say("These weights remove the air guns' bubble too; --set debubble=false leaves it")
    return fitted


def load_part(run: runs.Run[Recipe], part: data.Part) -> Pairs:
    """One share of the live traces in the user's input and label."""
    inputs, labels = read_pair(run.files["input"], run.files["label"], **run.reading)
    live = np.flatnonzero(live_traces(inputs.data))
    chosen = live[data.share_of(len(live), run.recipe, part)]
    if not len(chosen):
        raise UserError(f"{len(live)} live traces are too few to split three ways; give more")
    say_once(summary(io.open_file(run.files["input"], **run.reading)))
    return Pairs(inputs.data[chosen], labels.data[chosen])
