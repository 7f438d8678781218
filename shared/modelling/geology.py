"""Random but plausible geology, so that training needs no download."""

import numpy as np
from scipy import ndimage

SALT_VELOCITY = 4500.0  # m/s


def sediments(shape: tuple[int, int], spacing: float, rng: np.random.Generator) -> np.ndarray:
    """Folded and faulted beds that get faster with depth.

    Parameters
    ----------
    shape
        (nx, nz) cells, from the sea floor down.
    spacing
        Cell size, m. The same seed gives the same geology on any grid of the same extent.

    Returns
    -------
    Velocity in m/s, float32.
    """
    x, z = _cell_centres(shape, spacing)
    width, depth = shape[0] * spacing, shape[1] * spacing

    # `age` is the depth at which each cell's bed was laid down. Faults are undone first,
    # then folds; both grow downwards, as they do in a basin that fills while it deforms.
    age = z + 0 * x
    for _ in range(rng.integers(0, 4)):
        lean = rng.choice((-1, 1)) / np.tan(np.radians(rng.uniform(50, 80)))
        beyond = (x - rng.uniform(0, width) - lean * (z - depth / 2)) * np.sign(lean)
        hanging_wall = np.clip(0.5 + beyond / spacing, 0, 1)
        age = age - rng.uniform(20, 150) * hanging_wall * np.minimum(z / 600, 1)
    relief = rng.uniform(10, 160) * _undulation(x, rng, 1500, 8000)
    age = age + (relief + rng.normal(0, 0.08) * (x - width / 2)) * (0.25 + z / 1500)

    bases = np.cumsum(rng.uniform(15, 150) * rng.gamma(2, 0.5, 2000) + 5) - 3000
    contrast = rng.uniform(0.01, 0.07) * rng.standard_normal(len(bases)).clip(-2.5, 2.5)
    # Averaged over each cell's height, so that a dipping bed is no staircase.
    within = np.linspace(-0.4, 0.4, 5) * spacing
    beds = np.mean([contrast[np.searchsorted(bases[:-1], age + dz)] for dz in within], axis=0)

    trend = 1500 + rng.exponential(120) + rng.uniform(0.25, 0.9) * (z + age.clip(0)) / 2
    return np.clip(trend * (1 + beds), 1450, 5500).astype(np.float32)


def add_salt(velocity: np.ndarray, spacing: float, rng: np.random.Generator) -> np.ndarray:
    """A copy of `velocity` with one salt body: a rugose sheet that may swell and pinch out."""
    x, z = _cell_centres(velocity.shape, spacing)
    width, depth = np.array(velocity.shape) * spacing
    top = (
        rng.uniform(0.15, 0.9) * depth
        + rng.uniform(30, 400) * _undulation(x, rng, 1800, 7000)
        + rng.uniform(0, 25) * _undulation(x, rng, 200, 800)
    ).clip(0.03 * depth)
    distance = (x - rng.uniform(0, 1) * width) / (rng.uniform(0.35, 1.5) * width)
    thickness = rng.uniform(300, 1800) * np.sqrt((1 - distance**2).clip(0))
    top = top + 0.3 * (thickness.max() - thickness)
    salt = ndimage.gaussian_filter(((z > top) & (z < top + thickness)).astype(float), 0.6)
    return (1 / (salt / SALT_VELOCITY + (1 - salt) / velocity)).astype(np.float32)


def _cell_centres(shape: tuple[int, ...], spacing: float) -> tuple[np.ndarray, np.ndarray]:
    return (np.arange(shape[0])[:, None] + 0.5) * spacing, (np.arange(shape[1]) + 0.5) * spacing


def _undulation(
    x: np.ndarray, rng: np.random.Generator, shortest: float, longest: float
) -> np.ndarray:
    """A smooth random curve of unit variance, with wavelengths in the given range (m)."""
    wavelengths, phases = rng.uniform(shortest, longest, 4), rng.uniform(0, 2 * np.pi, 4)
    return np.sin(2 * np.pi * x / wavelengths + phases).sum(axis=1, keepdims=True) / np.sqrt(2)
