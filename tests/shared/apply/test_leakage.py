import numpy as np
import pytest

from shared.apply.leakage import leaked

RNG = np.random.default_rng(0)
SIGNAL = np.sin(0.5 * np.arange(300) + 0.3 * np.arange(80)[:, None]) * np.sqrt(2)
NOISE = RNG.normal(size=SIGNAL.shape)


@pytest.mark.parametrize("share", [0, 0.1, 0.3, 0.5])
def test_the_estimate_follows_the_signal_that_was_really_lost(share):
    kept = (1 - share) * SIGNAL
    lost = np.mean(leaked(SIGNAL + NOISE - kept, kept) ** 2) / np.mean(kept**2)
    assert lost == pytest.approx((share / (1 - share)) ** 2, abs=0.01, rel=0.05)
