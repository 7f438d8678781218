import shutil

import numpy as np
import pytest

from bao_unet import apply as bao
from durall_unet.apply import demultiple
from jia_groundroll.apply import remove_ground_roll
from jun_dncnn.apply import denoise
from jun_dncnn.ours.cone import with_the_cone
from kiraz_cnn import apply as kiraz
from kiraz_cnn.ours.acceptance import failures
from shared import io
from shared.classical.filters import band_pass
from shared.errors import DataWarning, UserError
from shared.metrics import snr

RNG = np.random.default_rng(0)


def ricker(delays, frequency, dt, samples):
    a = (np.pi * frequency * (dt * np.arange(samples) - delays[:, None])) ** 2
    return ((1 - 2 * a) * np.exp(-a)).astype(np.float32)


@pytest.mark.parametrize("module", [bao, kiraz])
def test_weights_of_one_survey_must_be_named(module, command, tmp_path):
    np.save("in.npy", data := RNG.normal(size=(8, 400)))
    done = command(module.__name__, "in.npy", "out.npy", "--dt", 0.004, status=2)
    assert "seisrepro train" in done.stderr and not (tmp_path / "out.npy").exists()
    with pytest.raises(UserError, match="seisrepro train"):
        module.remove_multiples(data, 0.004)


def test_lost_signal_stops_the_default_weights_until_it_is_overruled(command, tmp_path):
    x = np.linspace(0, 1, 32)
    curved = sum(ricker(t + 0.3 * x**2, 25, 0.004, 256) for t in np.arange(0.05, 0.7, 0.11))
    np.save("in.npy", curved)
    call = "durall_unet.apply", "in.npy", "out.npy", "--assume-flat", "--removed", "gone.npy"
    assert "--anyway" in command(*call, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.npy"]
    assert "likely lost" in command(*call, "--anyway").stderr
    with pytest.raises(UserError, match="lose the signal"):
        demultiple(curved, assume_flat=True)
    with pytest.warns(DataWarning, match="likely lost"):
        assert snr(np.load("out.npy"), demultiple(curved, assume_flat=True, anyway=True)) > 30


def test_a_gather_that_runs_from_far_to_near_needs_its_offsets():
    x = np.linspace(1, 0, 40)
    flat = sum(ricker(t + 0 * x, 25, 0.004, 320) for t in (0.2, 0.55, 0.9))
    gather = flat + sum(ricker(t + 0.25 * x**2, 25, 0.004, 320) for t in (0.35, 0.7))
    with pytest.raises(UserError, match="far to near"):
        demultiple(gather, method="radon")
    assert snr(flat, demultiple(gather, 2000 * x, method="radon")) > 15
    assert snr(flat[::-1], demultiple(gather[::-1], method="radon")) > 15


def test_the_cutoff_rises_for_a_cone_but_not_for_reflections_as_high():
    x, dt = np.arange(48), 0.001
    flat = sum(ricker(t + 0 * x, 150, dt, 600) for t in (0.12, 0.25, 0.4))
    lag = dt * np.arange(600) - 0.04 - x[:, None] / 100
    cone = 10 * np.cos(2 * np.pi * 55 * lag) * np.exp(-((lag / 0.02) ** 2))
    with pytest.warns(DataWarning, match="so the cutoff is"):
        assert snr(flat, remove_ground_roll(flat + cone, dt)) > snr(flat, flat + cone) + 10
    with pytest.warns(DataWarning) as said:
        assert snr(flat, remove_ground_roll(flat, dt)) > 20
    assert not any("so the cutoff is" in str(x.message) for x in said)


def test_jias_own_network_adds_no_constant():
    shot = ricker(0.1 + np.arange(32) / 200, 40, 0.002, 600) + 1e-6 * RNG.normal(size=(32, 600))
    cleaned = remove_ground_roll(shot, 0.002, experiment="reported", time_axis=1)
    assert np.abs(cleaned[:, 400:550].mean()) < 1e-4 * shot.std()


def test_a_cone_is_spared_but_swell_is_not():
    noise, loud = RNG.normal(size=(2, 120, 900)).astype(np.float32)
    loud[:45], loud[75:] = 0, 0
    cone = 50 * loud * np.exp(-np.arange(900) / 200, dtype=np.float32)
    assert snr(cone, with_the_cone(noise + cone, 0 * noise)) > 10
    assert not with_the_cone(noise + 50 * loud, 0 * noise).any()


def test_the_cone_of_a_real_shot_leaves_no_hole(public_data):
    shot = io.read(public_data("field/land_shot_3360.su") / "field/land_shot_3360.su").data
    shot = shot[70:210, :1500]
    cone = np.s_[55:85, 300:900]
    assert denoise(shot)[cone].std() > 0.6 * shot[cone].std()


@pytest.mark.parametrize("axis", [1, 3])
def test_a_channel_axis_is_kept(axis, command):
    patches = band_pass(RNG.normal(size=(72, 64)), 0.004, (5, 10, 30, 40)).reshape(3, 24, 64)
    np.save("in.npy", given := np.expand_dims(patches, axis))
    command("jun_dncnn.apply", "in.npy", "out.npy", "--method", "gaussian", "--stretch", 1)
    plain = np.expand_dims(denoise(patches, method="gaussian", stretch=1), axis)
    for found in np.load("out.npy"), denoise(given, method="gaussian", stretch=1):
        assert found.shape == given.shape and snr(plain, found) > 60


def test_a_mute_fails_the_checks_of_like():
    good = {"multiple_fall_db": 13, "primaries_changed": 0.01, "kept_below": 0.3}
    assert not failures(good)
    assert "mute" in failures(good | {"kept_below": 0.04})[0]


def test_a_run_that_is_quick_or_failed_its_checks_is_not_applied_in_silence(
    command, tiny_run, tmp_path
):
    shutil.copytree(tiny_run("kiraz_cnn"), "run")
    np.save("in.npy", band_pass(RNG.normal(size=(8, 300)), 0.004, (5, 10, 30, 40)))
    call = "kiraz_cnn.apply", "in.npy", "out.npy", "--dt", 0.004, "--model", "run"
    (tmp_path / "run" / "checks.json").write_text('{"multiple_fall_db": 3.7}')
    assert "failed its checks" in command(*call, status=2).stderr
    assert "quick run" in command(*call, "--anyway").stderr
