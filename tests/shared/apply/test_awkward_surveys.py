"""Bad samples and geometry must not spoil the traces around them."""

import warnings

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from jun_dncnn.apply import denoise
from shared import io
from shared.classical.filters import band_pass
from shared.errors import DataWarning, UserError
from shared.io.pairs import read_matched
from shared.metrics import snr
from shared.signal import resampling

RNG = np.random.default_rng(0)
CLEAN = gaussian_filter(band_pass(RNG.normal(size=(60, 200)), 1, (0.02, 0.04, 0.07, 0.1)), (6, 0))
SECTION = (CLEAN / CLEAN.std() + 0.3 * RNG.normal(size=CLEAN.shape)).astype(np.float32)
FAULTS = {
    "spike": (np.s_[3, 50:52], 1e5),
    "constant": (np.s_[:3], -999.25),
    "null values": (np.s_[3, 150:], 1e30),
    "NaN padding": (np.s_[:4, -5:], np.nan),
    "times the rest": (np.s_[3], 1e3 * SECTION[3]),
}


def spoilt(cause):
    data = SECTION.copy()
    data[FAULTS[cause][0]] = FAULTS[cause][1]
    return data


@pytest.mark.parametrize("cause", FAULTS)
def test_bad_samples_are_named_and_kept_and_spoil_nothing(cause, command):
    np.save("in.npy", data := spoilt(cause))
    done = command("jun_dncnn.apply", "in.npy", "out.npy", "--removed", "rest.npy")
    warning, found, *_ = done.stderr.splitlines()
    assert cause in warning
    assert "1 line by the array's shape, 60 traces of 200 samples" in found
    with pytest.warns(DataWarning, match=cause):
        np.testing.assert_allclose(denoise(data), np.load("out.npy"), atol=1e-4)
    place = FAULTS[cause][0]
    np.testing.assert_array_equal(np.load("out.npy")[place], data[place])
    assert not np.load("rest.npy")[place].any()
    assert snr(denoise(SECTION)[25:], np.load("out.npy")[25:]) > 35


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cause", FAULTS)
def test_training_pairs_are_screened_alike(cause, tmp_path):
    np.save(tmp_path / "in.npy", spoilt(cause))
    np.save(tmp_path / "label.npy", SECTION)
    files = (io.open_file(tmp_path / name) for name in ("in.npy", "label.npy"))
    inputs, labels = read_matched(*files, *[np.arange(len(SECTION))] * 2)
    np.testing.assert_array_equal(inputs.data, labels.data)
    assert not inputs.data[FAULTS[cause][0]].any()
    np.testing.assert_array_equal(inputs.data[4:], SECTION[4:])


def test_the_offset_of_unsigned_samples_is_taken_off_and_put_back():
    with pytest.warns(DataWarning, match="unsigned"):
        result = denoise((4000 * SECTION + 32768).astype(np.uint16))
    assert snr(denoise(SECTION), (result - 32768) / 4000) > 25


def test_a_turned_array_is_refused_until_named_and_keeps_its_orientation(command):
    with pytest.raises(UserError, match="time_axis=0"):
        denoise(SECTION.T)
    np.save("in.npy", SECTION.T)
    assert "--time-axis 0" in command("jun_dncnn.apply", "in.npy", "wrong.npy", status=2).stderr
    command("jun_dncnn.apply", "in.npy", "out.npy", "--time-axis", 0)
    with warnings.catch_warnings(action="error", category=DataWarning):
        for result in np.load("out.npy"), denoise(SECTION.T, time_axis=0):
            np.testing.assert_allclose(result, denoise(SECTION).T, atol=1e-4)


def test_inlines_and_the_sides_of_a_gap_do_not_see_each_other(command):
    np.save("cube.npy", np.stack([SECTION, -SECTION]))
    np.save("gap.npy", np.vstack([SECTION, np.zeros((20, 200)), -SECTION]))
    for name in "cube", "gap":
        command("jun_dncnn.apply", f"{name}.npy", f"{name}_out.npy", "--method", "gaussian")
    alone = denoise(SECTION, method="gaussian")
    np.testing.assert_allclose(np.load("cube_out.npy"), [alone, -alone], atol=1e-4)
    assert (np.load("gap_out.npy")[59] * alone[-1]).sum() > 0.45 * (alone[-1] ** 2).sum()


def test_traces_with_their_own_delays_are_aligned(command):
    shifts = RNG.integers(20, size=60)
    windows = shifts[:, None] + np.arange(180)
    io.write("in.sgy", io.Seismic(np.take_along_axis(SECTION, windows, 1), 0.004, 0.004 * shifts))
    command("jun_dncnn.apply", "in.sgy", "out.npy")
    wanted = np.take_along_axis(denoise(SECTION), windows, 1)
    assert snr(wanted[:, 35:-35], np.load("out.npy")[:, 35:-35]) > 30


def test_a_record_of_milliseconds_is_too_short_for_ground_roll(command):
    np.save("in.npy", SECTION)
    done = command("jia_groundroll.apply", "in.npy", "out.npy", "--dt", 2e-5, status=2)
    assert "4 ms is too short" in done.stderr
    with pytest.raises(UserError, match="too short"):
        resampling.stretched(SECTION[:, :1], 3)


@pytest.mark.parametrize("factor", [0.3, 2.5])
def test_resampling_in_pieces_leaves_no_seam(factor, monkeypatch):
    whole = resampling.stretched(SECTION, factor)
    monkeypatch.setattr(resampling, "_MOST_WEIGHTS", 500)
    np.testing.assert_allclose(resampling.stretched(SECTION, factor), whole, atol=1e-6)
