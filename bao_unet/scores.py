"""The paper's "average correlation" and "standard error", which it does not define, and S/N."""

from collections.abc import Sequence

import numpy as np

from bao_unet.physics.surveys import Traces
from shared import metrics
from shared.classical.mute import first_breaks
from shared.modelling.acoustic import WATER_VELOCITY

_BLANK = 1e-3

_ByTrace = dict[str, np.ndarray]


def trace_scores(labels: np.ndarray, estimate: np.ndarray) -> dict[str, float]:
    """Score an estimate of (traces, samples).

    `cc` is the mean over traces, but for those that no wave has reached (60 dB down).
    `mae` is the mean absolute error, over the largest amplitude of the labels.
    """
    return pooled([tally(labels, estimate)])


def tally(labels: np.ndarray, estimate: np.ndarray, late: np.ndarray | None = None) -> _ByTrace:
    """Return a few numbers for each trace, from which `pooled` scores any set of traces.

    With a mask of the `late` samples, that also gives `snr_late`.
    """
    error = labels - estimate
    signal, noise = (np.square(x, dtype=float) for x in (labels, error))
    found = {
        "strength": labels.std(axis=1),
        "peak": np.abs(labels).max(axis=1),
        "cc": metrics.trace_correlations(labels, estimate),
        "error": np.abs(error).mean(axis=1, dtype=float),
        "snr": np.column_stack([x.sum(axis=1) for x in (signal, noise)]),
    }
    if late is not None and late.any():
        found["snr_late"] = np.column_stack([x.sum(axis=1, where=late) for x in (signal, noise)])
    return found


def pooled(tallies: Sequence[_ByTrace]) -> dict[str, float]:
    """The `trace_scores` of all these traces together."""
    names = dict.fromkeys(name for part in tallies for name in part)
    whole = {name: np.concatenate([x[name] for x in tallies if name in x]) for name in names}
    live = whole["strength"] >= _BLANK * whole["strength"].max()
    return {
        "cc": float(whole["cc"][live].mean()),
        **{x: metrics.decibels(*whole[x].sum(axis=0)) for x in ("snr", "snr_late") if x in whole},
        "mae": float(whole["error"].mean() / (whole["peak"].max() or 1)),
    }


def from_first_multiple(traces: Traces, dt: float) -> np.ndarray:
    """The mask of marine shots from the sea floor's first multiple on, as if the floor were flat.

    At zero offset that is twice the first break of the shot's nearest trace.
    """
    onsets = np.zeros(len(traces.inputs))
    for shot in np.unique(traces.shots):
        rows = np.flatnonzero(traces.shots == shot)
        nearest = rows[np.argmin(np.abs(traces.offsets[rows]))]
        floor = first_breaks(traces.inputs[[nearest]])
        onsets[rows] = np.hypot(2 * floor, traces.offsets[rows] / (WATER_VELOCITY * dt))
    return np.arange(traces.inputs.shape[1]) >= onsets[:, None]
