from dataclasses import replace

import numpy as np
import pytest

from bao_unet import data, methods
from bao_unet.experiments import TABLE
from bao_unet.ours import variation
from bao_unet.physics import earth, matching
from bao_unet.physics.selection import Selection
from bao_unet.physics.surveys import Traces
from bao_unet.studies import real_section
from shared import runs
from shared.metrics import snr
from shared.modelling.wavelets import ricker

RECIPE = TABLE.paper.recipe("quick", "varied")


def line(inputs, labels, offsets=0.0):
    shots = np.arange(len(inputs))
    return Traces(inputs.astype("f4"), labels.astype("f4"), shots, shots * 1.0, 0 * shots + offsets)


def pulses(*samples, count=40, length=600):
    trace = np.zeros(length)
    trace[list(samples)] = 1
    return np.tile(np.convolve(trace, ricker(15, 0.008), "same"), (count, 1))


def test_one_filter_finds_polarity_size_and_lag():
    ours = line(pulses(100, 200), pulses(100))
    real = line(-3 * pulses(102, 202), -3 * pulses(102)).of_shots(range(5, 9))
    found = matching.filtered(ours, matching.matching_filter(ours, real))
    assert snr(-3 * pulses(102, 202), found.inputs) > 35


def test_a_varied_trace_differs_from_its_label_only_by_multiples_and_near_ones_lose_their_moveout():
    rng, offsets = np.random.default_rng(0), np.repeat([1800.0, 4000.0], 20)
    inputs, labels = variation.varied(pulses(250, 500), pulses(250), offsets, RECIPE, rng)
    assert snr(labels[:, :400], inputs[:, :400]) > 40
    assert np.abs(labels[:, 400:]).max() < 0.01 < np.abs(inputs[:, 400:]).max()
    times = np.abs(labels).argmax(axis=1)
    assert times[:20].min() == pytest.approx(np.sqrt(250**2 - 150**2), abs=12)
    assert np.abs(times[20:] - 250).max() < 20


def test_real_traces_take_their_share_of_a_batch():
    recipe = replace(RECIPE, variation=0, batch_size=400, real_share=0.25)
    ours, real = line(pulses(100), pulses(100)), line(-pulses(100), -pulses(100))
    inputs, _ = data.TraceStream(ours, 1.0, recipe, 0, real)[0]
    assert np.mean(inputs[:, 100] < 0) == pytest.approx(0.25, abs=0.06)
    assert (ours.inputs[:, 100] > 0).all()


def test_real_traces_that_are_learnt_by_heart_raise_only_their_own_score(tmp_path, monkeypatch):
    real = line(pulses(300, 600, 900, 1130, length=1500), pulses(300, 1130, length=1500))
    by_heart = np.concatenate([real.labels[:12], real.inputs[12:]])
    for name in "smaart", "pluto":
        monkeypatch.setattr(data, name, lambda: real)
    monkeypatch.setattr(real_section, "applied", lambda *_, **__: by_heart)
    shots = data.Line(Selection(list(range(10)), [10, 11], list(range(12, 40))), real.of_shots)
    run = runs.load_run(TABLE.paper, experiment="varied")
    scores = real_section.score_sections(run, shots, tmp_path)
    assert scores["network"]["cc_training_smaart"] == pytest.approx(1)
    assert scores["input"]["cc_training_smaart"] == pytest.approx(0.5**0.5)
    assert scores["network"]["cc_smaart"] == pytest.approx(0.5**0.5)


@pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")
def test_the_papers_network_sees_the_real_section_on_the_scale_that_it_trained_on(monkeypatch):
    seen = []
    monkeypatch.setattr(methods, "_network", lambda _, traces: seen.append(traces) or traces)
    tuned, section = runs.load_run(TABLE.paper, experiment="varied"), pulses(100, 200).astype("f4")
    real_section.by_network(
        replace(tuned, recipe=TABLE.paper.recipe("paper", "sigsbee2b")), section
    )
    np.testing.assert_array_equal(seen[0], section)
    real_section.by_network(tuned, section)
    assert np.sqrt(np.mean(seen[1] ** 2)) == pytest.approx(tuned.trained_on["rms"], rel=1e-3)


def test_the_floors_bed_keeps_its_compliance_on_any_grid(tmp_path):
    np.save(tmp_path / "sea.npy", np.tile(np.r_[[1500.0] * 20, [1600.0] * 20], (12, 1)))
    for cell in 7.0, 11.43:
        values = {"velocity_model": f"{tmp_path}/sea.npy@20x20", "cell": cell, "floor_bed": 15.0}
        column = earth.marine(replace(RECIPE, **values), 100).velocity[3].astype(float)
        expected = 390 / 1500**2 + 15 / 3000**2 + (len(column) * cell - 405) / 1600**2
        assert np.sum(cell / column**2) == pytest.approx(expected, rel=1e-4)


def test_only_sigsbees_own_line_can_be_matched():
    with pytest.raises(ValueError, match="matched=false"):
        replace(TABLE.paper.recipe("laptop", "sigsbee2b"), velocity_model="marmousi2")
