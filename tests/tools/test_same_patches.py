from dataclasses import replace

import numpy as np
import pytest

from jun_dncnn import data
from jun_dncnn.presets import PRESETS
from shared.runs import load_run
from shared.runs.catalogue import paper
from tools import same_patches


def test_every_rival_is_scored_on_the_validation_patches():
    run = replace(load_run(paper("jun_dncnn"), None, "d2"), recipe=PRESETS["quick"])
    validation = data.load_sources(run).validation
    inputs, labels = data.fixed_patches(validation, 512, run.recipe)

    def halves_the_noise(noisy):
        np.testing.assert_array_equal(noisy, inputs)
        return (noisy + labels) / 2

    found = same_patches.scored({"nothing": lambda x: x, "half": halves_the_noise}, run)
    assert found == pytest.approx({"nothing": 1, "half": 0.5})
