"""The paper's workflow on a user's survey: a few labelled shots, found in the input by header."""

import argparse
from collections.abc import Sequence

import numpy as np

from bao_unet.data import Line
from bao_unet.physics.selection import select_shots
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import PaperRecipe
from shared import runs
from shared._progress import say_once
from shared.apply.arrays import require_interval
from shared.io import gathers, geometry
from shared.io.pairs import (
    find_partners,
    open_pair,
    read_matched,
    require_related,
    split_three_ways,
)
from shared.runs import recipes


def fitted_to_files(run: runs.Run[PaperRecipe], _: argparse.Namespace) -> runs.Run[PaperRecipe]:
    """Return the run with the sampling of the user's shots, which need no matching to Sigsbee."""
    file = open_pair(run.files, run.reading)[0]
    return run.changed(dt=require_interval(file.dt), samples=file.samples, matched=False)


def open_line(run: runs.Run[PaperRecipe]) -> Line:
    """Share the labelled shots out among training, validation and test. None is read yet."""
    recipe = run.recipe
    inputs, labels = open_pair(run.files, run.reading)
    partner = find_partners(inputs, labels, recipe.gather_key)
    shots, _ = found = gathers.group_gathers(labels, recipe.gather_key, recipe.gather_size)
    training, validation, _ = (len(shots[part]) for part in split_three_ways(len(shots), "shots"))
    counts = {
        "training_shots": min(training, recipe.training_shots),
        "validation_shots": min(validation, recipe.validation_shots),
    }
    selection = select_shots(len(shots), recipes.changed(recipe, counts))

    def read(numbers: Sequence[int]) -> Traces:
        rows = np.concatenate([shots[number] for number in numbers])
        given, wanted = read_matched(inputs, labels, partner[rows], rows)
        numbered = np.repeat(numbers, [len(shots[number]) for number in numbers])
        offsets = geometry.offsets(given)
        offsets = np.zeros(len(rows)) if offsets is None else offsets
        return Traces(given.data, wanted.data, numbered, numbered.astype(float), offsets)

    require_related(read(selection.training).pairs)
    say_once(gathers.summary(labels, found))
    return Line(selection, read)
