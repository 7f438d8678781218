"""Pairs of traces: with the free surface (the input) and without it (the label)."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from typing import Literal

import numpy as np

from kiraz_cnn.physics import augment, earth
from kiraz_cnn.recipe import PaperRecipe
from shared.errors import UserError
from shared.io.pairs import Pairs
from shared.modelling.acoustic import Acquisition, Medium
from shared.modelling.shots import Shot, model_shots
from shared.modelling.wavelets import ricker
from shared.normalisation import rms
from shared.runs import Run
from shared.training.streams import SeededStream, epoch_steps

Part = Literal["training", "validation", "held_out"]
PARTS: tuple[Part, ...] = "training", "validation", "held_out"
Sources = Callable[[Part], Pairs]
"""Gives one part of the data as (traces, samples). A part is made only when it is asked for."""

_TOO_FEW = "too few sub_models to split three ways; use 5 or more"


def acquisition(recipe: PaperRecipe) -> Acquisition:
    """One source and a line of receivers, the same over every sub-model."""
    x = np.arange(recipe.receivers) * recipe.receiver_spacing
    receivers = np.column_stack([x, np.full_like(x, recipe.receiver_depth)])
    wavelet = ricker(recipe.peak_frequency, recipe.dt)
    return Acquisition(recipe.source, receivers, wavelet, recipe.dt, recipe.samples, recipe.start)


def model_pairs(media: Sequence[Medium], recipe: PaperRecipe) -> Pairs:
    """Shoot each sub-model twice. The label has no free surface, so it has no ghosts either.

    Returns
    -------
    Inputs and labels as (shots x receivers, samples), in the order of `media`.
    """
    survey = acquisition(recipe)
    gathers = model_shots(
        [
            Shot(medium, survey, free_surface, remove_direct=True)
            for free_surface in (True, False)
            for medium in media
        ]
    )
    return Pairs(np.concatenate(gathers[: len(media)]), np.concatenate(gathers[len(media) :]))


def load_sources(run: Run[PaperRecipe]) -> Sources:
    return cache(partial(load_part, run))


def load_part(run: Run[PaperRecipe], part: Part) -> Pairs:
    """Model one share of the 60/20/20 split of "Network architecture", as (traces, samples)."""
    recipe = run.recipe
    by_trace = recipe.split_by == "trace"
    media = sum(earth.training_media(recipe), []) if by_trace else split_media(recipe)[part]
    ends = [media]
    if part == "training" and recipe.both_ends:
        ends.append([Medium(m.velocity[::-1], m.density[::-1], m.spacing) for m in media])
    shots = (model_pairs(end, recipe) for end in ends)
    shares = (_traces_of(part, pairs, recipe) if by_trace else pairs for pairs in shots)
    return Pairs(*map(np.concatenate, zip(*shares, strict=True)))


def _traces_of(part: Part, shots: Pairs, recipe: PaperRecipe) -> Pairs:
    """A random share of the traces of all the shots. Each receiver gives equally many.

    Every sub-model then trains, so the held-out traces are no blind test: their neighbours, which
    are nearly equal to them, are among the training traces.
    """
    numbers = np.arange(len(shots.inputs)).reshape(-1, recipe.receivers)
    dealt = np.random.default_rng(recipe.geology_seed).permuted(numbers, axis=0)
    chosen = dealt[share_of(len(dealt), recipe, part)].ravel()
    if not len(chosen):
        raise UserError(_TOO_FEW)
    return Pairs(shots.inputs[chosen], shots.labels[chosen])


@lru_cache(maxsize=1)
def split_media(recipe: PaperRecipe) -> dict[Part, list[Medium]]:
    """Deal whole sub-models out to the parts, each of which gets its share of every model."""
    groups = earth.training_media(recipe)
    parts = {
        part: [medium for group in groups for medium in group[share_of(len(group), recipe, part)]]
        for part in PARTS
    }
    if not all(parts.values()):
        raise UserError(_TOO_FEW)
    return parts


def share_of(count: int, recipe: PaperRecipe, part: Part) -> slice:
    """Which of so many things belong to one part of the recipe's split."""
    edges = [round(count * fraction) for fraction in np.cumsum([0, *recipe.split])]
    return slice(edges[PARTS.index(part)], edges[PARTS.index(part) + 1])


def normalised(pairs: Pairs) -> Pairs:
    """Divide both traces by the input's RMS: the one scale that is also known when applying."""
    scale = rms(pairs.inputs, axis=1)
    return Pairs(pairs.inputs / scale, pairs.labels / scale)


class TraceStream(SeededStream):
    """Normalised batches of traces, drawn at random from all the training shots."""

    def __init__(self, pairs: Pairs, recipe: PaperRecipe, seed: int) -> None:
        super().__init__(seed, epoch_steps(recipe, len(pairs.inputs)))
        self.pairs, self.recipe = pairs, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        inputs, labels = normalised(self.draw(self.rng(index)))
        return inputs, labels

    def draw(self, rng: np.random.Generator) -> Pairs:
        """One batch as (batch_size, samples), at the amplitudes with which it was modelled."""
        chosen = rng.integers(len(self.pairs.inputs), size=self.recipe.batch_size)
        batch = augment.blended(self.pairs, chosen, self.recipe, rng)
        if self.recipe.extra_reflector:
            batch = augment.with_extra_reflector(batch, self.pairs, chosen, self.recipe, rng)
        return batch


def batches(run: Run[PaperRecipe]) -> TraceStream:
    """Return the stream that `train.fit` trains on."""
    return TraceStream(load_sources(run)("training"), run.recipe, run.seed)
