"""The paper's four metrics, which it does not define, and how well amplitudes are preserved."""

from collections.abc import Sequence
from typing import SupportsFloat

import numpy as np

from durall_unet.physics.gather import Gather, Primaries
from shared import metrics
from shared.signal.resampling import read_at


def gather_scores(gathers: Sequence[Gather], estimates: np.ndarray) -> dict[str, float]:
    """`mse` and `snr` pool all samples, so that gathers with no multiples can count too."""
    labels = np.array([gather.label for gather in gathers])
    pairs = list(zip(labels, estimates, strict=True))
    scores: dict[str, SupportsFloat] = {
        "mse": metrics.mse(labels, estimates),
        "snr": metrics.snr(labels, estimates),
        "ssim": np.mean([metrics.ssim(a, b, 2 * np.abs(a).max() or 1) for a, b in pairs]),
        "peak_correlation": np.mean([metrics.peak_correlation(a, b) for a, b in pairs]),
    }
    if clean := [i for i, gather in enumerate(gathers) if np.array_equal(*gather[:2])]:
        scores["damage"] = np.sqrt(metrics.mse(labels[clean], estimates[clean]))
    fits = [
        [avo_fit(x, gather.strongest, gather.label != 0) for x in (gather.label, estimate)]
        for gather, estimate in zip(gathers, estimates, strict=True)
        if gather.strongest
    ]
    if any(len(true) for true, _ in fits):
        true, found = np.concatenate(fits, axis=1)
        errors = np.abs(found - true).mean(axis=0) / np.abs(true).mean(axis=0)
        scores["intercept_error"], scores["gradient_error"] = errors
    return {name: float(value) for name, value in scores.items()}


def avo_fit(gather: np.ndarray, primaries: Primaries, live: np.ndarray) -> np.ndarray:
    """(events, 2): A and B of A + B sin^2, along each primary that is live on half the traces."""
    inside = (primaries.samples >= 0) & (primaries.samples <= gather.shape[1] - 1)
    usable = inside & (read_at(live.astype(np.float32), primaries.samples) == 1)
    events = zip(read_at(gather, primaries.samples).T, primaries.sines.T, usable.T, strict=True)
    fits = [np.polyfit(s[ok] ** 2, a[ok], 1)[::-1] for a, s, ok in events if ok.mean() >= 0.5]
    return np.reshape(fits, (-1, 2))
