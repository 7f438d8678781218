"""The wavefield inside a model, for pictures."""

from dataclasses import replace

import numpy as np

from shared.modelling.acoustic import Acquisition, Medium, simulate


def snapshots(medium: Medium, acquisition: Acquisition, *, free_surface: bool) -> np.ndarray:
    """The pressure in the middle of every cell at each time of the record: (samples, nx, nz).

    A receiver in every cell takes the place of the acquisition's, so keep the model small.
    """
    cells = np.indices(medium.velocity.shape).reshape(2, -1).T
    everywhere = replace(acquisition, receivers=(cells + 0.5) * medium.spacing)
    record = simulate(medium, everywhere, free_surface=free_surface)
    return record.T.reshape(-1, *medium.velocity.shape)
