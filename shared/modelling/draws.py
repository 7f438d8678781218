"""Random numbers for generators of synthetic data."""

import numpy as np


def smooth_noise(length: int, spacing: float, rng: np.random.Generator) -> np.ndarray:
    """A curve through standard normal values that are `spacing` samples apart."""
    position = np.arange(length) / spacing + rng.random()
    knots, below = rng.standard_normal(int(position[-1]) + 2), position.astype(int)
    ease = np.sin((position - below) * np.pi / 2) ** 2
    return knots[below] * (1 - ease) + knots[below + 1] * ease


def log_uniform(bounds: tuple[float, float], rng: np.random.Generator) -> float:
    """A number whose logarithm is uniform, so that each octave is as likely as the next."""
    return float(np.exp(rng.uniform(*np.log(bounds))))
