import numpy as np
import pytest

from jia_groundroll.apply import remove_ground_roll
from shared import datasets, io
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


def test_strong_low_first_arrivals_from_a_source_off_the_line_stay():
    x = np.hypot(30.0 * np.arange(-30, 50), 600)
    shot = sum(event(np.hypot(t0, x / 2600), 22) for t0 in (0.6, 0.8, 1.1, 1.3, 1.6))
    shot += 6 * event(0.05 + x / 2000, 15) - 4 * event(0.13 + x / 1900, 15)
    assert snr(shot, remove_ground_roll(shot, DT)) > 20


def test_a_short_spread_of_close_traces_comes_out_no_worse_than_from_fk():
    x = 4.0 * np.arange(1, 37)
    reflections = sum(event(np.hypot(t0, x / 1800), 28) for t0 in (0.2, 0.33, 0.5, 0.8))
    shot = reflections + 8 * sum(event(0.06 + x / v, f) for v, f in ((220, 11), (330, 13)))
    by_fk = remove_ground_roll(shot, DT, method="fk", dx=4)
    assert snr(reflections, remove_ground_roll(shot, DT)) > snr(reflections, by_fk) > 0


def test_a_real_shot_with_almost_no_ground_roll_keeps_95_percent(public_data):
    record = np.load(public_data("land/stratton.npy") / "land/stratton.npy").T
    assert snr(record, remove_ground_roll(record, DT)) > 13


@pytest.mark.parametrize("fault", ["clipped", "muted"])
def test_a_cone_that_is_clipped_or_cut_by_a_mute_goes_too(fault):
    x = 15.0 * np.arange(1, 61)
    reflections = sum(event(np.hypot(t0, x / 2500), 30) for t0 in (0.3, 0.5, 0.7, 1.1, 1.5))
    roll = sum(event(0.1 + x / v, f) for v, f in ((400, 10), (520, 8))) * 150 / np.sqrt(x[:, None])
    shot, live = (
        reflections + roll,
        (DT * np.arange(500) > 0.16 + x[:, None] / 2000) | (fault != "muted"),
    )
    shot = shot.clip(-8, 8) if fault == "clipped" else shot * live
    assert snr(reflections * live, remove_ground_roll(shot, DT, offsets=x, time_axis=1)) > 10


def test_clipped_first_arrivals_stay_as_they_are():
    x = 25.0 * np.arange(4, 52)
    shot = sum(event(np.hypot(t0, x / 2600), 30) for t0 in (0.7, 0.9, 1.3, 1.6))
    shot = (shot + 8 * event(0.05 + x / 2400, 22)).clip(-4, 4)
    assert snr(shot, remove_ground_roll(shot, DT, offsets=x)) > 25


def test_low_reflections_at_a_coarse_spacing_stay(public_data):
    public_data("surveys/oz12.su")
    record = datasets.read_record("oz12")[:, :800]
    assert snr(record, remove_ground_roll(record, DT)) > 13
