"""Batches that depend on nothing but (seed, epoch, index)."""

import math
from typing import Any, NamedTuple

import keras
import numpy as np


class Pairs(NamedTuple):
    """Inputs, and the labels that a network should make of them, along the first axis."""

    inputs: np.ndarray
    labels: np.ndarray

    def thinned(self, most: int) -> "Pairs":
        """At most so many pairs, evenly spread."""
        count = len(self.inputs)
        chosen = np.linspace(0, count - 1, min(most, count)).round().astype(int)
        return Pairs(self.inputs[chosen], self.labels[chosen])


def epoch_steps(recipe: Any, examples: int) -> int:
    """The recipe's `steps_per_epoch` or, if that is none, enough batches to hold the examples."""
    return recipe.steps_per_epoch or math.ceil(examples / recipe.batch_size)


class SeededStream(keras.utils.PyDataset):
    """A `PyDataset` that is the same for any number of workers, and after a resume.

    A subclass's `__getitem__` draws whatever is random from `self.rng(index)`.
    `shared.training.Checkpoint` keeps `epoch` up to date.
    """

    def __init__(self, seed: int, steps: int) -> None:
        super().__init__()
        self.seed, self.steps, self.epoch = seed, steps, 0

    def __len__(self) -> int:
        return self.steps

    def rng(self, index: int) -> np.random.Generator:
        """The random numbers of one batch of this epoch."""
        return np.random.default_rng((self.seed, self.epoch, index))
