"""The traces that a run trains, validates and tests on, and the stream of batches."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bao_unet.physics import matching, surveys
from bao_unet.physics.selection import Selection, select_shots
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import PaperRecipe
from shared import datasets, io
from shared._progress import tracked
from shared.normalisation import peak, rms
from shared.runs import Run
from shared.signal.spectra import mean_frequency
from shared.training.streams import SeededStream, epoch_steps

SMAART_DT = 0.008
"""Seconds between the samples of Sigsbee2B and of Pluto."""

_GROUP = 20  # Shots.


class Sources(NamedTuple):
    training: Traces
    validation: Traces
    test: Traces


class Line(NamedTuple):
    """Which shots do what, and a function that gives the traces of any, in the data's own units."""

    selection: Selection
    read: Callable[[Sequence[int]], Traces]

    def sources(self, test: bool) -> Sources:
        selection = self.selection if test else self.selection._replace(test=[])
        traces = self.read(sorted(number for part in selection for number in part))
        return Sources(*map(traces.of_shots, selection))

    def test_groups(self) -> Iterator[Traces]:
        """The test shots, a few at a time: those of a whole line would not fit in memory."""
        test = self.selection.test
        for first in tracked(range(0, len(test), _GROUP), "Scoring groups of shots"):
            yield self.read(test[first : first + _GROUP])


def open_line(run: Run[PaperRecipe]) -> Line:
    """Open the recipe's line. Its shots are modelled only when they are read."""
    recipe = run.recipe
    if recipe.line == "pluto":
        traces = pluto()
        return Line(select_shots(len(traces.inputs), recipe), traces.of_shots)
    selection = select_shots(recipe.shots, recipe)
    if not recipe.matched:
        return Line(selection, partial(surveys.shoot, recipe))
    taps = matching.matching_filter(surveys.shoot(recipe, selection.training), smaart())
    return Line(selection, lambda shots: matching.filtered(surveys.shoot(recipe, shots), taps))


def real_traces(run: Run[PaperRecipe], like: Traces) -> Traces | None:
    """The real zero-offset traces of the same shots, if the run's line is matched to them."""
    if not run.recipe.matched:
        return None
    return matching.zero_offset_pairs(like, smaart())[1]


def load_sources(run: Run[PaperRecipe], test: bool = True) -> Sources:
    """The traces of the recipe's line, in their own units. Without `test`, that part is empty."""
    return open_line(run).sources(test)


def pluto() -> Traces:
    """Load the public pair of Pluto sections. Each trace counts as a shot."""
    paths = (datasets.fetch(f"pluto/{name}_multiples.bin") for name in ("with", "without"))
    return _section(*(datasets.read_raw(path, 1126) for path in paths))


def smaart() -> Traces:
    """Load figure 8's real Sigsbee2B: each shot's zero-offset trace, with multiples and without."""
    paths = (datasets.fetch(f"smaart/Sigsbee2B_ZeroOffset_{name}.sgy") for name in ("fs", "nfs"))
    return _section(*(io.read(path).data for path in paths))


def smaart_shot() -> Traces:
    """Load the real Sigsbee2B shot of figure 7, which is used only for testing."""
    paths = (datasets.fetch(f"smaart/Sigsbee2B_Shot_{name}.sgy") for name in ("fs", "nfs"))
    inputs, labels = (io.read(path).data for path in paths)
    offsets = 22.86 * np.arange(len(inputs))
    return Traces(inputs, labels, np.full(len(inputs), 70), offsets / 2, offsets)


def _section(inputs: np.ndarray, labels: np.ndarray) -> Traces:
    numbers = np.arange(len(inputs))
    return Traces(inputs, labels, numbers, numbers.astype(float), np.zeros(len(inputs)))


def for_network(traces: np.ndarray, scale: float, recipe: PaperRecipe) -> np.ndarray:
    """Normalise (traces, samples) by equation 8, and add zeros until the pooling divides them.

    `scale` is the largest amplitude of the training inputs.
    """
    spare = recipe.fitting(traces.shape[1]) - traces.shape[1]
    return np.pad(traces / np.float32(scale) * recipe.largest_amplitude, ((0, 0), (0, spare)))


class TraceStream(SeededStream):
    """Batches of single traces, drawn at random from all the training shots and any `real` ones."""

    def __init__(
        self,
        traces: Traces,
        scale: float,
        recipe: PaperRecipe,
        seed: int,
        real: Traces | None = None,
    ) -> None:
        self.live = np.flatnonzero(traces.inputs.any(axis=1))
        super().__init__(seed, epoch_steps(recipe, len(self.live)))
        self.traces, self.scale, self.recipe, self.real = traces, scale, recipe, real
        self.chances: np.ndarray | None = None

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        batch, gains = self.draw(self.rng(index))
        inputs, labels = (for_network(x * gains, self.scale, self.recipe) for x in batch.pairs)
        return inputs, labels

    def draw(self, rng: np.random.Generator) -> tuple[Traces, np.ndarray]:
        """One batch in the data's own units, and a gain for each trace as (batch_size, 1)."""
        recipe = self.recipe
        chosen = rng.choice(self.live, recipe.batch_size, p=self.chances)
        gains = (recipe.gain ** rng.uniform(-1, 1, (recipe.batch_size, 1))).astype(np.float32)
        batch = self.traces.rows(chosen)
        if self.real is not None:
            rows = np.flatnonzero(rng.random(recipe.batch_size) < recipe.real_share)
            others = rng.integers(len(self.real.shots), size=len(rows))
            for values, real in zip(batch, self.real, strict=True):
                values[rows] = real[others]
        return batch, gains

    def describe(self, validation: np.ndarray) -> dict[str, Any]:
        """Return what `apply` must know of the training traces. `validation` tells their band."""
        return {
            "normalisation": "the data set is divided by its largest amplitude",
            "largest_amplitude": self.scale,
            "rms": rms(self.traces.inputs[self.live]).item(),
            "dt": self.recipe.dt,
            "mean_frequency": round(mean_frequency(validation, self.recipe.dt), 2),
        }


def batches(run: Run[PaperRecipe]) -> TraceStream:
    """Return the stream that `train.fit` trains on."""
    training = load_sources(run, test=False).training
    scale = peak(training.inputs).item()
    return TraceStream(training, scale, run.recipe, run.seed, real_traces(run, training))
