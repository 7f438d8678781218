"""The low band as our network sees it: decimated, and under a gain."""

import numpy as np

from jia_groundroll.ours.recipe import OurRecipe
from jia_groundroll.physics.bands import envelope, split
from shared.classical.filters import low_pass
from shared.signal.resampling import stretched

NORMALISATION = "each trace's low band is divided by its envelope"


def decimated_low_band(record: np.ndarray, recipe: OurRecipe) -> np.ndarray:
    return split(record, recipe.dt, recipe.cutoff)[0][:, :: recipe.decimation]


def restored(decimated: np.ndarray, samples: int, recipe: OurRecipe) -> np.ndarray:
    """A decimated low band on the record's time axis again, with nothing far above the cutoff."""
    full = stretched(decimated, recipe.decimation, samples)
    return low_pass(full, recipe.dt, recipe.cutoff, 1.25 * recipe.cutoff)


def network_input(record: np.ndarray, recipe: OurRecipe) -> tuple[np.ndarray, np.ndarray]:
    """(traces, decimated samples, channels), and the amplitude that it has been divided by.

    The high band's samples between two decimated ones become channels.
    """
    low, high = split(record, recipe.dt, recipe.cutoff)
    channels = low[:, :: recipe.decimation, None]
    amplitude = envelope(channels[..., 0], recipe.gain_window / (recipe.dt * recipe.decimation))
    channels = channels / amplitude[..., None]
    if recipe.high_band:
        high = np.pad(high, ((0, 0), (0, -high.shape[1] % recipe.decimation)))
        # The high band may be far stronger than the low one, so it is compressed.
        high = np.arcsinh(high.reshape(*amplitude.shape, -1) / amplitude[..., None])
        channels = np.concatenate([channels, high], axis=-1)
    return channels, amplitude


def with_polarity(channels: np.ndarray, sign: int, recipe: OurRecipe) -> np.ndarray:
    """The input for the record times `sign`. Any channels after the bands' have no polarity."""
    turned = channels.astype(np.float32)
    turned[..., : recipe.band_channels] *= sign
    return turned
