"""Fitting shots of any sampling and amplitude to a run's network or baselines."""

from dataclasses import replace

import numpy as np

from bao_unet.methods import load_method
from bao_unet.recipe import PaperRecipe
from shared import io, runs
from shared.apply.arrays import (
    Process,
    check_stretch,
    muted,
    removed_when_stretched,
    require_interval,
)
from shared.classical.tuning import stored_settings
from shared.errors import UserError, warn
from shared.normalisation import rms
from shared.signal.spectra import mean_frequency

_FREQUENCY_TOLERANCE = 0.2
_IN_SAMPLES = "gap", "length", "delay", "taper"


def prepare(run: runs.Run[PaperRecipe], sample: io.Seismic, method: str = "network") -> Process:
    """Return what cleans any traces of the file that `sample` is from."""
    if method not in ("network", "predictive", "mute"):
        raise UserError(f"unknown method '{method}'; use network, predictive, mute or srme")
    seen, dt = run.trained_on, require_interval(sample.dt)
    scale, factor = rms(sample.data), dt / seen["dt"]
    check_stretch(factor, "check --dt")
    if run.method_settings:  # They count the data's own samples, so the tuned ones must too.
        tuned = stored_settings(run.folder, method)
        own = {name: max(round(x / factor), 1) for name, x in tuned.items() if name in _IN_SAMPLES}
        run, factor = replace(run, method_settings=own | run.method_settings), 1.0
    found, known = mean_frequency(sample.data, dt), seen["mean_frequency"]
    if abs(found / known - 1) > _FREQUENCY_TOLERANCE:
        warn(f"bandwidth: the data centre on {found:.0f} Hz, the weights on {known:.0f} Hz")
    if not (run.files or run.method_settings) and method == "mute":
        warn("this mute is tuned for one public line, and removes all that lies below it")
    if not run.files and method == "network":
        warn(
            "these weights know one public line, and the paper finds that they do not carry over; "
            "for your survey, train with --input and a --label of a few cleaned shots"
        )

    def process(part: io.Seismic) -> np.ndarray:
        traces = part.data / scale * np.float32(seen["rms"])
        multiples = removed_when_stretched(load_method(run, method), traces, factor)
        return part.data - np.where(
            muted(part.data), 0, multiples / np.float32(seen["rms"]) * scale
        )

    return process
