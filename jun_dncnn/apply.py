"""Remove random noise from a section or a cube of any size and amplitude."""

if __name__ == "__main__":
    from jun_dncnn._commands.flags import apply_parser
    from shared import cli

    cli.launch(apply_parser(__doc__))

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jun_dncnn.methods import Method
from jun_dncnn.recipe import PaperRecipe
from shared import io, runs
from shared.apply.arrays import (
    Process,
    apply_to_array,
    as_number,
    check_stretch,
    muted,
    removed_when_stretched,
)
from shared.apply.files import apply_by_lines
from shared.apply.functions import apply_function
from shared.classical.filters import gaussian_smooth
from shared.errors import UserError, warn
from shared.normalisation import rms
from shared.runs.catalogue import paper
from shared.signal.spectra import mean_frequency

BAND_TOLERANCE = 1.5  # Dips and noise move the measured mean frequency nearly this much.
_BASELINE_REACH, _BALANCE_REACH = 60, 40  # Traces: those of the widest Gaussians.


def denoise(
    data: np.ndarray,
    dt: float | None = None,
    *,
    model: str | Path | Any = None,
    experiment: str | None = None,
    method: str | Callable[..., np.ndarray] = "network",
    stretch: float | None = None,
    time_axis: int | None = None,
    axes: str | Sequence[str] | None = None,
    strength: float = 1.0,
    window: Sequence[float] | None = None,
) -> np.ndarray:
    """Remove random noise from a section. The removed noise is `data` minus the result.

    Dead traces and mutes stay zero.

    Parameters
    ----------
    data
        (traces, samples) or (inlines, traces, samples), at any amplitude.
    dt
        Sample interval in seconds. Only `window`, and weights for a user's files, use it.
    model, experiment
        A run folder, a .keras file or a Keras model, or an experiment's shipped weights: by
        default "field", or the paper's "d2" or "d1".
    method
        "network", or a baseline: "band_pass", "fx" or "gaussian".
        A function is called as `method(data)`, with `dt` or `offsets` if it names them.
    stretch
        How many samples the network sees for each of `data`. By default, what brings the data
        into the band that it was trained on.
    time_axis
        0 if time is the array's first axis, 1 if its last. By default 1, with a warning if the
        data look otherwise.
    axes
        In place of `time_axis`, the array's axes in their order, such as "gather,time,trace".
    strength
        From 0, which removes nothing, to 3. Above 1 it cleans harder than it was trained to.
    window
        The first and last time (s) that may change, with a taper inside them.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    options: dict[str, Any] = {"time_axis": time_axis, "axes": axes, "window": window}
    if callable(method):
        return apply_function(method, data, dt, **options)
    run = runs.load_to_apply(paper("jun_dncnn"), model, experiment, method)
    prepared = partial(run.module("apply").prepare, run, method, stretch, strength)
    return apply_to_array(prepared, data, dt, in_place=True, **options)


def band_factor(section: np.ndarray, run: runs.Run[PaperRecipe]) -> float:
    """The mean frequency of a section over that which the weights know."""
    if "input" in run.files:
        return mean_frequency(section, dt=1) / run.trained_on["mean_frequency"]
    # Only the signal tells the band: strong noise would pass for a higher one.
    return mean_frequency(gaussian_smooth(section, 2, 0), dt=1) / run.recipe.mean_frequency


def prepare(
    run: runs.Run[PaperRecipe],
    method: str,
    stretch: float | None,
    strength: float,
    sample: io.Seismic,
    band_factor: Callable[..., float] = band_factor,
    harder: Callable[[np.ndarray, np.ndarray, float], np.ndarray] | None = None,
    around: Callable[[Method], Method] = lambda clean: clean,
) -> Process:
    """What cleans any line of the file that `sample` is from.

    `harder` takes what is kept, the noise and an amount, and keeps less. `around` may make more of
    the method than one pass.
    """
    if not 0 <= as_number(strength, "strength") <= 3:
        raise UserError(f"a strength of {strength:g} is out of range; give 0 to 3")
    scale = rms(sample.data[~muted(sample.data)]) / np.float32(run.trained_on["rms"])
    factor = (
        _stretch(sample.data / scale, sample.dt, run, band_factor) if stretch is None else stretch
    )
    check_stretch(factor)

    def process(part: io.Seismic) -> np.ndarray:
        section, clean = part.data / scale, around(run.module("methods").load_method(run, method))
        noise = removed_when_stretched(clean, section, factor) * np.float32(min(strength, 1))
        if strength > 1 and harder:
            noise = section - harder(section - noise, noise, (strength - 1) ** 2)
        elif strength > 1:  # Shown more of this noise than there is, a method keeps less.
            more = (strength - 1) * noise * ~muted(section)
            noise = removed_when_stretched(clean, section + more, factor) - more
        return part.data - np.where(muted(part.data), 0, noise * scale)

    return process


def _stretch(
    section: np.ndarray,
    dt: float | None,
    run: runs.Run[PaperRecipe],
    band_factor: Callable[..., float],
) -> float:
    if dt and run.trained_on["dt"]:
        return dt / run.trained_on["dt"]
    factor = band_factor(section, run)
    if 1 / BAND_TOLERANCE < factor < BAND_TOLERANCE:
        return 1.0
    warn(
        f"bandwidth: the data are resampled by {factor:.2f} to suit the weights; look at the "
        "removed noise, and use train --noise-from if it holds signal or too little noise"
    )
    return factor


def main(arguments: argparse.Namespace) -> None:
    run = runs.load_to_apply(
        paper("jun_dncnn"), arguments.model, arguments.experiment, arguments.method
    )
    strength = vars(arguments).get("strength", 1.0)
    prepared = partial(
        run.module("apply").prepare, run, arguments.method, arguments.stretch, strength
    )
    overlap = max(run.module("methods").reach(run.recipe) + _BALANCE_REACH, _BASELINE_REACH)
    apply_by_lines(arguments, prepared, overlap=overlap * (1 + (strength > 1)))
