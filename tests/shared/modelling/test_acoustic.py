"""The finite differences against answers that are known in closed form."""

import shutil
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import hankel2

from shared.errors import DataWarning, UserError
from shared.modelling.acoustic import Acquisition, Medium, simulate, time_step
from shared.modelling.snapshots import snapshots
from shared.modelling.wavelets import ricker

DT, SAMPLES, SPACING = 0.002, 500, 8.0
WAVELET = ricker(12.0, DT)


def layers(floor=np.inf, velocity=1500.0, density=1000.0):
    """800 x 800 m: water above `floor`, and the given rock below it."""
    rock = np.broadcast_to((np.arange(100) + 0.5) * SPACING > floor, (100, 100))
    return Medium(np.where(rock, velocity, 1500.0), np.where(rock, density, 1000.0), SPACING)


def survey(source, receiver, **changes):
    record = {"wavelet": WAVELET, "dt": DT, "samples": SAMPLES} | changes
    return Acquisition(source, np.array([receiver], dtype=float), **record)


def trace(medium, source, receiver, free_surface=False, remove_direct=False, **changes):
    acquisition = survey(source, receiver, **changes)
    return simulate(medium, acquisition, free_surface=free_surface, remove_direct=remove_direct)[0]


def analytic(distance):
    """The wavelet convolved with the 2D Green's function of water, -i/4 H0(2)(k r)."""
    omega = 2 * np.pi * np.fft.rfftfreq(8192, DT)[1:]
    green = np.append(0, -0.25j * hankel2(0, omega * distance / 1500))
    centred = np.roll(np.pad(WAVELET, (0, 8192 - len(WAVELET))), -(len(WAVELET) // 2))
    return np.fft.irfft(green * np.fft.rfft(centred))[:SAMPLES]


def misfit(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def best_match(found, template):
    """The delay (s) and the factor with which `template` best explains `found`."""
    correlation = np.correlate(found, template, "full")
    peak = np.abs(correlation).argmax()
    return (peak - len(template) + 1) * DT, correlation[peak] / (template @ template)


@pytest.mark.parametrize("receiver", [(604.0, 404.0), (517.3, 621.9), (201.1, 99.7)])
def test_water_matches_the_analytic_solution_on_and_between_grid_points(receiver):
    source = (301.7, 398.2)
    distance = np.hypot(*np.subtract(receiver, source))
    assert misfit(trace(layers(), source, receiver), analytic(distance)) < 0.02


@pytest.mark.parametrize(("velocity", "density"), [(1500, 2000), (2000, 2200), (1500, 600)])
def test_normal_incidence_reflection_coefficient(velocity, density):
    found = trace(layers(400, velocity, density), (400, 100), (400, 100), remove_direct=True)
    delay, coefficient = best_match(found, analytic(600))
    impedance = velocity * density
    assert delay == 0
    assert coefficient == pytest.approx((impedance - 1.5e6) / (impedance + 1.5e6), rel=0.04)


def test_ghost_is_late_by_twice_the_source_depth_and_reversed():
    path = (400, 60), (400, 500)
    ghost = trace(layers(), *path, free_surface=True) - trace(layers(), *path)
    delay, factor = best_match(ghost, analytic(440))
    assert delay == pytest.approx(2 * 60 / 1500)
    assert factor == pytest.approx(-np.sqrt(440 / 560), rel=0.02)


def test_source_and_receiver_within_one_cell_of_the_surface_get_all_their_ghosts():
    found = trace(layers(240, density=2000), (300, 7), (500, 8), True, True)
    images = [(1, 480 - 15), (-1, 480 - 1), (-1, 480 + 1), (1, 480 + 15)]
    expected = sum(sign * analytic(np.hypot(200, z)) for sign, z in images) / 3
    assert misfit(found[:260], expected[:260]) < 0.05


def test_first_multiple_has_twice_the_time_and_the_opposite_polarity():
    found = trace(layers(240, density=2000), (400, 7), (400, 8), True, True)
    split = round(0.48 / DT)
    primary = np.where(np.arange(SAMPLES) < split, found, 0)
    delay, factor = best_match(found - primary, primary)
    assert delay == pytest.approx(2 * 240 / 1500, abs=DT)
    assert factor == pytest.approx(-1 / 3 / np.sqrt(2), rel=0.05)  # -R, and 2D spreading


@pytest.mark.parametrize("free_surface", [False, True])
def test_source_and_receiver_can_change_places(free_surface):
    blocks = np.kron(np.random.default_rng(0).uniform(size=(2, 10, 10)), np.ones((10, 10)))
    medium = Medium(1500 + 1500 * blocks[0], 1000 + 1500 * blocks[1], SPACING)
    a, b = (123.4, 11.0), (633.0, 477.7)
    assert misfit(trace(medium, a, b, free_surface), trace(medium, b, a, free_surface)) < 0.002


@pytest.mark.parametrize(
    ("source", "receiver"),
    [((400, 400), (400, 700)), ((25, 7), (775, 8)), ((25, 775), (100, 700))],
    ids=["head-on", "grazing", "corner"],
)
@pytest.mark.parametrize("velocity", [1500.0, 4500.0])
def test_boundaries_reflect_less_than_one_percent(source, receiver, velocity):
    def uniform(cells):
        return Medium(np.full((cells, cells), velocity), np.full((cells, cells), 1e3), SPACING)

    samples = round(1350 / velocity / DT)  # Too short for the wide model's edges to be heard.
    near = trace(uniform(100), source, receiver, samples=samples)
    far = trace(uniform(300), np.add(source, 800), np.add(receiver, 800), samples=samples)
    assert np.abs(near - far).max() < 0.01 * np.abs(far).max()


def test_nothing_is_left_before_the_first_reflection_once_the_direct_arrival_is_removed():
    found = trace(layers(600, 4000, 2500), (25, 7), (225, 8), remove_direct=True)
    assert np.abs(found[:300]).max() < 1e-4 * np.abs(found).max()


def test_a_late_start_is_a_window_of_the_whole_record():
    whole = trace(layers(), (100, 100), (700, 100))
    late = trace(layers(), (100, 100), (700, 100), start=0.3, samples=200)
    assert misfit(late, whole[150:350]) < 1e-3


def test_a_cell_of_the_snapshots_holds_the_analytic_trace_at_its_middle():
    small = Medium(np.full((40, 30), 1500.0), np.full((40, 30), 1000.0), SPACING)
    pressure = snapshots(small, survey((60.0, 100.0), (0, 0)), free_surface=False)
    assert pressure.shape == (SAMPLES, 40, 30)
    expected = analytic(np.hypot(30.5 * SPACING - 60, 20.5 * SPACING - 100))
    np.testing.assert_allclose(pressure[:, 30, 20], expected, atol=0.02 * expected.max())


def test_time_step_divides_the_interval_and_is_stable_in_salt():
    salt = layers(400, 5500, 7000)
    assert time_step(salt, survey((400, 7), (400, 8))) == pytest.approx(DT / 3)
    found = trace(salt, (400, 7), (400, 8), samples=3000)
    assert np.abs(found[-500:]).max() < 1e-3 * np.abs(found).max()


def test_only_a_coarse_grid_is_warned_about():
    with pytest.warns(DataWarning, match="too coarse"):
        trace(layers(), (400, 7), (400, 8), wavelet=ricker(40, DT))
    with warnings.catch_warnings():
        warnings.simplefilter("error", DataWarning)
        trace(layers(), (400, 7), (400, 8))


def test_a_receiver_outside_the_model_is_named():
    with pytest.raises(UserError, match=r"\(900, 8\) m lies outside"):
        trace(layers(), (400, 7), (900, 8))


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_record_is_proportional_to_the_wavelet_at_any_scale(scale):
    survey = Acquisition((400.0, 7.0), np.array([[500.0, 8.0]]), ricker(15, 0.004), 0.004, 100)
    usual, scaled = (
        simulate(layers(), replace(survey, wavelet=survey.wavelet * x), free_surface=True)
        for x in (1, scale)
    )
    np.testing.assert_allclose(scaled / scale, usual, atol=1e-5 * np.abs(usual).max())


@pytest.mark.parametrize("top", [{"free_surface": True}, {"free_surface": False, "ghosts": True}])
def test_the_engine_equals_devito_though_it_skips_where_no_wave_matters(top, monkeypatch):
    devito = pytest.importorskip("benchmarks._devito", reason="needs Devito")
    if not shutil.which("gcc"):
        pytest.skip("Devito needs a C compiler")
    rng = np.random.default_rng(0)
    velocity = np.linspace(1500, 3000, 170) * rng.uniform(0.9, 1.1, (260, 170))
    medium = Medium(velocity, rng.uniform(1000, 2500, velocity.shape), 10.0)
    receivers = np.column_stack([np.linspace(1000, 1500, 9), np.linspace(3, 90, 9)])
    survey = Acquisition((1203.0, 7.0), receivers, ricker(15, 0.004), 0.004, 300)
    fast = simulate(medium, survey, **top)
    monkeypatch.setattr("shared.modelling._engine.propagate", devito.propagate)
    plain = simulate(medium, survey, **top)
    assert (fast != plain).any()
    for part in np.s_[:], np.s_[:, -30:]:
        np.testing.assert_allclose(fast[part], plain[part], atol=1e-4 * np.abs(plain[part]).max())
