"""Weights for one survey see all its traces at one scale, and without its bubble."""

from functools import partial

import numpy as np

from kiraz_cnn import methods, predict
from kiraz_cnn.ours import bubble
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.ours.shots import survey_scale
from shared import io
from shared.apply.arrays import Process, apply_quietly
from shared.runs import Run


def load_method(run: Run[OurRecipe], name: str) -> methods.Method:
    """Return the run's "network" or a baseline, for traces that have their survey's one scale."""
    return partial(methods.predict, run) if name == "network" else methods.load_method(run, name)


def prepare(run: Run[OurRecipe], sample: io.Seismic, method: str = "network") -> Process:
    """Return what cleans any traces of the file that `sample` is from."""
    first = partial(bubble.removed, dt=run.recipe.dt, gains=run.trained_on.get("bubble_filter"))
    return predict.prepare(run, sample, method, load_method, survey_scale, first)


def cleaned(run: Run[OurRecipe], shot: io.Seismic, method: str = "network") -> np.ndarray:
    """Clean one shot as `apply` would."""
    return apply_quietly(partial(prepare, run, method=method), shot.data, shot.dt, start=shot.start)
