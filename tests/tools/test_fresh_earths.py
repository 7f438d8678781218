from dataclasses import replace

import numpy as np

from kiraz_cnn.presets import PRESETS
from tools import fresh_earths


def test_weights_with_different_records_are_scored_on_the_same_times(monkeypatch):
    def clock(media, recipe):
        times = np.tile(recipe.start + recipe.dt * np.arange(recipe.samples), (len(media), 1))
        return times, times + 1

    monkeypatch.setattr(fresh_earths, "model_pairs", clock)
    early = replace(PRESETS["quick"], start=0.5, dt=0.25, samples=10, sub_models=(2,))
    seen = []

    def nothing(traces):
        seen.append((traces[0, 0], traces[0, -1]))
        return traces

    rivals = {"early": (nothing, early), "late": (nothing, replace(early, start=0.75))}
    found = fresh_earths.scored(rivals, early)
    assert seen == [(0.5, 2.75), (0.75, 3.0)] * 2
    expected = 10 * np.log10(np.mean(np.arange(1.75, 3.8, 0.25) ** 2))
    np.testing.assert_allclose([x["snr"] for shots in found.values() for x in shots], expected)
