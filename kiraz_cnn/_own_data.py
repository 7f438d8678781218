"""Fitting a run's time axis to the files of `train --input --label`."""

from dataclasses import replace

from kiraz_cnn.recipe import Recipe
from shared import io, recipes
from shared.applying import common_start, require_interval
from shared.runs import Run


def with_sampling_of_files(run: Run[Recipe], dt: float | None) -> Run[Recipe]:
    """The run with its input file's interval, length and start in the recipe."""
    seismic = io.read(run.files["input"], dt)
    sampling = {
        "dt": require_interval(seismic.dt),
        "samples": seismic.data.shape[1],
        "start": common_start(seismic),
        # These two need shots that all have the recipe's receivers and water depth.
        "mixup": 0,
        "extra_reflector": 0,
    }
    return replace(run, recipe=recipes.changed(run.recipe, sampling))
