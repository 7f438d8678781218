"""Fitting a section of any amplitude and band to a run's network or baselines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from jun_dncnn import methods
from jun_dncnn.methods import Method
from jun_dncnn.recipe import PaperRecipe
from shared import io, runs
from shared.apply.arrays import (
    Process,
    as_number,
    check_stretch,
    muted,
    removed_when_stretched,
    require_interval,
)
from shared.classical.filters import gaussian_smooth
from shared.errors import UserError, warn
from shared.normalisation import rms
from shared.signal.spectra import mean_frequency

BAND_TOLERANCE = 1.5  # Dips and noise move the measured mean frequency nearly this much.


def band_factor(section: np.ndarray, run: runs.Run[PaperRecipe]) -> float:
    """Return the mean frequency of a section over that which the weights know."""
    if "input" in run.files:
        return mean_frequency(section, dt=1) / run.trained_on["mean_frequency"]
    # Only the signal tells the band: strong noise would pass for a higher one.
    return mean_frequency(gaussian_smooth(section, 2, 0), dt=1) / run.recipe.mean_frequency


def prepare(
    run: runs.Run[PaperRecipe],
    sample: io.Seismic,
    method: str = "network",
    stretch: float | None = None,
    strength: float = 1.0,
    load_method: Callable[..., Method] = methods.load_method,
    band_factor: Callable[..., float] = band_factor,
    harder: Callable[[np.ndarray, np.ndarray, float], np.ndarray] | None = None,
) -> Process:
    """Return what cleans any line of the file that `sample` is from.

    `harder` takes what is kept, the noise and an amount, and keeps less.
    """
    if not 0 <= as_number(strength, "strength") <= 3:
        raise UserError(f"a strength of {strength:g} is out of range; give 0 to 3")
    scale = rms(sample.data[~muted(sample.data)]) / np.float32(run.trained_on["rms"])
    if run.method_settings:  # They are meant for the data as they are.
        check_stretch(stretch := 1.0 if stretch is None else stretch)
        run = (
            _in_cycles(run, require_interval(sample.dt) / stretch) if method == "band_pass" else run
        )
    factor = (
        _stretch(sample.data / scale, sample.dt, run, band_factor) if stretch is None else stretch
    )
    check_stretch(factor)

    def process(part: io.Seismic) -> np.ndarray:
        section, clean = part.data / scale, load_method(run, method)
        noise = removed_when_stretched(clean, section, factor) * np.float32(min(strength, 1))
        if strength > 1 and harder:
            noise = section - harder(section - noise, noise, (strength - 1) ** 2)
        elif strength > 1:  # Shown more of this noise than there is, a method keeps less.
            more = (strength - 1) * noise * ~muted(section)
            noise = removed_when_stretched(clean, section + more, factor) - more
        return part.data - np.where(muted(part.data), 0, noise * scale)

    return process


def _in_cycles(run: runs.Run[PaperRecipe], dt: float) -> runs.Run[PaperRecipe]:
    """Turn a user's corners from Hz into cycles a sample. One that is not given cuts nothing."""
    given = {"low": 0, "high": 1 / dt, "taper": 0.2} | run.method_settings
    if not given["low"] < min(given["high"], 0.5 / dt):
        raise UserError(f"low must lie below high, and below {0.5 / dt:g} Hz; give both in Hz")
    return replace(run, method_settings=given | {x: given[x] * dt for x in ("low", "high")})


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
