import numpy as np
import pytest
from scipy import signal

from kiraz_cnn.experiments import TABLE
from kiraz_cnn.ours import bubble, own_scores
from kiraz_cnn.ours.acceptance import failures
from kiraz_cnn.ours.sea_floor import first_multiple
from shared.metrics import snr
from shared.modelling.wavelets import ricker
from shared.runs import recipes

DT = 0.004
RECIPE = recipes.changed(
    TABLE.paper.recipe("quick", "like"), {"dt": DT, "source": (0, 6), "receiver_depth": 9}
)


def ghosted(spikes):
    return own_scores.with_ghosts(
        signal.convolve(spikes, ricker(20, DT)[None], "same"), np.ones(len(spikes)), RECIPE
    )


CLEAN = ghosted(np.random.default_rng(0).laplace(size=(200, 600)) * np.hanning(600))


def test_a_bubble_is_found_and_removed():
    ringing = signal.lfilter([1], np.r_[1, np.zeros(29), -0.5], CLEAN)  # Every 0.12 s.
    found = bubble.measure([ringing], DT, water_time=2)
    assert found.is_there and snr(CLEAN, ringing) < 6
    assert snr(CLEAN, bubble.removed(ringing, DT, found.gains)) > 12


def test_shots_with_no_bubble_are_not_said_to_have_one():
    assert not bubble.measure([CLEAN], DT, water_time=2).is_there


def test_the_waters_own_reverberation_is_not_taken_for_a_bubble():
    ringing = signal.lfilter([1], np.r_[1, np.zeros(49), 0.5], CLEAN)  # 150 m of water.
    assert not bubble.measure([ringing], DT, water_time=0.2).is_there


def test_ghosts_come_after_twice_the_tow_depth_with_the_other_sign():
    found = own_scores.with_ghosts(np.eye(1, 12), np.ones(1), RECIPE)[0]
    np.testing.assert_allclose(found, [1, 0, -1, -1, 0, 1, 0, 0, 0, 0, 0, 0], atol=1e-6)


def test_a_multiples_peak_in_the_autocorrelation_is_its_share_of_the_primary():
    spikes = np.zeros((2, 600))
    spikes[:, 50], spikes[0, 250], spikes[1, 230] = 1, -0.3, -0.3
    found = own_scores.peak_at(ghosted(spikes), np.array([202, 182]), reach=8)
    assert found == pytest.approx(0.3 / 1.09, rel=0.02)


def test_the_first_multiple_of_a_flat_floor_is_a_hyperbola():
    np.testing.assert_allclose(first_multiple(300, 0, np.array([0, 900])), [0.8, 1])


@pytest.mark.parametrize(("fall", "changed", "words"), [(3, 0, "falls by"), (9, 0.4, "changes")])
def test_weights_that_fail_on_the_users_shots_say_so(fall, changed, words):
    (failure,) = failures({"multiple_fall_db": fall, "primaries_changed": changed})
    assert words in failure
