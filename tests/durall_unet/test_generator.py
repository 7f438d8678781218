from dataclasses import replace

import numpy as np
import pytest
from scipy import fft

from durall_unet import data
from durall_unet.physics import kinematics, synthetic
from durall_unet.physics.kinematics import DT
from durall_unet.physics.real_traces import RealTraces
from durall_unet.recipe import MODEL_A
from durall_unet.scores import avo_fit, gather_scores
from shared import datasets
from shared.classical.nmo import hyperbola
from shared.modelling import moveout
from shared.modelling.wavelets import ricker_type_spectrum
from shared.runs.recipes import changed
from shared.signal.spectra import mean_frequency

RECIPE = MODEL_A["paper"]
EXACT = replace(RECIPE, irregularity=0, muted_share=0, gapped_share=0, noise_level=(-200, -200))
AXIS = moveout.frequencies(256 + 64, dt=1)


def survey(seed, recipe=EXACT):
    rng = np.random.default_rng(seed)
    found = kinematics.draw_survey(64, 256, recipe, rng)
    return found, found.times[found.window], rng


@pytest.mark.parametrize("seed", range(8))
def test_nmo_leaves_primaries_nearly_flat_and_multiples_beyond_the_least_moveout(seed):
    found, t0, rng = survey(seed)
    left = found.corrected(kinematics.primary_times(found, t0, EXACT, rng))[-1] - np.arange(256)
    assert (
        1.3 * RECIPE.primary_moveout[0] < left.min() <= left.max() < 1.2 * RECIPE.primary_moveout[1]
    )
    assert np.ptp(left) > 0
    left = found.corrected(kinematics.multiple_times(found, t0, 0.2, EXACT, rng))[-1] - np.arange(
        256
    )
    assert (
        RECIPE.multiple_moveout[0] - 0.01
        < left.min()
        <= left.max()
        < RECIPE.multiple_moveout[1] + 0.01
    )
    assert (
        kinematics.multiple_velocity(found, t0, np.full(256, 14.0)) < found.rms[found.window]
    ).all()
    assert 19 < np.degrees(np.arcsin(found.sines(t0[128:129])[-1, 0])) < 49


def test_an_event_has_its_shuey_amplitude_and_its_nmo_stretch():
    recipe = replace(EXACT, primary_moveout=(0, 0), largest_angle=(40, 40))
    found, t0, rng = survey(0, recipe)
    t0, wavelets = t0[128:129], np.array([ricker_type_spectrum(AXIS, 0.1)] * 2)
    arrivals, sines = kinematics.primary_times(found, t0, recipe, rng), found.sines(t0)
    events = synthetic.Events(t0, arrivals, moveout.shuey(2, -3, sines))
    gather = synthetic.nmo_corrected(events, wavelets, found)
    assert (gather.argmax(axis=1) == 128).all()
    picks = synthetic.Primaries(found.corrected(arrivals), sines)
    ((intercept, gradient),) = avo_fit(gather, picks, np.ones(gather.shape, bool))
    assert gradient / intercept == pytest.approx(-1.5, rel=0.02)
    stretch = 1 / np.gradient(found.nmo_times[:, found.window], DT, axis=1)[:, 128]
    lowering = mean_frequency(gather[0], 1) / mean_frequency(gather[-1], 1)
    assert lowering == pytest.approx(stretch[-1] / stretch[0], rel=0.02)
    assert lowering > 1.2


def test_the_wavelet_loses_frequency_down_the_gather():
    found, t0, _ = survey(0)
    t0, wavelets = (
        t0[[0, -1]] + (0.08, -0.08),
        [ricker_type_spectrum(AXIS, f) for f in (0.12, 0.06)],
    )
    events = synthetic.Events(t0, hyperbola(t0, found.offsets, 1e9), np.ones((64, 2)))
    near = replace(found, nmo_times=np.tile(found.times, (64, 1)))
    top, bottom = np.split(synthetic.nmo_corrected(events, np.array(wavelets), near)[0], 2)
    assert 1.6 < mean_frequency(top, 1) / mean_frequency(bottom, 1) < 2


def test_wavelets_vary_in_phase_and_some_have_the_notches_of_a_superposition():
    spectra = [
        synthetic.draw_wavelets(AXIS, RECIPE, np.random.default_rng(i))[0] for i in range(40)
    ]
    humps = [(np.diff(np.sign(np.diff(np.abs(s[AXIS < 0.3])))) < 0).sum() for s in spectra]
    assert min(humps) == 1 < max(humps)
    assert np.ptp([fft.irfft(s)[0] / np.abs(fft.irfft(s)).max() for s in spectra]) > 1.8


def test_the_gathers_cover_what_field_gathers_have():
    gathers = data.scored_gathers(synthetic.Synthetics(RECIPE), replace(RECIPE, test_gathers=60))
    for gather in gathers:
        assert gather.input.shape == (64, 256)
        assert np.mean(gather.input**2) == pytest.approx(1, rel=1e-4)
        np.testing.assert_array_equal(gather.input == 0, gather.label == 0)
    kinds = {
        "no multiples": lambda x: np.array_equal(x.input, x.label),
        "mostly multiples": lambda x: x.label.std() < 0.6,
        "muted": lambda x: not x.input[-1, 0] and x.input[-1].any(),
        "dead traces": lambda x: (np.diff(x.input.any(axis=1).astype(int)) > 0).any(),
    }
    assert [name for name, has in kinds.items() if not 2 <= sum(map(has, gathers)) <= 30] == []


def test_the_stream_goes_through_its_pairs_once_a_pass_and_never_meets_the_test():
    recipe = replace(
        RECIPE, pairs=6, batch_size=2, steps_per_epoch=3, test_gathers=6, validation_gathers=6
    )
    source = synthetic.Synthetics(recipe)
    stream, seen = data.GatherStream(source, recipe, seed=0), []
    for stream.epoch in 0, 1:
        seen.append([x.tobytes() for index in range(3) for x in stream[index][0]])
    assert len(set(seen[0])) == 6
    assert set(seen[0]) == set(seen[1])
    assert seen[0] != seen[1]
    others = data.scored_gathers(source, recipe) + data.validation_gathers(source, recipe)
    assert len({x.tobytes() for x in data.balanced(others, recipe)[0]} - set(seen[0])) == 12


def test_scores_of_an_estimate_that_is_a_tenth_too_weak():
    gathers = data.scored_gathers(synthetic.Synthetics(RECIPE), replace(RECIPE, test_gathers=3))
    scores = gather_scores(gathers, np.array([0.9 * gather.label for gather in gathers]))
    expected = {"snr": 20, "peak_correlation": 1, "intercept_error": 0.1, "gradient_error": 0.1}
    assert {name: scores[name] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_ideal_real_trace_gathers_have_exactly_flat_primaries(public_data):
    public_data(*(datasets.RECORDS[name].file for name in datasets.STACKS))
    ideal, real = (
        RealTraces(replace(RECIPE, clean_share=0), flag).draw(64, 256, np.random.default_rng(1))
        for flag in (True, False)
    )
    assert np.ptp(ideal.label, axis=0).max() < 1e-5 < np.ptp(real.label, axis=0).max()
    assert (ideal.input - ideal.label).std() > 0.1


@pytest.mark.parametrize("peak", [0.01, 0.3])
def test_the_papers_whole_range_of_frequencies_can_be_drawn(peak):
    recipe = changed(MODEL_A["paper"], {"frequency": (peak, peak), "frequency_decay": 0})
    labels = [
        synthetic.Synthetics(recipe).draw(16, 256, np.random.default_rng(n)).label for n in range(4)
    ]
    assert 0.5 < mean_frequency(np.concatenate(labels) * np.hanning(256), 1) / peak < 1.6


def test_cached_gathers_give_the_same_batches(monkeypatch):
    once = changed(
        MODEL_A["paper"], {"pairs": 4, "batch_size": 2, "steps_per_epoch": 2, "epochs": 1}
    )
    often = changed(once, {"epochs": 9})
    fresh, stored = (data.GatherStream(synthetic.Synthetics(x), x, 0) for x in (once, often))
    wanted = fresh[1]
    np.testing.assert_array_equal(stored[1], wanted)
    monkeypatch.setattr(synthetic.Synthetics, "draw", lambda *_: pytest.fail("drawn again"))
    np.testing.assert_array_equal(stored[1], wanted)
