"""The blind network knows any band but a very low one, and has its own way to clean harder."""

from functools import partial

import numpy as np

from jun_dncnn import predict
from jun_dncnn.methods import Method
from jun_dncnn.ours.coarse import coarse_factor, in_two_passes
from jun_dncnn.ours.cone import with_the_cone
from jun_dncnn.ours.harder import without_the_weak
from jun_dncnn.ours.methods import load_method
from jun_dncnn.ours.recipe import OurRecipe
from shared import io
from shared.apply.arrays import Process
from shared.normalisation import rms
from shared.runs import Run
from shared.signal.spectra import mean_frequency


def prepare(
    run: Run[OurRecipe],
    sample: io.Seismic,
    method: str = "network",
    stretch: float | None = None,
    strength: float = 1.0,
) -> Process:
    """Return what cleans any line of the file that `sample` is from."""
    process = _fitted(run, sample, method, stretch, strength)
    if run.recipe.blind and method == "network":
        return lambda part: with_the_cone(part.data, process(part))
    return process


def _fitted(
    run: Run[OurRecipe], sample: io.Seismic, method: str, stretch: float | None, strength: float
) -> Process:
    prepared = partial(predict.prepare, run, sample, method, strength=strength)
    if not run.recipe.blind:
        return prepared(stretch, load_method=load_method)
    harder = without_the_weak if method == "network" else None
    if not (harder and run.recipe.coarse_pass and stretch is None and not run.trained_on["dt"]):
        return prepared(stretch, load_method=load_method, band_factor=_band_factor, harder=harder)
    factor = coarse_factor(load_method(run, method), sample.data / rms(sample.data))

    def load_twice(run: Run[OurRecipe], method: str) -> Method:
        return partial(in_two_passes, load_method(run, method), factor)

    return prepared(1, load_method=load_twice, harder=harder)


def _band_factor(section: np.ndarray, run: Run[OurRecipe]) -> float:
    found, lowest = mean_frequency(section, dt=1), run.recipe.band[0]
    return 1.0 if found > lowest / predict.BAND_TOLERANCE else found / (2 * lowest)
