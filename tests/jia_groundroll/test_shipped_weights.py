import numpy as np

from jia_groundroll.apply import remove_ground_roll
from shared import io
from shared.classical.filters import low_pass
from shared.metrics import decibels, snr

NAME, DT = "field/land_shot_3360.su", 0.004


def event(arrivals, frequency):
    phase = (np.pi * frequency * (DT * np.arange(500) - arrivals[:, None])) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def test_slow_waves_go_and_reflections_of_the_same_band_stay():
    x = 15.0 * np.arange(1, 81)
    reflections = sum(event(np.hypot(t0, x / 2500), 18) for t0 in (0.4, 0.7, 1.1, 1.5))
    roll = sum(event(0.1 + x / v, f) for v, f in ((400, 10), (520, 8))) * 60 / np.sqrt(x[:, None])
    assert snr(reflections, reflections + roll) < -8
    assert snr(reflections, remove_ground_roll(reflections + roll, DT)) > 10
    assert snr(reflections, remove_ground_roll(reflections, DT)) > 25


def test_the_land_shot_loses_its_cone_and_keeps_first_breaks_and_reflections(public_data):
    record = io.read(public_data(NAME) / NAME).data[:, :1000]
    before, after = (low_pass(x, DT, 20, 25) for x in (record, remove_ground_roll(record, DT)))
    cone, first_breaks = np.s_[128:146, 250:], np.s_[255:, 200:290]
    assert decibels(*(np.mean(x[cone].astype(float) ** 2) for x in (before, after))) > 6
    for kept in first_breaks, np.s_[225:], np.s_[:100, 450:]:
        assert snr(before[kept], after[kept]) > 12
