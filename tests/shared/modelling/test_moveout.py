import numpy as np
import pylops
import pytest
from scipy import fft

from shared.classical.nmo import hyperbola
from shared.classical.radon import ParabolicRadon, multiples_in, sparse_panel
from shared.metrics import peak_correlation, snr
from shared.modelling import moveout
from shared.modelling.wavelets import ricker, ricker_type_spectrum

OFFSETS, MOVEOUTS = np.linspace(100, 3000, 40), np.arange(-10.0, 60, 2)


def events(arrivals, n=200):
    spectrum = ricker_type_spectrum(moveout.frequencies(n, 1), 0.1)
    wanted = np.tile(np.arange(n, dtype=float), (len(arrivals), 1))
    return moveout.recorded(arrivals, np.ones((1, *arrivals.shape)), spectrum[None], wanted, n)


def test_the_rms_of_a_linear_velocity():
    t = (np.arange(1000) + 0.5) * 0.004
    exact = np.sqrt(((1500 + 500 * 4) ** 3 - 1500**3) / (3 * 500 * 4))
    assert moveout.rms_velocity(1500 + 500 * t)[-1] == pytest.approx(exact, rel=1e-6)


def test_times_and_angles_in_one_layer_are_those_of_straight_rays():
    t0, h, v = np.array([0.4]), np.array([600.0]), np.array([2000.0])  # A 3-4-5 triangle.
    assert hyperbola(t0, h, v).item() == pytest.approx(0.5)
    assert moveout.incidence_sine(t0, h, v, v).item() == pytest.approx(0.6)
    assert moveout.shuey(0.1, -0.2, np.array(0.5)) == pytest.approx(0.05)


def test_the_ricker_type_wavelet():
    f, pulse = fft.rfftfreq(1000, 0.004), ricker(25, 0.004)
    exact = np.abs(fft.rfft(pulse, 1000))
    np.testing.assert_allclose(ricker_type_spectrum(f, 25), exact / exact.max(), atol=1e-4)
    broad = ricker_type_spectrum(f, 25, order=1, phase=np.pi / 2)
    assert broad[f == 25] == pytest.approx(1j)
    assert (np.abs(broad) > 0.5).sum() > 1.3 * (exact > exact.max() / 2).sum()


def test_an_event_between_samples_is_the_shifted_wavelet():
    a = (np.pi * 0.1 * (np.arange(200) - 80.37)) ** 2
    exact = (1 - 2 * a) * np.exp(-a) * 0.1 * np.e * np.sqrt(np.pi) / 2
    assert snr(exact, events(np.array([[80.37]]))[0]) > 45


def test_the_radon_transform_is_that_of_pylops_and_has_its_adjoint():
    radon, rng = ParabolicRadon(OFFSETS, MOVEOUTS, 200), np.random.default_rng(0)
    panel, gather = rng.normal(size=(len(MOVEOUTS), radon.taus)), rng.normal(size=(40, 200))
    assert np.vdot(radon.forward(panel), gather) == pytest.approx(
        np.vdot(panel, radon.adjoint(gather)), rel=1e-3
    )
    axes, band = (np.arange(radon.taus), OFFSETS / 3000, MOVEOUTS), (0, int(0.42 * radon.taus))
    theirs = pylops.signalprocessing.FourierRadon2D(*axes, radon.taus, flims=band, kind="parabolic")
    assert snr((theirs @ panel)[:, :200], radon.forward(panel)) > 80


def test_sparse_radon_separates_crossing_events_across_a_gap_better_than_least_squares():
    x = (OFFSETS[:, None] / 3000) ** 2
    primaries, multiples = (
        events(np.array([60, 120]) + 0 * x),
        events(np.array([50, 118]) + (40, 20) * x),
    )
    radon, live = ParabolicRadon(OFFSETS, MOVEOUTS, 200), np.arange(40)[:, None] // 4 != 5
    found = {}
    for sparsity in 0, 0.8:
        panel = sparse_panel(radon, (primaries + multiples) * live, 0.1, sparsity, smoothing=3)
        found[sparsity] = snr(multiples, multiples_in(radon, panel, cut=10))
    assert found[0.8] > max(found[0] + 10, 25)


def test_peak_correlation_forgives_a_shift_and_a_scale_but_not_another_event():
    first, second = events(np.full((3, 1), 50.0)), events(np.full((3, 1), 150.0))
    assert peak_correlation(first, 3 * second) == pytest.approx(1, abs=1e-4)
    assert peak_correlation(first, first + second) == pytest.approx(0.5**0.5, abs=1e-4)
