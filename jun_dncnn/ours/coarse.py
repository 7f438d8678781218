"""A second pass for a signal of low frequency, of which the network sees too few periods."""

import numpy as np

from jun_dncnn.methods import Method
from shared.signal.resampling import stretched
from shared.signal.spectra import mean_frequency

_BEST_KNOWN = 0.11  # Cycles a sample: the middle of the band that it trains on.
_FACTORS = 0.05, 0.65  # Closer to 1, a second pass adds nothing.
_TRIAL_TRACES, _FEWEST_SAMPLES = 96, 48
_LOWEST_KNOWN = 0.035  # Below this band, the first pass may take signal for swell.
_LEAST_REMOVED = 0.95  # Of the first pass's amplitude.


def coarse_factor(clean: Method, section: np.ndarray) -> float:
    """How many samples the second pass sees for each of the section's; 1 if it needs none.

    The band is that of a cleaned part, since noise would pass for a higher one. A second pass that
    removes less than the first is left out: resampled, recorded noise can look like signal.
    """
    strongest = np.square(section, dtype=float).sum(axis=1).argmax()
    part = section[max(strongest - _TRIAL_TRACES // 2, 0) :][:_TRIAL_TRACES]
    band = mean_frequency(signal := clean(part), dt=1)
    factor = round(max(band / _BEST_KNOWN, _FACTORS[0], _FEWEST_SAMPLES / section.shape[1]), 2)
    if not factor < _FACTORS[1]:
        return 1
    if band > _LOWEST_KNOWN:
        coarse = stretched(part, factor)
        if np.std(coarse - clean(coarse)) < _LEAST_REMOVED * np.std(
            stretched(part - signal, factor)
        ):
            return 1
    return factor


def in_two_passes(clean: Method, factor: float, noisy: np.ndarray) -> np.ndarray:
    """The second pass gives the band that it sees, and the first all above it."""
    first = clean(noisy)
    if factor == 1:
        return first
    better = clean(stretched(noisy, factor)) - stretched(first, factor)
    return first + stretched(better, 1 / factor, noisy.shape[1])
