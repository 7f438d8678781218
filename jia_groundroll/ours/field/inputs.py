"""The two bands, and what their gain hides: how strong a sample is, and how early it comes."""

import numpy as np

from jia_groundroll.ours import bands
from jia_groundroll.ours.recipe import FieldRecipe
from jia_groundroll.physics.bands import envelope
from shared.normalisation import rms

_PARTING = 1200.0  # m/s: most ground roll is slower, and most first arrivals are faster.


def network_input(
    record: np.ndarray, recipe: FieldRecipe, velocities: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """`bands.network_input` with three more channels, and the same amplitude.

    `velocities` are those of `apparent_velocities`. Their channel is zero if they are not known.
    """
    channels, amplitude = bands.network_input(record, recipe)
    loudness = np.log(amplitude / rms(record) + 1e-4) / 3
    whole = envelope(record, 0.2 * recipe.gain_window / recipe.dt)[:, :: recipe.decimation]
    arrived = np.sqrt(np.cumsum(whole, axis=1) / whole.sum(axis=1, keepdims=True))
    pace = 0 * arrived
    if velocities is not None:
        pace = 2 * np.tanh(np.log(velocities[:, :: recipe.decimation] / _PARTING + 1e-3))
    context = np.dstack([loudness, 2 * arrived, pace]) * np.atleast_3d(record.any(1, keepdims=True))
    return np.dstack([channels, context]).astype(np.float32), amplitude


def padded(channels: np.ndarray, recipe: FieldRecipe) -> np.ndarray:
    """With zeros after the last trace and sample, until every level of the U-net divides them."""
    step = 2 ** (len(recipe.levels) - 1)
    return np.pad(channels, [*((0, -n % step) for n in channels.shape[:2]), (0, 0)])
