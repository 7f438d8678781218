"""The traces of `train --input --label`."""

import argparse
from functools import cache, partial

import numpy as np

from kiraz_cnn import data
from kiraz_cnn.recipe import PaperRecipe
from shared import runs
from shared._progress import say_once
from shared.apply.arrays import common_start, live_traces, require_interval
from shared.errors import UserError
from shared.io.gathers import summary
from shared.io.pairs import Pairs, open_pair, read_pair


def fitted_to_files(run: runs.Run[PaperRecipe], _: argparse.Namespace) -> runs.Run[PaperRecipe]:
    """Return the run with the time axis of the user's traces."""
    file = open_pair(run.files, run.reading)[0]
    run = run.changed(mixup=0, extra_reflector=0)  # They need the recipe's receivers and water.
    dt, start = require_interval(file.dt), common_start(file.start)
    return run.changed(dt=dt, samples=file.samples, start=start)


def load_sources(run: runs.Run[PaperRecipe]) -> data.Sources:
    return cache(partial(load_part, run))


def load_part(run: runs.Run[PaperRecipe], part: data.Part) -> Pairs:
    """Read one share of the live traces in the user's input and label."""
    file, label = open_pair(run.files, run.reading)
    inputs, labels = read_pair(file, label, same_wavelet=False)
    live = np.flatnonzero(live_traces(inputs.data))
    chosen = live[data.share_of(len(live), run.recipe, part)]
    if not len(chosen):
        raise UserError(f"{len(live)} live traces are too few to split three ways; give more")
    say_once(summary(file))
    return Pairs(inputs.data[chosen], labels.data[chosen])
