"""Fitting a run's time axis to the files of `train --input --label`."""

from dataclasses import replace

from kiraz_cnn.recipe import Recipe
from shared import io, recipes
from shared.applying import common_start, require_interval
from shared.runs import Run


def with_sampling_of_files(run: Run[Recipe]) -> Run[Recipe]:
    """The run with its input file's interval, length and start in the recipe."""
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
