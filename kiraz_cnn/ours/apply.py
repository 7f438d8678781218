"""Weights for one survey see all its traces at one scale, and without its bubble."""

from functools import partial

from kiraz_cnn import apply
from kiraz_cnn.ours import bubble
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.ours.shots import survey_scale
from shared import io
from shared.apply.arrays import Process
from shared.runs import Run


def prepare(run: Run[OurRecipe], method: str, sample: io.Seismic) -> Process:
    if not run.recipe.flat_layers:
        return apply.prepare(run, method, sample)
    first = partial(bubble.removed, dt=run.recipe.dt, gains=run.trained_on.get("bubble_filter"))
    return apply.prepare(run, method, sample, survey_scale, first)
