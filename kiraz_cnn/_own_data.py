"""Fitting a run's time axis to the files of `train --input --label`."""

import argparse
from dataclasses import replace

from kiraz_cnn.recipe import PAPER, Recipe
from shared import io, recipes, runs
from shared.applying import common_start, require_interval


def plan_with_files(arguments: argparse.Namespace) -> runs.Run[Recipe]:
    """The run, with any input file's interval, length and start in the recipe."""
    run = runs.plan_run(PAPER, arguments)
    if not run.files:
        return run
    file = io.open_file(run.files["input"], **run.reading)
    sampling = {
        "dt": require_interval(file.dt),
        "samples": file.samples,
        "start": common_start(file.start),
        # These two need shots that all have the recipe's receivers and water depth.
        "mixup": 0,
        "extra_reflector": 0,
    }
    return replace(run, recipe=recipes.changed(run.recipe, sampling))
