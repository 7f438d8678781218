import numpy as np
import pytest

from bao_unet.apply import remove_multiples
from jia_groundroll.apply import remove_ground_roll
from jun_dncnn.apply import denoise
from shared.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")


def tones(dt, *frequencies):
    times = dt * np.arange(round(4 / dt))
    return np.tile(sum(np.cos(2 * np.pi * f * times) for f in frequencies), (12, 1)).astype("f4")


@pytest.mark.parametrize("dt", [0.001, 0.004])
def test_a_users_corners_are_in_hertz_at_any_sampling(dt, command):
    np.save("in.npy", tones(dt, 3, 50, 100))
    flags = "--dt", dt, "--method", "band_pass", "--set", "low=20", "high=70"
    command("jun_dncnn.apply", "in.npy", "out.npy", *flags)
    assert np.std(np.load("out.npy") - tones(dt, 50)) < 0.07
    found = remove_ground_roll(tones(dt, 4, 16), dt, method="high_pass", settings={"corner": 9})
    assert np.std(found - tones(dt, 16)) < 0.07


def test_a_users_samples_are_the_datas_own():
    settings = {"slope": 0, "delay": 300, "taper": 2}
    found = remove_multiples(
        tones(0.002, 20), 0.002, experiment="varied", method="mute", settings=settings
    )
    np.testing.assert_allclose(found, tones(0.002, 20) * (np.arange(2000) < 300), atol=0.51)


@pytest.mark.parametrize(
    ("method", "settings", "cause"),
    [
        ("network", {"low": 1}, "classical"),
        ("fx", {"low": 1}, "use length, damping"),
        ("fx", {"length": 2.5}, "whole number"),
        ("gaussian", {"traces": np.nan}, "not negative"),
        ("band_pass", {"low": 60, "high": 8}, "below high"),
    ],
)
def test_a_wrong_setting_is_named(method, settings, cause):
    with pytest.raises(UserError, match=cause):
        denoise(tones(0.004, 20), 0.004, method=method, settings=settings)
