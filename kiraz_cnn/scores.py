"""How much of the first sea-floor multiple is left, which correlation does not show."""

import numpy as np

from kiraz_cnn.physics import earth
from kiraz_cnn.recipe import PaperRecipe
from shared import metrics


def multiple_window(recipe: PaperRecipe) -> np.ndarray:
    """(receivers, samples) mask: within one period of the first sea-floor multiple's time."""
    arrival = earth.sea_floor_times(recipe, bounces=2)[:, None]
    times = recipe.times
    return np.abs(times - arrival) <= 1 / recipe.peak_frequency


def multiple_attenuation_db(
    label: np.ndarray, estimate: np.ndarray, baseline: np.ndarray, window: np.ndarray
) -> float:
    """The baseline's squared error over the estimate's, inside the window."""
    left, reference = (metrics.mse(label[window], x[window]) for x in (estimate, baseline))
    return metrics.decibels(reference, left)
