"""The traces that a run trains, validates and tests on, and the stream of batches."""

from typing import NamedTuple

import numpy as np

from bao_unet import surveys
from bao_unet._own_data import labelled_traces
from bao_unet.recipe import Recipe
from bao_unet.selection import select_shots
from bao_unet.surveys import Traces
from shared import datasets
from shared.runs import Run
from shared.streams import SeededStream, epoch_steps

PLUTO_DT = 0.008


class Sources(NamedTuple):
    training: Traces
    validation: Traces
    test: Traces


def load_sources(run: Run[Recipe]) -> Sources:
    """In the data's own units."""
    recipe = run.recipe
    if run.files:
        traces, selection = labelled_traces(run)
    elif recipe.line == "pluto":
        traces = pluto()
        selection = select_shots(len(traces.inputs), recipe)
    else:
        selection = select_shots(recipe.shots, recipe)
        traces = surveys.shoot(recipe, sorted(number for part in selection for number in part))
    return Sources(*map(traces.of_shots, selection))


def pluto() -> Traces:
    """The public pair of sections. Each trace counts as a shot."""
    paths = (datasets.fetch(f"pluto/{name}_multiples.bin") for name in ("with", "without"))
    inputs, labels = (datasets.read_raw(path, 1126) for path in paths)
    numbers = np.arange(len(inputs))
    return Traces(inputs, labels, numbers, numbers.astype(float), np.zeros(len(inputs)))


def for_network(traces: np.ndarray, scale: float, recipe: Recipe) -> np.ndarray:
    """Equation 8, where `scale` is the data set's largest amplitude; and zeros to suit pooling."""
    spare = recipe.fitting(traces.shape[1]) - traces.shape[1]
    return np.pad(traces / np.float32(scale) * recipe.largest_amplitude, ((0, 0), (0, spare)))


class TraceStream(SeededStream):
    """Batches of single traces, drawn at random from all the training shots."""

    def __init__(self, traces: Traces, scale: float, recipe: Recipe, seed: int) -> None:
        self.live = np.flatnonzero(traces.inputs.any(axis=1))
        super().__init__(seed, epoch_steps(recipe, len(self.live)))
        self.traces, self.scale, self.recipe = traces, scale, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        rng, recipe = self.rng(index), self.recipe
        chosen = rng.choice(self.live, recipe.batch_size)
        gains = (recipe.gain ** rng.uniform(-1, 1, (recipe.batch_size, 1))).astype(np.float32)
        inputs, labels = (
            for_network(x[chosen] * gains, self.scale, recipe) for x in self.traces[:2]
        )
        return inputs, labels
