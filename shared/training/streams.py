"""Batches that depend on nothing but (seed, epoch, index)."""

import copy
import itertools
import math
from collections.abc import Iterator
from typing import Any

import keras
import numpy as np

from shared._backend import backend
from shared.training import _workers


def epoch_steps(recipe: Any, examples: int) -> int:
    """The recipe's `steps_per_epoch` or, if that is none, enough batches to hold the examples."""
    return recipe.steps_per_epoch or math.ceil(examples / recipe.batch_size)


class SeededStream(keras.utils.PyDataset):
    """A `PyDataset` that is the same for any number of workers, and after a resume.

    A subclass's `__getitem__` draws whatever is random from `self.rng(index)`.
    """

    def __init__(self, seed: int, steps: int) -> None:
        super().__init__()
        self.seed, self.steps, self.epoch = seed, steps, 0

    def __len__(self) -> int:
        return self.steps

    def rng(self, index: int) -> np.random.Generator:
        """The random numbers of one batch of this epoch."""
        return np.random.default_rng((self.seed, self.epoch, index))

    def from_epoch(self, epoch: int, step: int = 0, workers: int | None = None) -> Any:
        """Every batch from there on, made ahead. Give `fit` this and `steps_per_epoch`.

        By default there are as many `workers` as cores if a GPU trains, and otherwise one.
        """
        count, first = workers or _workers.usual_count(), epoch * self.steps + step

        def batches() -> Iterator[Any]:
            try:
                yield from _workers.in_order(self._batch, itertools.count(first), count)
            except Exception as error:
                self._failure = error
                raise

        def shapes() -> list[list[int | None]]:
            both = zip(self[0], self[1], strict=True)
            sizes = (zip(a.shape[1:], b.shape[1:], strict=True) for a, b in both)
            return [[None, *(n if n == m else None for n, m in pairs)] for pairs in sizes]

        return backend.dataset(batches, shapes)

    def _batch(self, number: int) -> Any:
        stream = copy.copy(self)
        stream.epoch, index = divmod(number, self.steps)
        return stream[index]
