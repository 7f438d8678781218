"""Training on a user's noise, or on their section and its label."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jun_dncnn import data
from jun_dncnn.data import PatchSource, Sources, crop, flipped, split_traces
from jun_dncnn.physics.ground_truth import clipped
from jun_dncnn.physics.noise import INPUT_RMS, RECORDED_MEAN_FREQUENCY, RECORDED_RMS
from jun_dncnn.recipe import PaperRecipe
from shared import io, runs
from shared._progress import say_once
from shared.apply.arrays import require_interval, time_window
from shared.errors import UserError
from shared.io import screening
from shared.io.gathers import summary
from shared.io.lines import find_lines
from shared.io.pairs import in_true_time, open_pair, read_pair, split_three_ways
from shared.normalisation import rms
from shared.runs import recipes
from shared.signal.resampling import stretched
from shared.signal.spectra import mean_frequency


def fitted_to_files(
    run: runs.Run[PaperRecipe], arguments: argparse.Namespace
) -> runs.Run[PaperRecipe]:
    """Return the run with the user's sample interval, and with patches no larger than theirs."""
    reading: dict[str, Any] = {"dt": run.recipe.dt, **run.reading}
    if "noise_from" in run.files:
        return run.changed(dt=io.open_file(run.files["noise_from"], **reading).dt)
    file, _ = open_pair(run.files, reading)
    are_patches = len(file.shape) == 3 and file.shape[0] >= 3
    is_smaller = 16 <= min(file.shape[1:]) < run.recipe.patch_size
    if are_patches and is_smaller and "patch_size" not in recipes.named_by(arguments.settings):
        run = run.changed(patch_size=min(file.shape[1:]) // 4 * 4)  # Strides of 2 and 4 divide it.
    return run.changed(dt=file.dt)


def load_sources(
    run: runs.Run[Any], with_noise: Callable[..., Sources] = data.with_noise
) -> Sources:
    """Load a user's pair of sections, or mix their noise with the recipe's ground truth."""
    recipe = run.recipe
    if "input" not in run.files:
        section, dt = noise_from_file(run.files["noise_from"], recipe, run.reading)
        return with_noise(recipe, split_traces(section, recipe), dt)
    file, label = open_pair(run.files, run.reading)
    inputs, labels = read_pair(file, label)
    found = find_lines(file)
    lines = [in_true_time(inputs, labels, x) * (INPUT_RMS / rms(inputs.data)) for x in found.groups]
    training, validation, test = (
        Several([CleanedSection(line, recipe) for line in part])
        for part in _split_lines(lines, recipe)
    )
    say_once(summary(file, found, "line"))
    return Sources(training, validation, test, recipe.dt)


@dataclass(frozen=True, eq=False)
class CleanedSection:
    """A user's section and their label for it, stacked as (2, traces, samples)."""

    both: np.ndarray
    recipe: PaperRecipe

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        patches = crop(self.both, self.recipe.patch_size, rng)
        noisy, label = flipped(patches, self.recipe, rng) if augment else patches
        return noisy, label


@dataclass(frozen=True, eq=False)
class Several:
    """Separate 2D sections, such as a cube's inlines. No patch spans two of them."""

    sources: Sequence[PatchSource]

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        return self.sources[int(rng.integers(len(self.sources)))].draw(rng, augment)


def _split_lines(lines: list[np.ndarray], recipe: PaperRecipe) -> list[list[np.ndarray]]:
    """Split whole lines three ways if enough hold a patch, and else the widest one's traces."""
    wide = [line for line in lines if min(line.shape[1:]) >= recipe.patch_size]
    if len(wide) >= 3:
        return [wide[part] for part in split_three_ways(len(wide), "lines")]
    widest, *others = sorted(wide or lines, key=lambda line: -line.shape[1])
    training, validation, test = split_traces(widest, recipe)
    return [[training, *others], [validation], [test]]


def noise_from_file(
    path: str, recipe: PaperRecipe, reading: Mapping[str, Any]
) -> tuple[np.ndarray, float]:
    """The recipe's `noise_window` of a user's section, and its new sample interval.

    It is resampled and scaled until it stands to the ground truth as the authors' noise does.
    """
    screening.check_orientation(file := io.open_file(path, **{**reading, "dt": recipe.dt}))
    found = screening.screen((seismic := file.read()).data)
    _, typical = screening.judge(found.faults, found.levels)
    window = time_window(replace(seismic, data=found.data), *recipe.noise_window)
    window = window[typical & window.any(axis=1)]
    if not len(window):
        raise UserError(f"{path} is all zero in the noise window; choose one that is not muted")
    factor = mean_frequency(window, dt=1) / RECORDED_MEAN_FREQUENCY
    noise = stretched(clipped(window, recipe.clip_percent / 10), factor)
    return noise * (RECORDED_RMS / rms(noise)), require_interval(seismic.dt) / factor
