"""The network and the linear baselines, as functions from traces to traces."""

from collections.abc import Callable

import numpy as np

from kiraz_cnn.recipe import PaperRecipe
from shared._files import atomic
from shared.apply.network import in_batches, predictor
from shared.classical.linear_filter import apply_filter, fit_filter
from shared.classical.time_gain import apply_gain_table, fit_gain_table
from shared.errors import UserError
from shared.io.pairs import Pairs
from shared.normalisation import rms
from shared.runs import Run

Method = Callable[[np.ndarray], np.ndarray]
"""Takes (traces, samples) on the run's time axis, at any amplitude."""

_FILTER_FILE, _GAIN_FILE = "linear_filter.npy", "gain.npy"
_LONGEST_REACH = 2000  # Samples. The fit's cost grows with its cube.


def fit_baseline(run: Run[PaperRecipe], training: Pairs) -> None:
    """Store the best single linear filter, with every lag that fits in the record; and its gain."""
    taps = fit_filter(*training, reach=min(run.recipe.samples - 1, _LONGEST_REACH))
    fit_gain(run, taps, training)
    with atomic(run.folder / _FILTER_FILE) as temporary:
        np.save(temporary, taps)


def fit_gain(run: Run[PaperRecipe], taps: np.ndarray, training: Pairs) -> None:
    """Store the gain in time that best follows the filter, for each time of the first arrival."""
    inputs, labels = training.thinned(20_000)
    with atomic(run.folder / _GAIN_FILE) as temporary:
        np.save(temporary, fit_gain_table(apply_filter(inputs, taps), labels).astype(np.float16))


def baselines(run: Run[PaperRecipe]) -> list[str]:
    """Name the baselines whose files the run has."""
    return ["linear_filter", *["filter_and_gain"] * (run.folder / _GAIN_FILE).exists()]


def has_baseline(run: Run[PaperRecipe]) -> bool:
    return (run.folder / _FILTER_FILE).exists()


def load_method(run: Run[PaperRecipe], name: str) -> Method:
    """The run's "network", its "linear_filter", or that with its gain, "filter_and_gain"."""
    if name == "filter_and_gain" and name in baselines(run):
        filtered, table = load_method(run, "linear_filter"), np.load(run.folder / _GAIN_FILE)
        return lambda traces: apply_gain_table(filtered(traces), table)
    if name == "linear_filter":
        if not has_baseline(run):
            raise UserError(f"{run.folder} has no linear filter yet; repeat its train command")
        taps = np.load(run.folder / _FILTER_FILE)
        return lambda traces: apply_filter(traces, taps)
    if name != "network":
        raise UserError(f"unknown method '{name}'; use network or {' or '.join(baselines(run))}")

    def network(traces: np.ndarray) -> np.ndarray:
        scale = rms(traces, axis=1)
        return predict(run, traces / scale) * scale

    return network


def predict(run: Run[PaperRecipe], traces: np.ndarray) -> np.ndarray:
    """The network's output for (traces, samples) that are scaled as its training inputs were."""
    in_frequency = run.recipe.convolution == "fft"  # Its transforms need float32.
    return in_batches(predictor(run, bfloat16=False, accelerate=in_frequency), traces, 48)
