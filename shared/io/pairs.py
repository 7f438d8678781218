"""Inputs with their labels, and reading those from a user's two files."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from shared.errors import UserError
from shared.io import Seismic, TraceFile, open_file
from shared.io._folders import numbers_in
from shared.io.gathers import key_values
from shared.io.geometry import aligned, delay_shifts
from shared.io.screening import Fault, check_orientation, judge, screen

_MOST_COMPARED, _WINDOW = 1000, 64  # Traces, and samples.
_LEAST_COHERENCE = 0.2
_GAINS, _GHOSTS_GAINS = (0.7, 1.45), (0.1, 10)  # Two ghosts make a wave up to four times as large.
_WITHIN_A_SHOT = "tracf", "offset", "gx,gy", "tracl"


class Pairs(NamedTuple):
    """Inputs, and the labels that a network should make of them, along the first axis."""

    inputs: np.ndarray
    labels: np.ndarray

    def thinned(self, most: int) -> "Pairs":
        """At most so many pairs, evenly spread."""
        count = len(self.inputs)
        chosen = np.linspace(0, count - 1, min(most, count)).round().astype(int)
        return Pairs(self.inputs[chosen], self.labels[chosen])


def open_pair(files: Mapping[str, str], reading: Mapping[str, Any]) -> tuple[TraceFile, TraceFile]:
    """Open a run's "input" and "label", with the options of `shared.io.open_file`.

    A further option, `label_dataset`, names the label's array if that is not the input's.
    """
    options = {name: x for name, x in reading.items() if name != "label_dataset"}
    own = {"dataset": reading.get("label_dataset", options.get("dataset"))}
    inputs = open_file(files["input"], **options)
    labels = open_file(files["label"], **options | own)
    ours, theirs = ([numbers_in(x)[-1:] for x in file.sources] for file in (inputs, labels))
    if inputs.path.is_dir() and labels.path.is_dir() and ours != theirs:
        raise UserError(
            f"the files of {inputs.path} and {labels.path} are not numbered alike; give each "
            "input one label with its number"
        )
    return inputs, labels


def read_pair(
    inputs: TraceFile, labels: TraceFile, same_wavelet: bool = True
) -> tuple[Seismic, Seismic]:
    """Read two files that must hold the same traces on one time axis, and `require_related`."""
    if inputs.traces != labels.traces:
        raise UserError(
            f"the input has {inputs.traces} traces and the label {labels.traces}; "
            "give the same traces in both"
        )
    given, wanted = read_matched(inputs, labels, *[np.arange(inputs.traces)] * 2)
    require_related(Pairs(given.data, wanted.data), same_wavelet)
    return given, wanted


def require_related(pairs: Pairs, same_wavelet: bool = True) -> None:
    """Refuse a label that is the input itself, is not in it, or has another scale.

    Noise may rule most of the band, so the two are compared where they are most coherent. Without
    `same_wavelet`, as when ghosts are removed, the label may have any phase.
    """
    given, wanted = (x.astype(float) for x in pairs.thinned(_MOST_COMPARED))
    if not (given.any() and wanted.any()):
        raise UserError("the input or the label is all zero; check --input and --label")
    if all(np.allclose(*x, 1e-4, 1e-6 * np.abs(given).max()) for x in ((given, wanted), pairs)):
        raise UserError(
            "the label is the input itself; give the cleaned data as --label, with a --dataset "
            "after each flag if one file holds both"
        )
    coherence, gain = _likeness(given, wanted)
    elsewhere = max(
        _likeness(given, x)[0] for x in (wanted[::-1], np.roll(wanted, len(wanted) // 2, 0))
    )
    if coherence < max(_LEAST_COHERENCE, 0.8 * elsewhere):
        raise UserError(
            "the label does not resemble the input; give the same traces in the same order"
        )
    size, (low, high) = (gain.real, _GAINS) if same_wavelet else (abs(gain), _GHOSTS_GAINS)
    if not low < size < high:
        raise UserError(
            f"the label has {1 / size:.2g} times the amplitude of the signal in the input; give "
            "both at one scale and polarity"
        )


def _likeness(given: np.ndarray, wanted: np.ndarray) -> tuple[float, complex]:
    """Return the coherence in the best part of the label's band, and the input's gain there."""
    size = min(_WINDOW, given.shape[1])
    x, y = (
        fft.rfft(sliding_window_view(z, size, axis=1)[:, :: -(-size // 2)] * np.hanning(size))
        for z in (given, wanted)
    )
    # Each window counts alike at each frequency, or a few strong ones would decide.
    a, b = np.abs(x), np.abs(y)
    counts = (b > 1e-3 * b.max(axis=(1, 2), keepdims=True)) & (a > 0)
    phases = np.where(counts, x * y.conj() / (a * b).clip(1e-300), 0)
    agreement = np.abs(phases.sum(axis=(0, 1))) / counts.sum(axis=(0, 1)).clip(1)
    power = (b**2 / (b**2).sum(axis=(1, 2), keepdims=True).clip(1e-300)).sum(axis=(0, 1))
    best = int(np.argmax(agreement * (power > 0.1 * power.max())))
    strong = counts[..., best] & (b[..., best] >= np.median(b[..., best][counts[..., best]]))
    ratios = x[..., best][strong] / y[..., best][strong]
    return float(agreement[best]), complex(np.median(ratios.real), np.median(ratios.imag)) or 1e-30


def find_partners(inputs: TraceFile, labels: TraceFile, key: str) -> np.ndarray:
    """For each trace of the label, the input's with the same shot and channel."""
    for within in _WITHIN_A_SHOT:
        ours, theirs = (key_values(file, f"{key},{within}") for file in (inputs, labels))
        if ours is None or theirs is None:
            break
        _, names = np.unique(np.vstack([ours, theirs]), axis=0, return_inverse=True)
        given, wanted = np.split(names, [len(ours)])
        if (np.bincount(given, minlength=names.max() + 1)[wanted] == 1).all():
            order = np.argsort(given)
            return order[np.searchsorted(given[order], wanted)]
    # Failing that, by their order; but not if the headers say that these are other shots.
    ours, theirs = key_values(inputs, key), key_values(labels, key)
    numbered = ours is not None and theirs is not None and ours.any() and theirs.any()
    if inputs.traces != labels.traces or (numbered and np.any(ours != theirs)):
        raise UserError(
            f"the label's traces cannot each be found once in the input by {key} with any of "
            f"{', '.join(_WITHIN_A_SHOT)}; keep the headers in the label, or give --gather-key"
        )
    return np.arange(inputs.traces)


def read_matched(
    inputs: TraceFile, labels: TraceFile, rows: np.ndarray, label_rows: np.ndarray
) -> tuple[Seismic, Seismic]:
    """Some traces of the input, and those of the label that belong to them, both screened."""
    if inputs.samples != labels.samples:
        raise UserError(
            f"the input has {inputs.samples} samples a trace and the label {labels.samples}; "
            "give the same traces in both"
        )
    if inputs.dt and labels.dt and inputs.dt != labels.dt:
        raise UserError(
            f"the input is sampled at {inputs.dt:g} s and the label at {labels.dt:g} s; "
            "resample one of them"
        )
    given, wanted = inputs.read(rows), labels.read(label_rows)
    if given.headers and wanted.headers:
        if np.any(given.start != wanted.start):
            raise UserError("the input and the label have different recording delays; align them")
        ours, theirs = (headers.field(37, "i4") for headers in (given.headers, wanted.headers))
        if ours.any() and theirs.any() and len(other := np.flatnonzero(ours != theirs)):
            raise UserError(
                f"trace {label_rows[other[0]] + 1} of the label has another offset than its input; "
                "sort both files alike"
            )
    check_orientation(inputs)
    screened = [screen(seismic.data) for seismic in (given, wanted)]
    for file, found, numbers in zip((inputs, labels), screened, (rows, label_rows), strict=True):
        if len(broken := np.flatnonzero(found.faults & Fault.BROKEN)):
            number = numbers[broken[0]] + 1
            raise UserError(f"trace {number} of {file.path} has NaN or infinity; zero it")
    # What is no signal in either file is zero in both, or the network would learn it.
    usable = ~(screened[0].ignored | screened[1].ignored)
    for found, numbers in zip(screened, (rows, label_rows), strict=True):
        live, _ = judge(found.faults, found.levels, numbers)
        usable &= (live | ((found.faults == 0) & (found.levels == 0)))[:, None]
    first, second = (found.data * usable for found in screened)
    return replace(given, data=first), replace(wanted, data=second)


def in_true_time(inputs: Seismic, labels: Seismic, rows: np.ndarray) -> np.ndarray:
    """(2, rows, samples) of a `read_matched` pair, on one time axis. Row -1 gives zeros."""
    start = inputs.start[rows] if isinstance(inputs.start, np.ndarray) else inputs.start
    parts = [
        Seismic(x.data[rows] * (rows >= 0)[:, None], inputs.dt, start) for x in (inputs, labels)
    ]
    shifts = delay_shifts(parts[0])
    return np.stack([aligned(part, shifts).data for part in parts])


def split_three_ways(count: int, what: str) -> tuple[slice, slice, slice]:
    """The first 60 % to train, then 20 % to validate and 20 % to test; at least one of each."""
    if count < 3:
        raise UserError(
            f"training, validation and test need 3 {what} between them, and the files have "
            f"{count}; give more"
        )
    held = max(count // 5, 1)
    return (
        slice(count - 2 * held),
        slice(count - 2 * held, count - held),
        slice(count - held, count),
    )
