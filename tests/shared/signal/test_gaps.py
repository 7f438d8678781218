import numpy as np

from shared.metrics import snr
from shared.signal import gaps

TIMES = np.arange(400)
WAVES = np.sin(0.25 * TIMES + np.arange(6)[:, None]) * np.exp(-(((TIMES - 200) / 70) ** 2))


def test_only_a_plateau_at_a_traces_extreme_counts_as_clipped():
    assert not gaps.clipped(WAVES).any() and not gaps.clipped(0 * WAVES).any()
    assert not gaps.clipped(np.abs(WAVES) * (TIMES > 100)).any()  # Nor does a mute.
    np.testing.assert_array_equal(
        gaps.clipped(WAVES.clip(-0.6, 0.5)), (WAVES < -0.6) | (WAVES > 0.5)
    )


def test_clipped_peaks_come_back_and_nothing_else_changes():
    cut = WAVES.clip(-0.5, 0.5).astype(np.float32)
    whole = gaps.filled(cut, missing := gaps.clipped(cut))
    assert snr(WAVES, cut) < 10 and snr(WAVES, whole) > 30
    np.testing.assert_array_equal(whole[~missing], cut[~missing])


def test_a_wave_goes_on_into_a_mute():
    muted = np.broadcast_to(TIMES < 190, WAVES.shape)
    whole = gaps.filled(WAVES * ~muted, gaps.edges(muted))
    assert snr(WAVES[:, 184:190], whole[:, 184:190]) > 15 and not whole[:, :160].any()
