"""Patches of ground truth mixed with noise (section 2.4 and figure 8)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import ndimage

from jun_dncnn.physics import ground_truth
from jun_dncnn.physics.noise import recorded_noise, synthetic_noise, whole_noise
from jun_dncnn.recipe import PaperRecipe
from shared.errors import UserError
from shared.io.pairs import Pairs, split_three_ways
from shared.normalisation import rms
from shared.runs import Run
from shared.signal.spectra import mean_frequency
from shared.signal.splines import affine_patch
from shared.training.streams import SeededStream

_VALIDATE_EVERY = 8


class PatchSource(Protocol):
    """Anything that patches can be drawn from."""

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        """A noisy patch and its label."""


class Sources(NamedTuple):
    """Patches for three uses, which share no ground truth or noise. `dt` (s) may be unknown."""

    training: PatchSource
    validation: PatchSource
    test: PatchSource
    dt: float | None


def load_sources(run: Run[PaperRecipe]) -> Sources:
    """Load what a run trains, validates and tests on."""
    return with_noise(run.recipe, three_noises(run.recipe))


def three_noises(recipe: PaperRecipe) -> list[np.ndarray]:
    """Sections of noise, as (traces, samples), for training, validation and test."""
    if recipe.noise_files:
        return whole_noise(recipe.noise_files)
    if not recipe.built_in:
        return recorded_noise()
    shape, rng = (4 * recipe.tile_size, recipe.tile_size), np.random.default_rng(recipe.data_seed)
    return split_traces(synthetic_noise(shape, rng), recipe)


def levelled(noises: list[np.ndarray], recipe: PaperRecipe) -> list[np.ndarray]:
    """Scale each section of noise to the recipe's RMS. The authors' grows along its traces."""
    return [x * (recipe.noise_rms / rms(x)) for x in noises] if recipe.noise_rms else noises


def with_noise(recipe: PaperRecipe, noises: list[np.ndarray], dt: float | None = None) -> Sources:
    """The recipe's ground truth, mixed with these three sections of noise."""
    mixed = zip(_tiles(recipe), levelled(noises, recipe), strict=True)
    training, validation, test = (Mixture(tiles, section, recipe) for tiles, section in mixed)
    return Sources(training, validation, test, dt)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Tiles of ground truth and a section of noise."""

    tiles: Sequence[np.ndarray]
    noise: np.ndarray
    recipe: PaperRecipe

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        """Equation 3: T = r1 G + r2 N. The label is the signal as it is in T, r1 G."""
        recipe, tile = self.recipe, int(rng.integers(len(self.tiles)))
        noise = crop(self.noise, recipe.patch_size, rng)
        if augment:
            truth = flipped(_zoomed_and_rotated(self._splines[tile], recipe, rng), recipe, rng)
            if recipe.quarter_turns:
                truth = np.rot90(truth, int(rng.integers(4)))
            if recipe.mix_noise:
                noise = _mixed(noise, crop(self.noise, recipe.patch_size, rng), rng)
            noise = flipped(noise, recipe, rng)  # It is never turned: that would change its band.
        else:
            truth = crop(self.tiles[tile], recipe.patch_size, rng)
        r1 = rng.uniform(*recipe.signal_share)
        return r1 * truth + (1 - r1) * noise, r1 * truth

    @cached_property
    def _splines(self) -> list[np.ndarray]:
        return [ndimage.spline_filter(tile, output=np.float32) for tile in self.tiles]


def crop(section: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """Cut a square from a random place in the last two axes."""
    i, j = (rng.integers(length - size + 1) for length in section.shape[-2:])
    return section[..., i : i + size, j : j + size]


def flipped(patch: np.ndarray, recipe: PaperRecipe, rng: np.random.Generator) -> np.ndarray:
    """Reverse a patch at random in trace order, time and polarity."""
    across, down, sign = (2 * rng.integers(2, size=3) - 1).tolist() if recipe.flip else (1, 1, 1)
    return sign * patch[..., ::across, ::down]


def _mixed(first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """New noise with the spectrum that two patches share, and the strength of the first."""
    angle = rng.uniform(0, 2 * math.pi)
    both = math.cos(angle) * first + math.sin(angle) * second
    return both * (rms(first) / rms(both))


def _zoomed_and_rotated(
    spline: np.ndarray, recipe: PaperRecipe, rng: np.random.Generator
) -> np.ndarray:
    angle = math.radians(rng.uniform(-recipe.rotation, recipe.rotation))
    zoom, half = recipe.zooms[rng.integers(len(recipe.zooms))], (recipe.patch_size - 1) / 2
    cos, sin = math.cos(angle) / zoom, math.sin(angle) / zoom
    margins = ((min((abs(cos) + abs(sin)) * half, (n - 1) / 2), n) for n in spline.shape)
    x, y = (rng.uniform(margin, length - 1 - margin) for margin, length in margins)
    first = x - (cos - sin) * half, y - (sin + cos) * half
    return affine_patch(spline, ((cos, -sin), (sin, cos)), first, recipe.patch_size)


def fixed_patches(source: PatchSource, count: int, recipe: PaperRecipe) -> Pairs:
    """Patches for validation or test: never augmented, and the same for every training seed."""
    rng = np.random.default_rng(recipe.data_seed)
    patches = np.array([source.draw(rng, augment=False) for _ in range(count)], np.float32)
    return Pairs(patches[:, 0], patches[:, 1])


def validation_patches(sources: Sources, recipe: PaperRecipe) -> Pairs:
    """Draw the (patches, traces, samples) that score each epoch and tune the baselines."""
    return fixed_patches(sources.validation, recipe.validation_patches, recipe)


class PatchStream(SeededStream):
    """Batches of augmented patches, new in every epoch."""

    def __init__(self, source: PatchSource, recipe: PaperRecipe, seed: int) -> None:
        super().__init__(seed, recipe.steps_per_epoch)
        self.source, self.recipe = source, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        rng, size = self.rng(index), self.recipe.batch_size
        patches = np.array([self.source.draw(rng, augment=True) for _ in range(size)], np.float32)
        patches *= self.recipe.gain ** rng.uniform(-1, 1, (size, 1, 1, 1))
        return patches[:, 0], patches[:, 1]


def describe(sources: Sources, recipe: PaperRecipe) -> dict[str, Any]:
    """Return what `apply` must know of the noisy training patches."""
    inputs = fixed_patches(sources.training, 1000, recipe).inputs
    tapered = inputs.reshape(-1, inputs.shape[-1]) * np.hanning(inputs.shape[-1])
    return {
        "normalisation": "a section is scaled as a whole to the RMS of the training inputs",
        "rms": round(rms(inputs).item(), 4),
        "mean_frequency": round(mean_frequency(tapered, dt=1), 4),
        "dt": sources.dt,
    }


def _tiles(recipe: PaperRecipe) -> list[list[np.ndarray]]:
    if recipe.built_in:
        counts = enumerate((16, 4, 4))
        return [ground_truth.built_in_tiles((recipe.data_seed, i), n, recipe) for i, n in counts]
    tiles = [t for name in recipe.training_sections for t in ground_truth.load_tiles(name, recipe)]
    if len(tiles) < 2:
        raise UserError("training_sections give only one tile; add a section or lower tile_size")
    training = [tile for i, tile in enumerate(tiles) if i % _VALIDATE_EVERY != 1]
    validation = tiles[1::_VALIDATE_EVERY]
    return [training, validation, ground_truth.load_tiles(recipe.test_section, recipe)]


def split_traces(section: np.ndarray, recipe: PaperRecipe) -> list[np.ndarray]:
    """The traces of (..., traces, samples) for training, validation and test."""
    traces, samples = section.shape[-2:]
    if min(traces // 5, samples) < recipe.patch_size:
        raise UserError(
            f"{traces} traces of {samples} samples cannot be split into patches of "
            f"{recipe.patch_size}; give {5 * recipe.patch_size} traces of {recipe.patch_size} "
            "samples or more, or lower patch_size"
        )
    return [section[..., part, :] for part in split_three_ways(traces, "traces")]


def batches(run: Run[PaperRecipe]) -> PatchStream:
    """Return the stream that `train.fit` trains on."""
    return PatchStream(load_sources(run).training, run.recipe, run.seed)
