from dataclasses import replace

import numpy as np
import pytest
from scipy import fft, optimize

from jia_groundroll.ours import bands, ground_roll
from jia_groundroll.ours.recipe import SYNTHETIC
from jia_groundroll.ours.shots import Shot, draw_shot, on_soft_ground
from jia_groundroll.physics.spread import along_the_line
from shared.classical.fk import fk_amplitude, fk_filter
from shared.metrics import snr
from shared.modelling.rayleigh import rayleigh_modes
from shared.normalisation import rms

RECIPE = SYNTHETIC["paper"]


def rayleigh_velocity(vs, vp):
    """The root of Rayleigh's equation for a half-space."""

    def equation(c):
        return (2 - (c / vs) ** 2) ** 2 - 4 * np.sqrt((1 - (c / vp) ** 2) * (1 - (c / vs) ** 2))

    return optimize.brentq(equation, 0.5 * vs, vs)


def layer_over_half_space(wavelengths):
    vs = np.array([200.0, 500.0])
    return rayleigh_modes(np.array([10.0]), vs, 2 * vs, np.array([1800.0, 2000.0]), wavelengths)


def test_long_waves_feel_the_half_space_and_short_ones_the_layer():
    fundamental, *higher = layer_over_half_space(np.geomspace(9000, 2, 40))
    assert fundamental.phase_velocity[0] == pytest.approx(rayleigh_velocity(500, 1000), rel=0.01)
    assert fundamental.phase_velocity[-1] == pytest.approx(rayleigh_velocity(200, 400), rel=0.01)
    assert fundamental.group_velocity.min() < 0.8 * fundamental.phase_velocity.min()  # Airy phase.
    assert len(higher) == 2
    assert all(200 < c < 500 for mode in higher for c in mode.phase_velocity)
    assert higher[0].frequencies[0] < higher[1].frequencies[0]


def test_the_dispersion_measured_on_a_gather_is_the_one_put_in():
    mode = layer_over_half_space(np.geomspace(600, 2, 56))[0]
    offsets, f = 10 + 2.0 * np.arange(96), fft.rfftfreq(1024, 0.004)
    gather = fft.irfft(
        ground_roll.mode_spectrum(mode, offsets, f, 50, 4) * np.exp(-((f / 25) ** 2))
    )
    spectrum, trials = fft.rfft(gather), np.arange(120.0, 600)
    for i in np.searchsorted(
        f, (6, 9, 12, 16, 24)
    ):  # The phase-shift method of Park et al. (1998).
        steered = np.exp(2j * np.pi * f[i] * np.outer(1 / trials, offsets)) @ np.sign(
            spectrum[:, i]
        )
        put_in = np.interp(f[i], mode.frequencies, mode.phase_velocity)
        assert trials[np.abs(steered).argmax()] == pytest.approx(put_in, rel=0.01)
    i = np.searchsorted(f, 24)
    decay = np.exp(
        -np.pi * f[i] * 190 / (50 * np.interp(f[i], mode.frequencies, mode.group_velocity))
    )
    assert abs(spectrum[-1, i] / spectrum[0, i]) == pytest.approx(
        decay * (20 / 210) ** 0.5, rel=0.01
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_shot_has_its_level_of_ground_roll_and_reflections_in_the_low_band(seed):
    shot = draw_shot(replace(RECIPE, level=(20, 20), traces=(24, 60)), np.random.default_rng(seed))
    assert snr(shot.label, shot.record) == pytest.approx(-20, abs=0.01)
    low, high = bands.split(shot.record, RECIPE.dt, RECIPE.cutoff)
    np.testing.assert_allclose(low + high, shot.record, atol=1e-6 * np.abs(shot.record).max())
    assert rms(bands.split(shot.label, RECIPE.dt, RECIPE.cutoff)[0]) > 0.25
    again = bands.restored(bands.decimated_low_band(shot.record, RECIPE), RECIPE.samples, RECIPE)
    assert snr(low[:, 40:-40], again[:, 40:-40]) > 50


def test_the_fk_filter_and_spectrum_know_a_plane_waves_velocity():
    x, t = 5.0 * np.arange(128)[:, None], 0.004 * np.arange(250)
    taper = np.outer(np.hanning(128), np.hanning(250))
    slow, fast = (taper * np.cos(2 * np.pi * 20 * (t - x / v)) for v in (400, -4000))
    assert snr(fast, fk_filter(slow + fast, 0.004, 5, 1000, 0.3)) > 40
    k, f, amplitude = fk_amplitude(slow, 0.004)
    i, j = np.unravel_index(amplitude.argmax(), amplitude.shape)
    assert (k[i], f[j]) == (0.25, 20)


@pytest.mark.parametrize(
    "offsets",
    [np.arange(24), -np.arange(24), np.abs(np.arange(24) - 9.2), np.tile(np.arange(24), 8)],
)
def test_traces_that_lie_along_lines_keep_their_order(offsets):
    order, spacing = along_the_line(10.0 * offsets, len(offsets))
    assert (order.tolist(), spacing) == (list(range(len(offsets))), pytest.approx(10))


def test_soft_ground_absorbs_in_proportion_to_frequency_and_alike_in_record_and_label():
    pulse = np.tile(np.exp(-(((np.arange(RECIPE.samples) - 300) / 2.0) ** 2)), (200, 1))
    shot = on_soft_ground(Shot(3 * pulse, pulse, 10), RECIPE, np.random.default_rng(0))
    np.testing.assert_allclose(shot.record, 3 * shot.label, atol=1e-5)
    band = np.s_[25:75]
    passed = np.abs(fft.rfft(shot.label)[:, band] / fft.rfft(pulse)[:, band])
    t_star = -np.log(passed) / (np.pi * fft.rfftfreq(RECIPE.samples, RECIPE.dt)[band])
    assert np.ptp(t_star, axis=1).max() < 1e-3
    assert t_star.min() == pytest.approx(0, abs=1e-4)
    assert 0.2 * RECIPE.absorption < t_star.max() <= RECIPE.absorption


def test_a_split_spread_stored_side_by_side_is_put_along_the_line_but_two_lines_are_not_mixed():
    side = 10.0 + 20 * np.arange(12)
    order, spacing = along_the_line(offsets := np.r_[side, -side], 24)
    assert (offsets[order].tolist(), spacing) == (sorted(offsets), 20)
    assert along_the_line(np.r_[side, side + 3], 24)[0].tolist() == list(range(24))
