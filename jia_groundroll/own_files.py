"""The shots of `train --input --label`."""

from typing import Any

import numpy as np

from jia_groundroll.data import Sources
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.physics.spread import along_the_line, usual_spacing
from shared import runs
from shared._progress import say_once
from shared.apply.arrays import require_interval
from shared.errors import warn
from shared.io import gathers, geometry
from shared.io.pairs import (
    Pairs,
    find_partners,
    in_true_time,
    open_pair,
    read_matched,
    require_related,
    split_three_ways,
)
from shared.normalisation import rms
from shared.signal.resampling import stretched


def load_sources(run: runs.Run[Any]) -> Sources:
    """The shots for training, validation and test, at the recipe's sample interval."""
    recipe, shots = run.recipe, []
    inputs, labels = open_pair(run.files, run.reading)
    factor = require_interval(inputs.dt) / recipe.dt
    partner = find_partners(inputs, labels, recipe.gather_key)
    found = gathers.group_gathers(labels, recipe.gather_key, recipe.gather_size)
    for rows in found.groups:
        given, wanted = read_matched(inputs, labels, partner[rows], rows)
        order, spacing = along_the_line(geometry.offsets_in_metres(given), len(rows))
        if given.data.any():
            record, label = (
                stretched(x / rms(given.data), factor) for x in in_true_time(given, wanted, order)
            )
            shots.append(Shot(record, label, spacing or usual_spacing(recipe)))
    if shots:
        length = min(shot.record.shape[1] for shot in shots)
        records = np.vstack([shot.record[:, :length] for shot in shots])
        require_related(Pairs(records, np.vstack([shot.label[:, :length] for shot in shots])))
    if len(shots) in (1, 2):
        parts = slice(1), slice(-1, None), slice(-1, None)
        warn(
            f"with {len(shots)} labelled shot(s), the one that is scored also chooses the weights, "
            "so its score flatters them; look at other shots, and start --from shipped"
        )
    else:
        parts = split_three_ways(len(shots), "shots")
    say_once(gathers.summary(labels, found))
    training, validation, test = (shots[part] for part in parts)
    return Sources(training, validation, {"": test})
