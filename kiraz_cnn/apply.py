"""Remove free-surface multiples and ghosts from marine shots that have no direct arrival."""

if __name__ == "__main__":
    from kiraz_cnn.recipe import PAPER
    from shared import cli

    cli.launch(cli.apply_parser(PAPER, __doc__, ("network", "linear_filter")))

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from kiraz_cnn import coverage
from kiraz_cnn.methods import Method, load_method
from kiraz_cnn.recipe import PAPER
from shared import runs
from shared.applying import apply_to_file, as_traces, live_traces, muted, require_interval
from shared.classical.filters import low_pass
from shared.errors import UserError
from shared.normalisation import rms
from shared.resampling import resample


def remove_multiples(
    data: np.ndarray,
    dt: float | None,
    *,
    start: float | np.ndarray = 0.0,
    model: str | Path | None = None,
    experiment: str | None = None,
    method: str = "network",
) -> np.ndarray:
    """Remove free-surface multiples and ghosts, trace by trace.

    Only the times and frequencies that the weights were trained on change. Dead traces and
    mutes stay zero. A `DataWarning` names each way in which the data are new to the weights.

    Parameters
    ----------
    data
        (traces, samples), at any amplitude.
    dt, start
        Sample interval, and time of the first sample (one value, or one a trace), in seconds.
    model, experiment
        A run folder, or by default the shipped weights of the experiment.
    method
        "network", or the baseline "linear_filter".

    Returns
    -------
    float32, on the input's time axis and in its units.
    """
    data, dt = as_traces(data), require_interval(dt)
    run = runs.load_run(PAPER, model, experiment)
    process, result = load_method(run, method), data.copy()
    starts, live = np.broadcast_to(start, len(data)), live_traces(data)
    for delay in np.unique(starts[live]):
        group = live & (starts == delay)
        result[group] = _process(data[group], dt, float(delay), process, run.trained_on)
    return result


def _process(
    traces: np.ndarray, dt: float, start: float, process: Method, seen: Mapping[str, Any]
) -> np.ndarray:
    times = start + np.arange(traces.shape[1]) * dt
    known_times = seen["start"] + np.arange(seen["samples"]) * seen["dt"]
    inside = (times > known_times[0] - dt / 2) & (times < known_times[-1] + dt / 2)
    if not inside.any():
        raise UserError(
            f"the record ({times[0]:g} to {times[-1]:g} s) misses the weights' window "
            f"({known_times[0]:g} to {known_times[-1]:g} s); check --dt and --start"
        )
    scale = rms(traces, axis=1)
    coverage.check(traces / scale, dt, start, seen)

    # Training never constrains the network above its band, so it neither gets nor gives that.
    def in_band(signal: np.ndarray) -> np.ndarray:
        return low_pass(
            signal, seen["dt"], seen["highest_frequency"], 1.3 * seen["highest_frequency"]
        )

    known = in_band(resample(traces / scale, times, known_times))
    change = (in_band(process(known)) - known) * known.any(axis=1, keepdims=True)
    result = traces + scale * resample(change, known_times, times) * inside
    return np.where(muted(traces), 0, result)


def main(arguments: argparse.Namespace) -> None:
    choice = {name: getattr(arguments, name) for name in ("model", "experiment", "method")}
    apply_to_file(
        arguments, lambda file: remove_multiples(file.data, file.dt, start=file.start, **choice)
    )
