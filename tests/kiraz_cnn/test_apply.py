"""`apply`, with the shipped weights, on a shot over geology that they never saw."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from kiraz_cnn import apply, data
from kiraz_cnn.methods import load_method
from kiraz_cnn.physics import earth
from kiraz_cnn.recipe import BUILT_IN, PAPER, SIGSBEE
from shared import io, runs
from shared.errors import DataWarning, UserError
from shared.metrics import correlation, snr
from shared.runs.results import read_results

RECIPE = replace(SIGSBEE["laptop"], test_model=BUILT_IN, receivers=30, receiver_spacing=80.0)
remove_multiples = partial(apply.remove_multiples, experiment="sigsbee")
FROM_ZERO = replace(RECIPE, start=0.0, samples=1501)


def shot(recipe):
    return data.model_pairs([earth.example_media(recipe)["flat"]], recipe)


def main(*arguments):
    apply.main(apply.parser().parse_args([*map(str, arguments), "--experiment=sigsbee"]))


@pytest.mark.parametrize(
    "sampling",
    [{}, {"dt": 0.004, "start": 0.0, "samples": 751}, {"dt": 0.001, "start": 0.5, "samples": 2501}],
)
def test_any_sampling_of_the_known_survey_is_cleaned_without_a_warning(sampling):
    recipe = replace(RECIPE, **sampling)
    inputs, labels = shot(recipe)
    with warnings.catch_warnings(action="error", category=DataWarning):
        cleaned = remove_multiples(inputs, recipe.dt, start=recipe.start)
    linear = remove_multiples(inputs, recipe.dt, start=recipe.start, method="linear_filter")
    assert correlation(labels, cleaned) > 0.97
    assert snr(labels, cleaned) > snr(labels, linear) + 6 > snr(labels, inputs) + 6


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_amplitudes_come_back(factor):
    inputs = shot(FROM_ZERO).inputs
    scaled = remove_multiples(inputs * factor, 0.002)
    assert snr(remove_multiples(inputs, 0.002), scaled / factor) > 60


def test_dead_muted_and_broken_traces_stay_as_they_are():
    inputs = shot(FROM_ZERO).inputs
    inputs[3], inputs[:, :390], inputs[7, 600] = 0, 0, np.nan
    with pytest.warns(DataWarning, match="NaN or infinity in trace 8"):
        cleaned = remove_multiples(inputs, 0.002)
    np.testing.assert_array_equal(cleaned[[3, 7]], inputs[[3, 7]])
    assert not cleaned[:, :390].any()
    assert np.isnan(cleaned).sum() == 1


def test_each_trace_can_have_its_own_delay():
    inputs = shot(FROM_ZERO).inputs
    delayed, start = inputs.copy(), np.zeros(30)
    delayed[::2], start[::2] = np.pad(inputs[::2, 100:], ((0, 0), (0, 100))), 0.2
    with pytest.warns(DataWarning, match="record length"):
        cleaned = remove_multiples(delayed, 0.002, start=start)
    assert snr(remove_multiples(inputs, 0.002)[::2, 100:], cleaned[::2, :-100]) > 30


def test_frequencies_that_the_weights_never_saw_pass_through():
    inputs = shot(FROM_ZERO).inputs
    hum = 0.1 * inputs.std() * np.sin(2 * np.pi * 150 * 0.002 * np.arange(1501))
    assert snr(remove_multiples(inputs, 0.002), remove_multiples(inputs + hum, 0.002) - hum) > 30


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"water_depth": 400.0}, "water depth"),
        ({"water_depth": 680.0}, "water depth"),
        ({"peak_frequency": 9.0}, "bandwidth"),
        ({"samples": 1100}, "missing part counts as zero"),
    ],
)
def test_another_survey_gets_a_warning(change, complaint):
    with pytest.warns(DataWarning, match=complaint):
        remove_multiples(shot(replace(FROM_ZERO, **change)).inputs, 0.002)


def test_samples_after_the_window_are_left_alone_with_a_warning():
    inputs = shot(replace(FROM_ZERO, samples=1800)).inputs
    with pytest.warns(DataWarning, match="later samples keep their multiples"):
        cleaned = remove_multiples(inputs, 0.002)
    np.testing.assert_array_equal(cleaned[:, 1501:], inputs[:, 1501:])


@pytest.mark.parametrize(
    ("dt", "complaint"), [(None, "--dt"), (4, "4 ms is"), (0.001, "misses the weights' window")]
)
def test_an_unusable_time_axis_is_refused(dt, complaint):
    with pytest.raises(UserError, match=complaint):
        remove_multiples(np.ones((2, 500)), dt)


def test_the_command_cleans_a_segy_file(python, tmp_path):
    inputs, labels = shot(RECIPE)
    io.write(tmp_path / "a shot.sgy", io.Seismic(inputs, 0.002, 0.75))
    extras = "--removed", "removed.su", "--plot", "plot.png"
    done = python("-m", "kiraz_cnn.apply", "a shot.sgy", "out.sgy", "--experiment=sigsbee", *extras)
    assert done.returncode == 0
    said = [line.split()[0] for line in done.stderr.splitlines()]
    assert said == ["Found", "Wrote", "Without", "Kept,"]
    before, after, removed = (
        io.read(tmp_path / f) for f in ("a shot.sgy", "out.sgy", "removed.su")
    )
    assert correlation(labels, after.data) > 0.97
    assert snr(inputs, after.data + removed.data) > 100
    np.testing.assert_array_equal(after.headers.traces, before.headers.traces)


def test_no_file_is_overwritten_by_accident(tmp_path):
    source, other = tmp_path / "in.npy", tmp_path / "other.npy"
    np.save(source, shot(RECIPE).inputs)
    other.write_text("precious")
    for arguments, complaint in [
        ((source, "--force"), "never overwritten"),
        ((other,), "--force"),
        ((tmp_path / "new.npy", "--removed", tmp_path / "new.npy"), "same name"),
    ]:
        with pytest.raises(UserError, match=complaint):
            main(source, *arguments, "--dt", 0.002)
    assert other.read_text() == "precious"
    main(source, other, "--dt", 0.002, "--start", 0.75, "--force")
    assert np.load(other).shape == (30, 1126)


def test_the_shipped_weights_give_the_shipped_scores_on_sigsbee(public_data):
    public_data("models/sigsbee2a.npz")
    run = runs.load_run(PAPER)
    inputs, labels = data.model_pairs([earth.example_media(run.recipe)["fault"]], run.recipe)
    shipped = read_results(PAPER.folder / "results" / "sigsbee")["metrics"]
    found = correlation(labels, load_method(run, "network")(inputs))
    assert found == pytest.approx(shipped["cc_fault"]["value"], abs=1e-4)


@pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")
def test_a_record_longer_than_the_weights_has_no_seam():
    wave = np.tile(np.sin(2 * np.pi * 18 * 0.004 * np.arange(1000)), (3, 1))
    change = np.abs(remove_multiples(wave, 0.004, method="linear_filter", time_axis=1) - wave)[0]
    assert change[740:750].max() < 0.05 * change[600:670].max() and change[751:].max() < 1e-6
