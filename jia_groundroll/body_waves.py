"""What a land shot should keep: reflections and first breaks."""

import numpy as np

from jia_groundroll.recipe import Recipe
from shared.modelling import moveout
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.wavelets import ricker_type_spectrum

_MARGIN = 48  # Samples at each end, for the wavelet's tails.


def draw_body_waves(offsets: np.ndarray, recipe: Recipe, rng: np.random.Generator) -> np.ndarray:
    """(traces, samples), as after a correction for spreading that is only roughly right."""
    end, distance = recipe.samples * recipe.dt, np.abs(offsets)[:, None]
    top, gradient = rng.uniform(1600, 3200), rng.uniform(200, 900)

    t0 = rng.uniform(0.1, end, round(log_uniform((12, 150), rng)))
    velocity = top + gradient * t0
    dips = rng.normal(0, 0.12) + rng.normal(0, rng.uniform(0, 0.1), len(t0))
    # A dipping reflector moves the hyperbola's apex up the dip.
    cross = 2 * t0 * offsets[:, None] / velocity * dips.clip(-0.5, 0.5)
    arrivals = np.sqrt(moveout.hyperbola(t0, offsets, velocity) ** 2 + cross)
    amplitudes = rng.laplace(size=len(t0)) * (arrivals + 0.2) ** -rng.uniform(0, 1)
    amplitudes *= 1 + rng.normal(0, 0.5, len(t0)) * (1 - t0 / arrivals)

    # First breaks: the direct wave, then a refraction, each ringing on in the weathered layer.
    delay, bounces = rng.uniform(0.01, 0.12), np.r_[0, np.sort(rng.exponential(0.08, 9))]
    first = np.minimum(
        distance / (top * rng.uniform(0.5, 0.9)), delay + distance / (top * rng.uniform(1, 1.5))
    )
    amplitudes *= ((arrivals - first) / 0.05).clip(0, 1)
    ringing = rng.normal(size=len(bounces)) * np.exp(-bounces / 0.12)
    ringing = ringing * np.abs(amplitudes).mean() * rng.uniform(1, 6) / np.sqrt(0.3 + first)
    late = first * (1 + bounces * rng.uniform(0, 2)) + bounces + 0.02
    arrivals, amplitudes = np.hstack([arrivals, late]), np.hstack([amplitudes, ringing])

    statics = rng.uniform(0, 0.012) * smooth_noise(len(offsets), rng.uniform(4, 25), rng)
    statics += rng.uniform(0, 0.003) * rng.standard_normal(len(offsets))
    n, peak = recipe.samples + 2 * _MARGIN, log_uniform(recipe.reflection_frequency, rng)
    frequencies = moveout.frequencies(n, recipe.dt)
    wavelet = ricker_type_spectrum(
        frequencies, peak, rng.uniform(1, 2.5), rng.uniform(-np.pi, np.pi)
    )
    wavelet *= (
        np.cos(np.pi / 2 * (frequencies * recipe.dt / 0.15 - 2).clip(0, 1)) ** 2
    )  # Anti-alias.
    wanted = np.tile(_MARGIN + np.arange(recipe.samples, dtype=float), (len(offsets), 1))
    places = (arrivals + statics[:, None]) / recipe.dt + _MARGIN
    return moveout.recorded(places, amplitudes[None], wavelet[None], wanted, n)
