"""What a method kept in each sixth of the record, and whether signal is likely lost.

Energy alone cannot tell: ground roll may be nine tenths of it. So each kind of noise has its own
measure of the signal. `python -m tools.warning_rates` scores the thresholds on known answers.
"""

from typing import Literal

import numpy as np
from scipy import ndimage, signal

from shared._progress import say
from shared.errors import UserError, warn
from shared.normalisation import peak

Noise = Literal["random", "moveout", "ground roll", "multiples", "ghosts"]

_PARTS = 6
_WINDOW = 10, 25  # Traces and samples.
_EMPTY = 0.07  # Of a part's energy.
_SILENT = 1e-6  # Of the strongest part's energy.
_MEASURES = {
    "random": ("what continues from trace to trace", 0.65),
    "moveout": ("what is flat", 0.55),
    "ground roll": ("the average sample's energy", 0.4),
}
"""What counts as signal, and the least share of it that a good result keeps."""
_CURES = {
    "random": "a --strength below 1, or --method fx",
    "moveout": "other velocities, a larger --cut, or a --window",
    "multiples": "other velocities, a larger --cut, or a --window",
    "ground roll": "a lower --cutoff, --max-velocity, or --method fk",
}


class Kept:
    """Adds up the pieces of a file, whose traces have `samples` at `dt` seconds from `start`."""

    def __init__(self, noise: Noise, samples: int, dt: float | None, start: float) -> None:
        self._noise, self._dt, self._start = noise, dt, start
        self._edges = np.linspace(0, samples, min(_PARTS, samples) + 1).astype(int)
        self._energy = np.zeros((2, len(self._edges) - 1))  # Of the input, and of the output.
        self._sampled, self._signal = np.zeros_like(self._energy), np.zeros_like(self._energy)
        self._removed = 0.0

    def add(self, given: np.ndarray, output: np.ndarray, sampled: bool = True) -> None:
        """Neighbouring traces, before and after. Only `sampled` ones are searched for signal."""
        energy = self._by_part([np.einsum("ij,ij->j", x, x, dtype=float) for x in (given, output)])
        self._energy += energy
        self._removed += float(np.square(given - output, dtype=float).sum())
        if sampled and self._noise in _MEASURES and len(given) > 1:
            scale = peak(given)
            found = self._by_part(_signal(self._noise, given / scale, output / scale))
            self._signal += found * (1 if self._noise == "ground roll" else scale.item() ** 2)
            self._sampled += energy

    def loss(self) -> str | None:
        """Why signal is likely lost, if it is."""
        (given, kept), (before, after) = self._energy, self._signal
        counts = (given > _SILENT * given.max()) & (before > 0)
        if self._noise == "random":  # Some parts hold nothing but noise.
            counts &= before > 0.1 * self._sampled[0]
        if self._noise == "ground roll":  # Late in a raw record there may be nothing else.
            counts &= given > 0.02 * given.max()
        if self._noise in _MEASURES and counts.any():
            name, least = _MEASURES[self._noise]
            if (share := np.mean((after[counts] / before[counts]).clip(0, 1))) < least:
                return f"it kept only {share:.0%} of {name}" + self._where(self._emptied() & counts)
        if self._noise != "ghosts" and kept.sum() > 1.1 * given.sum():
            return "the output is stronger than the input"
        emptied = self._emptied()
        if self._noise == "moveout":  # Multiples may fill a part, with or without primaries.
            emptied &= (after < 0.35 * before) & (before > 0.3 * self._sampled[0])
        if self._noise == "ghosts":  # Its short records may end with nothing but a multiple.
            emptied = ndimage.binary_opening(emptied, [1, 1])
        if self._noise in ("moveout", "multiples", "ghosts"):  # Other noise may fill a part.
            return self._where(emptied).removeprefix(", and ") or None
        return None

    def report(self) -> None:
        given, kept = self._energy
        if not given.any():
            return
        parts = np.flatnonzero(given > _SILENT * given.max()).tolist()
        shares = ", ".join(f"{kept[i] / given[i]:.0%} {self._span(i, i)}" for i in parts)
        if self._noise == "ghosts":
            say("Without its ghosts the wavelet changes, so the output may be the stronger")
        else:
            say(f"Removed {self._removed / given.sum():.1%} of the energy")
        say(f"Kept, of the input's energy: {shares}")

    def judge(self, strict: bool) -> None:
        """Warn if signal is likely lost or, if `strict`, stop."""
        if not (cause := self.loss()):
            return
        # Before NMO nothing tells whether one emptied part held any primary.
        if strict and (self._noise != "multiples" or self._emptied().sum() != 1):
            raise UserError(
                f"the default weights lose the signal here: {cause}; nothing is written. Try "
                f"{_CURES[self._noise]}, or add --anyway and see it in a --plot"
            )
        warn(f"signal is likely lost: {cause}; --plot shows where, and --window spares times")

    def _emptied(self) -> np.ndarray:
        """But for parts before the strongest that hold a thousandth of its energy."""
        given, kept = self._energy
        has_begun = np.maximum.accumulate(given) > 1e-3 * given.max()
        return has_begun & (given > _SILENT * given.max()) & (kept < _EMPTY * given)

    def _where(self, emptied: np.ndarray) -> str:
        if not emptied.any():
            return ""
        (last,) = ndimage.find_objects(ndimage.label(emptied)[0])[-1]
        given, kept = self._energy[:, last].sum(axis=1)
        span = self._span(last.start, last.stop - 1)
        return f", and the record is emptied {span}, where {kept / given:.0%} is left"

    def _span(self, first: int, last: int) -> str:
        edges = self._edges[[first, last + 1]]
        if not self._dt:
            return f"in samples {edges[0] + 1}-{edges[1]}"
        return "at {:.3g}-{:.3g} s".format(*(self._start + edges * self._dt))

    def _by_part(self, by_sample: list[np.ndarray]) -> np.ndarray:
        return np.add.reduceat(by_sample, self._edges[:-1], axis=1)


def coherent_energy(traces: np.ndarray) -> np.ndarray:
    """At each time, the energy that carries on from trace to trace, along any dip.

    Neighbours' analytic signals keep a steady phase between them there. What they share by chance
    is measured with every other pair reversed, and taken off.
    """
    analytic = signal.hilbert(traces)
    pairs = analytic[1:] * analytic[:-1].conj()
    signs = (1 - np.arange(len(pairs), dtype=np.float32) % 2 * 2)[:, None]
    shared, by_chance = (np.abs(ndimage.uniform_filter(x, _WINDOW)) for x in (pairs, pairs * signs))
    return (shared - by_chance).sum(axis=0, dtype=float) / 2


def _signal(noise: Noise, given: np.ndarray, output: np.ndarray) -> list[np.ndarray]:
    """At each time, before and after."""
    if noise == "random":
        return [coherent_energy(x) for x in (given, output)]
    if noise == "moveout":
        return [x.sum(axis=0, dtype=float) ** 2 / len(x) for x in (given, output)]
    # Ground roll fills only a cone, so every place counts alike, however strong it is.
    before, after = (
        ndimage.uniform_filter1d(np.square(x, dtype=float), _WINDOW[1]) for x in (given, output)
    )
    live = before > _SILENT * before.mean(axis=1, keepdims=True)
    return [live.sum(axis=0), (live * (after / before.clip(1e-300)).clip(0, 1)).sum(axis=0)]
