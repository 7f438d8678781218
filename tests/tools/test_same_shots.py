import numpy as np
import pytest

from bao_unet import data
from bao_unet.physics.surveys import Traces
from tools import same_shots


def test_every_rival_is_scored_on_the_real_traces_of_the_same_shots_alone(monkeypatch):
    numbers, waves = np.arange(4), np.sin(np.outer([1, 2, 3, 4], np.arange(64)) * np.pi / 8)
    line = Traces(waves, waves, numbers, numbers, numbers)
    monkeypatch.setattr(data, "smaart", lambda: line._replace(labels=-waves))

    sets = same_shots.with_real_traces(line.rows(np.array([1, 1, 2, 2])))
    assert sets["real traces"].shots.tolist() == [1, 2]
    rivals = {"nothing": lambda x: x, "reversed": np.negative}
    found = {name: same_shots.scored(rivals, traces) for name, traces in sets.items()}
    assert found["modelled shots"] == pytest.approx({"nothing": 1, "reversed": -1})
    assert found["real traces"] == pytest.approx({"nothing": -1, "reversed": 1})
