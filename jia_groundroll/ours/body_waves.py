"""What a land shot should keep: reflections and first breaks.

A network takes for ground roll whatever it has not seen in a label. So these range from a few
clean hyperbolas to the dense, broken and ringing records of the field.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from jia_groundroll.ours.recipe import OurRecipe
from shared.classical.nmo import hyperbola
from shared.modelling import moveout
from shared.modelling.draws import log_uniform, smooth_noise
from shared.modelling.wavelets import ricker_type_spectrum

_MARGIN = 48  # Samples at each end, for the wavelet's tails.


class Events(NamedTuple):
    """Both are (traces, events)."""

    times: np.ndarray
    amplitudes: np.ndarray


def draw_body_waves(
    offsets: np.ndarray,
    recipe: OurRecipe,
    rng: np.random.Generator,
    aside: float = 0,
    top: float | None = None,
) -> np.ndarray:
    """(traces, samples), as after a correction for spreading that is only roughly right.

    The source lies `aside` metres off the line. `top` is the first beds' velocity.
    """
    top = top or rng.uniform(1600, 4000)
    reflections = _reflections(offsets, aside, top, recipe.samples * recipe.dt, rng)
    breaks = _first_breaks(np.hypot(offsets, aside), top, rng)
    after = ((reflections.times - breaks.times[:, :1]) / 0.05).clip(0, 1)
    strength = np.abs(reflections.amplitudes).mean() * log_uniform((1, 12), rng)
    times = np.hstack([reflections.times, breaks.times])
    amplitudes = np.hstack([reflections.amplitudes * after, breaks.amplitudes * strength])

    roughness = rng.random() ** 0.7  # Scattering makes each event come and go, and waver.
    amplitudes *= 1 - roughness + roughness * _along_events(times.shape, rng)
    times += roughness * 0.005 * _along_events(times.shape, rng)
    statics = rng.uniform(0, 0.014) * smooth_noise(len(offsets), rng.uniform(3, 25), rng)
    statics += rng.uniform(0, 0.004) * rng.standard_normal(len(offsets))
    return recorded(Events(times + statics[:, None], amplitudes), recipe, rng)


def _reflections(
    offsets: np.ndarray, aside: float, top: float, end: float, rng: np.random.Generator
) -> Events:
    t0 = rng.uniform(0.1, end, round(log_uniform((20, 600), rng)))
    velocity = top + rng.uniform(200, 900) * t0
    dips = rng.normal(0, 0.12) + rng.normal(0, rng.uniform(0, 0.3), len(t0))
    # A dipping reflector moves the hyperbola's apex up the dip.
    cross = 2 * t0 * offsets[:, None] / velocity * dips.clip(-0.6, 0.6)
    times = np.sqrt(hyperbola(t0, np.hypot(offsets, aside), velocity) ** 2 + cross)
    amplitudes = rng.laplace(size=len(t0)) * (times + 0.2) ** -rng.uniform(0, 1)
    return Events(times, amplitudes * (1 + rng.normal(0, 0.5, len(t0)) * (1 - t0 / times)))


def _first_breaks(offsets: np.ndarray, top: float, rng: np.random.Generator) -> Events:
    """The direct wave, then a refraction, each ringing on in the weathered layer."""
    distance, lasting = np.abs(offsets)[:, None], log_uniform((0.05, 0.4), rng)
    refracted = rng.uniform(0.01, 0.12) + distance / (top * rng.uniform(1, 1.5))
    first = np.minimum(distance / (top * rng.uniform(0.5, 0.9)), refracted)
    bounces = np.r_[0, rng.exponential(lasting, round(100 * lasting))]
    slower = 1 + (bounces * rng.uniform(0, 2)).clip(0, 0.6)
    amplitudes = rng.normal(size=len(bounces)) * np.exp(-bounces / (1.5 * lasting))
    return Events(first * slower + bounces + 0.02, amplitudes / np.sqrt(0.3 + first))


def _along_events(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Noise of unit variance that is smooth from trace to trace, and each event's own."""
    noise = ndimage.gaussian_filter1d(rng.standard_normal(shape), log_uniform((2, 10), rng), axis=0)
    return noise / noise.std()


def recorded(events: Events, recipe: OurRecipe, rng: np.random.Generator) -> np.ndarray:
    """Absorption turns the first wavelet into a second, of lower frequency, as time goes on."""
    n, peak = recipe.samples + 2 * _MARGIN, log_uniform(recipe.reflection_frequency, rng)
    frequencies = moveout.frequencies(n, recipe.dt)
    shape = log_uniform((1, 4), rng), rng.uniform(-np.pi, np.pi)
    wavelets = np.array(
        [ricker_type_spectrum(frequencies, peak * x, *shape) for x in (1, rng.uniform(0.6, 1))]
    )
    anti_alias = np.cos(np.pi / 2 * (frequencies * recipe.dt / 0.15 - 2).clip(0, 1)) ** 2
    fresh = np.exp(-events.times / rng.uniform(0.3, 2)).clip(0, 1)
    wanted = np.tile(_MARGIN + np.arange(recipe.samples, dtype=float), (len(fresh), 1))
    amplitudes = events.amplitudes * np.array([fresh, 1 - fresh])
    places = events.times / recipe.dt + _MARGIN
    return moveout.recorded(places, amplitudes, wavelets * anti_alias, wanted, n)
