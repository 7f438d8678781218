"""The gathers of `train --input --label`."""

from dataclasses import dataclass

import numpy as np

from durall_unet.data import Sources
from durall_unet.physics.gather import Gather
from durall_unet.recipe import PaperRecipe
from shared import runs
from shared._progress import say_once
from shared.io import gathers, geometry
from shared.io.pairs import in_true_time, open_pair, read_pair, split_three_ways
from shared.normalisation import rms


@dataclass(frozen=True, eq=False)
class CleanedGathers:
    """A user's whole gathers, from which windows are drawn. One that is too small is padded."""

    whole: list[Gather]

    def draw(self, traces: int, samples: int, rng: np.random.Generator) -> Gather:
        gather = self.whole[rng.integers(len(self.whole))]
        step = -(-len(gather.input) // traces)
        rows = slice(rng.integers(step), None, step)
        top = rng.choice(np.flatnonzero(gather.input.any(axis=0))) - samples // 2
        top = max(min(top, gather.input.shape[1] - samples), 0)
        both = np.stack(gather[:2])[:, rows, top : top + samples] * rng.choice((-1, 1))
        spare = traces - both.shape[1]
        both = np.pad(both / rms(both[0]), ((0, 0), (0, spare), (0, samples - both.shape[2])))
        offsets = np.pad(gather.offsets[rows], (0, spare), "edge")
        return Gather(both[0].astype(np.float32), both[1].astype(np.float32), offsets)


def load_sources(run: runs.Run[PaperRecipe]) -> Sources:
    file, label = open_pair(run.files, run.reading)
    inputs, labels = read_pair(file, label)
    whole = []
    found = gathers.group_gathers(file, run.recipe.gather_key, run.recipe.gather_size)
    for rows in found.groups:
        order, distances = geometry.near_to_far(geometry.offsets(file.read(rows)), len(rows))
        if len(rows) > 1 and inputs.data[rows].any():
            given, wanted = in_true_time(inputs, labels, rows[order])
            whole.append(Gather(given, wanted, distances))
    parts = split_three_ways(len(whole), "gathers")
    say_once(gathers.summary(file, found))
    training, validation, test = (CleanedGathers(whole[part]) for part in parts)
    return Sources(training, validation, {"": test})
