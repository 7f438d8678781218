"""Remove random noise from a stacked section of any size and amplitude."""

if __name__ == "__main__":
    from jun_dncnn._arguments import apply_parser
    from shared import cli

    cli.launch(apply_parser(__doc__))

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from jun_dncnn.methods import load_method
from jun_dncnn.recipe import PAPER
from shared import runs
from shared.applying import apply_to_file, as_traces, live_traces, muted
from shared.errors import UserError, warn
from shared.normalisation import rms
from shared.resampling import stretched
from shared.spectra import mean_frequency

_BAND_TOLERANCE = 1.4  # The mean frequency of a mixture varies this much with its noise level.
_STRETCH_LIMIT = 20


def denoise(
    data: np.ndarray,
    dt: float | None = None,
    *,
    model: str | Path | None = None,
    experiment: str | None = None,
    method: str = "network",
    stretch: float | None = None,
) -> np.ndarray:
    """Remove random noise from a section. The removed noise is `data` minus the result.

    Dead traces and mutes stay zero.

    Parameters
    ----------
    data
        (traces, samples), at any amplitude.
    dt
        Sample interval in seconds. Only weights that were trained on a user's files use it.
    model, experiment
        A run folder, or by default the shipped weights of the experiment.
    method
        "network", or a baseline: "band_pass", "fx" or "gaussian".
    stretch
        How many samples the network sees for each of `data`. By default, what brings the data
        into the band that it was trained on.

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    data, run = as_traces(data), runs.load_run(PAPER, model, experiment)
    process, result, live = load_method(run, method), data.copy(), live_traces(data)
    if not live.any():
        return result
    section = data[live]
    mute = muted(section)
    scale = rms(section[~mute])
    section = section / scale * run.trained_on["rms"]
    stretch = _stretch(section, dt, run.trained_on) if stretch is None else stretch
    if not 1 / _STRETCH_LIMIT <= stretch <= _STRETCH_LIMIT:
        raise UserError(f"a stretch of {stretch:g} is too extreme; check --dt, or give --stretch")

    # Only the noise estimate is resampled back, so whatever the network cannot see is kept.
    seen = section if stretch == 1 else stretched(section, stretch)
    noise = seen - process(seen)
    if stretch != 1:
        noise = stretched(noise, 1 / stretch, section.shape[1])
    result[live] -= np.where(mute, 0, noise / run.trained_on["rms"] * scale)
    return result


def _stretch(section: np.ndarray, dt: float | None, seen: Mapping[str, Any]) -> float:
    if dt and seen["dt"]:
        return dt / seen["dt"]
    factor = mean_frequency(section, dt=1) / seen["mean_frequency"]
    if 1 / _BAND_TOLERANCE < factor < _BAND_TOLERANCE:
        return 1.0
    warn(
        f"bandwidth: the data are resampled by {factor:.2f} to suit the weights; look at the "
        "removed noise, and use train --noise-from if it holds signal or too little noise"
    )
    return factor


def main(arguments: argparse.Namespace) -> None:
    choice = {key: getattr(arguments, key) for key in ("model", "experiment", "method", "stretch")}
    apply_to_file(arguments, lambda file: denoise(file.data, file.dt, **choice))
