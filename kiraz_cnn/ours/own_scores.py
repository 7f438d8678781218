"""What can be measured on a user's shots with no label: the first multiple, and what is above it.

The output gets its ghosts back and the input loses its bubble, so that both have one wavelet.
"""

import numpy as np
from scipy import fft, signal

from kiraz_cnn.ours import predict, shots, survey
from kiraz_cnn.ours.checks import autocorrelation, time_gain
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.ours.sea_floor import Floor, first_multiple
from shared import io, metrics
from shared.modelling.acoustic import WATER_VELOCITY
from shared.modelling.moveout import OVERSAMPLING
from shared.runs import Run
from shared.signal.resampling import read_at, stretched

_APERTURE = 600.0  # m beyond the first trace. Further out, times and ghosts are less certain.


def own_scores(run: Run[OurRecipe]) -> dict[str, dict[str, float]]:
    """By method, the means over the shots whose record holds the first multiple.

    `multiple_fall_db` is how far its peak in the autocorrelation falls. `primaries_changed` is
    the share of the energy above it that changes. A mute would do well on both, but not on
    `kept_below`, which is the share of the energy that stays from there on.
    """
    found = survey.read_shots(run)
    plain = [survey.without_bubble(x, run.trained_on.get("bubble_filter")) for x in found]
    seen = [x for x in zip(found, plain, survey.floors_of(plain), strict=True) if x[2].multiple]
    if not seen:
        return {}
    names = "multiple_fall_db", "primaries_changed", "kept_below"
    scores = {"input": dict(zip(names, (0.0, 0.0, 1.0), strict=True))}
    for method in "network", "linear_filter":
        means = np.mean([_on_one_shot(run, method, *x) for x in seen], axis=0).tolist()
        scores[method] = dict(zip(names, means, strict=True))
    return scores


def peak_at(traces: np.ndarray, lags: np.ndarray, reach: float) -> float:
    """The envelope's peak within `reach` of each trace's lag, in their stacked autocorrelation.

    Lags are in samples.
    """
    fine = signal.hilbert(stretched(autocorrelation(traces), OVERSAMPLING))
    places = OVERSAMPLING * (lags[:, None] + np.arange(-reach, reach, 1 / OVERSAMPLING))
    return float(np.abs(read_at(fine, places).mean(axis=0)).max())


def with_ghosts(traces: np.ndarray, cosines: np.ndarray, recipe: OurRecipe) -> np.ndarray:
    """Add the ghosts of the source and the receivers, for waves whose angles have these cosines."""
    size = 2 * traces.shape[1]
    k = 2 * np.pi * fft.rfftfreq(size, recipe.dt) * cosines[:, None] / WATER_VELOCITY
    ghosts = np.prod([1 - np.exp(-2j * k * depth) for depth in shots.tow(recipe)], axis=0)
    return fft.irfft(fft.rfft(traces, size) * ghosts)[:, : traces.shape[1]]


def _on_one_shot(
    run: Run[OurRecipe], method: str, shot: survey.UserShot, plain: survey.UserShot, floor: Floor
) -> tuple[float, float, float]:
    recipe, seismic = run.recipe, shot.seismic
    output = predict.cleaned(run, seismic, method)
    near = (beyond := shot.offsets - shot.offsets[0]) <= _APERTURE
    offsets = floor.near_offset + beyond[near]
    paths = np.sqrt(4 * floor.depth * (floor.depth + offsets * floor.slope) + offsets**2)
    late, cosines = first_multiple(floor.depth, floor.slope, offsets), 2 * floor.depth / paths
    cleaned = shot._replace(seismic=io.Seismic(output, seismic.dt, seismic.start))
    before = survey.on_the_axis(plain, recipe)[near] * time_gain(recipe)
    after = with_ghosts(survey.on_the_axis(cleaned, recipe)[near], cosines, recipe)
    after *= time_gain(recipe)

    period, times = 1 / recipe.peak_frequency, recipe.times
    lags = (late - paths / WATER_VELOCITY) / recipe.dt
    peaks = (peak_at(x, lags, period / recipe.dt) ** 2 for x in (before, after))
    above = times < late[:, None] + floor.delay - 2 * period
    changed = 10 ** (-metrics.snr(before[above], after[above]) / 10)
    kept = np.sum(after[~above] ** 2) / np.sum(before[~above] ** 2)
    return metrics.decibels(*peaks), changed, float(kept)
