import numpy as np
import pytest

from jun_dncnn import data
from jun_dncnn.presets import PRESETS
from tools import same_patches


def test_every_rival_is_scored_on_the_validation_patches():
    recipe = PRESETS["quick"]
    validation = data.with_noise(recipe, data.three_noises(recipe)).validation
    inputs, labels = data.fixed_patches(validation, 512, recipe)

    def halves_the_noise(noisy):
        np.testing.assert_array_equal(noisy, inputs)
        return (noisy + labels) / 2

    found = same_patches.scored({"nothing": lambda x: x, "half": halves_the_noise}, recipe)
    assert found == pytest.approx({"nothing": 1, "half": 0.5})
