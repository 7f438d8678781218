"""Windows of Sigsbee in which the salt's primary crosses the first multiple, as in figure 16.

They are chosen by travel times alone, so no score has a say in them.
"""

import itertools
from dataclasses import replace

import numpy as np

from kiraz_cnn.physics import earth
from kiraz_cnn.recipe import PaperRecipe
from shared.modelling.acoustic import Medium
from shared.modelling.velocity import load_velocity

_SALT = 4000.0  # m/s. Sigsbee's sediments are slower at these depths.
_CROSSING = 1500.0  # The paper's offset, in metres.
_COARSE = 16.0  # Metres of the cells in which the windows are searched.
_STEP, _TOPS = 400.0, np.arange(1500.0, 4500.0, 50.0)


def salt_times(medium: Medium, recipe: PaperRecipe) -> np.ndarray:
    """Return when each receiver hears the top of the salt (s), or infinity if there is none.

    Each leg is the hyperbola of the rock above its point on the salt, and Fermat picks the point.
    """
    is_salt = medium.velocity > _SALT
    above, has_salt = is_salt.cumsum(axis=1) == 0, is_salt.any(axis=1)
    down = (above * medium.spacing / medium.velocity).sum(axis=1)[has_salt]
    squared = (above * medium.spacing * medium.velocity).sum(axis=1)[has_salt] / down
    points = np.flatnonzero(has_salt) * medium.spacing
    receivers = np.arange(recipe.receivers)[:, None] * recipe.receiver_spacing
    legs = (np.sqrt(down**2 + (x - points) ** 2 / squared) for x in (recipe.source[0], receivers))
    return np.min(np.add(*legs), axis=1, initial=np.inf)


def overlap(medium: Medium, recipe: PaperRecipe) -> np.ndarray:
    """Mask (receivers, samples) where the two events lie within half a period of each other."""
    multiple, period = earth.sea_floor_times(recipe, bounces=2), 1 / recipe.peak_frequency
    is_close = np.abs(salt_times(medium, recipe) - multiple) < period / 2
    return is_close[:, None] & (np.abs(recipe.times - multiple[:, None]) <= period)


def crossing_media(recipe: PaperRecipe, count: int = 10) -> list[Medium]:
    """Of the places where the events cross near the paper's offset, take some evenly.

    A window may be shot from either end.
    """
    model, multiple = load_velocity(recipe.test_model), earth.sea_floor_times(recipe, bounces=2)
    width, depth = recipe.model_size, recipe.model_size - recipe.water_depth
    across, down = (int(length / _COARSE) for length in model.extent)
    whole = model.window((0, 0), (across, down), _COARSE)
    coarse, corners = replace(recipe, grid_spacing=_COARSE), []
    for way, x in itertools.product((1, -1), np.arange(0, model.extent[0] - width, _STEP)):
        misses = {}
        for z in _TOPS:
            rock = whole[round(x / _COARSE) :, round(z / _COARSE) :]
            rock = rock[: round(width / _COARSE), : round(depth / _COARSE)][::way]
            is_salt = rock > _SALT
            # The salt lies under the whole of the spread's first half, and nowhere at the floor.
            if is_salt[: len(rock) // 2].any(axis=1).all() and not is_salt[:, :10].any():
                lag = salt_times(earth.under_water(rock, coarse), coarse) - multiple
                if lag[0] > 0 > lag[-1]:
                    misses[z] = abs(np.argmax(lag < 0) * recipe.receiver_spacing - _CROSSING)
        if misses and min(misses.values()) < _CROSSING / 5:
            corners.append(((x, min(misses, key=misses.__getitem__)), way))
    chosen = np.unique(np.linspace(0, len(corners) - 1, count).round().astype(int))
    shape = round(width / recipe.grid_spacing), round(depth / recipe.grid_spacing)
    taken = (corners[i] for i in chosen)
    rocks = (model.window(corner, shape, recipe.grid_spacing)[::way] for corner, way in taken)
    return [earth.under_water(rock, recipe) for rock in rocks]
