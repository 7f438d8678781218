"""Training traces, changed in what 20 modelled shots leave uncertain."""

import numpy as np
from scipy import fft

from bao_unet.ours.recipe import OurRecipe
from shared.modelling.acoustic import WATER_VELOCITY
from shared.modelling.moveout import OVERSAMPLING
from shared.signal.resampling import read_at

_NEAR = 2500.0  # m. Traces within it have midpoints all along the gap to the next training shot.


def near_share(offsets: np.ndarray) -> np.ndarray:
    """The chance of each trace. Half of the draws go to the near ones, which a section shows."""
    near = np.abs(offsets) <= max(_NEAR, np.abs(offsets).min())
    return (near / near.sum() + 1 / len(near)) / 2


def varied(
    inputs: np.ndarray,
    labels: np.ndarray,
    offsets: np.ndarray,
    recipe: OurRecipe,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """With another wavelet, floor and water depth; and some near traces moved to zero offset."""
    (count, samples), size = inputs.shape, recipe.variation
    length = fft.next_fast_len(samples + 64, real=True)
    octaves = np.log2((fft.rfftfreq(length, recipe.dt) / recipe.peak_frequency).clip(0.25, 2))

    def colour() -> np.ndarray:
        gain, tilt, phase = size * rng.normal(0, (0.12, 0.15, 0.25), (count, 3)).T[..., None]
        return np.exp(gain + tilt * octaves + 1j * phase).astype(np.complex64)

    spectra = fft.rfft(np.stack([inputs, labels]), length)
    spectra[0] = spectra[1] + (spectra[0] - spectra[1]) * colour()  # The multiples alone.
    fine = OVERSAMPLING * fft.irfft(spectra * colour(), OVERSAMPLING * length)

    moved = (np.abs(offsets) <= _NEAR) * (rng.random(count) < 0.6)
    moveout = moved * offsets / (WATER_VELOCITY * rng.uniform(1, 1.15, count) * recipe.dt)
    stretch = rng.lognormal(0, 0.02 * size, (count, 1))
    times = np.hypot(stretch * np.arange(samples), moveout[:, None])
    # A record that ends too soon goes on backwards, or silence would mark the moved traces.
    times = (samples - 1 - np.abs(samples - 1 - times)).clip(0)
    given, label = (read_at(x, OVERSAMPLING * times).astype(np.float32) for x in fine)
    return given, label
