"""The U-net as a function from a record to a cleaned one."""

import itertools
from functools import partial

import numpy as np

from jia_groundroll.methods import Method
from jia_groundroll.ours import bands, methods
from jia_groundroll.ours.field import inputs
from jia_groundroll.ours.recipe import FieldRecipe
from shared.apply.network import predictor
from shared.runs import Run
from shared.signal.tiling import in_tiles

_TILE, _REACH = 768, 96


def network(
    run: Run[FieldRecipe], record: np.ndarray, spacing: float, velocities: np.ndarray | None = None
) -> np.ndarray:
    """The high band plus the network's reflections. It needs no spacing, and no `velocities`."""
    recipe, predict = run.recipe, predictor(run)
    channels, amplitude = inputs.network_input(record, recipe, velocities)

    def reflections(tile: np.ndarray) -> np.ndarray:
        """The mean over both polarities and both orders of the traces."""
        (traces, samples, _), total = tile.shape, np.zeros_like(tile[..., 0])
        for across, sign in itertools.product((1, -1), repeat=2):
            seen = inputs.padded(bands.with_polarity(tile[::across], sign, recipe), recipe)
            total += sign * predict(seen[None])[0, :traces, :samples, 1][::across]
        return total / 4

    roll = channels[..., 0] - in_tiles(reflections, channels, _TILE, _REACH)
    return record - bands.restored(roll * amplitude, record.shape[1], recipe)


def load_method(run: Run[FieldRecipe], name: str) -> Method:
    """The run's "network", or one of the baselines of `synthetic`."""
    return partial(network, run) if name == "network" else methods.load_method(run, name)
