from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from jia_groundroll import data
from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.model import build_model, distance, squared_errors
from jia_groundroll.physics.gathers import draw_gather, sweeps
from jia_groundroll.recipe import AS_REPORTED, PAPER, TABLE_1
from shared.metrics import snr
from shared.runs.results import has_levelled_off, read_results

TINY = "maps=8 trunk_layers=2 head_layers=2 steps_per_epoch=60 samples=200 traces=32,32 patch=24,48"
TINY += " training_gathers=3 test_gathers=2 frozen_share=0"


def test_the_network_has_a_trunk_of_seven_layers_and_two_heads_of_three():
    model = build_model(PAPER.recipe("paper", "reported"))
    first, block, last = 9 * 2 * 64 + 64, 9 * 64 * 64 + 2 * 64, 9 * 64 + 1
    count = sum(np.prod(weight.shape) for weight in model.trainable_weights)
    assert count == first + 6 * block + 2 * (2 * block + last)


def test_each_value_is_reported_derived_or_our_choice():
    origins = PAPER.presets.origins
    kinds = {origins[name].partition(":")[0] for name in vars(AS_REPORTED)}
    assert kinds == {"reported", "derived", "our choice", "the run's own"}
    assert vars(AS_REPORTED).items() <= vars(PAPER.recipe("paper", "reported")).items()


def test_a_sweep_starts_at_its_onset_and_climbs_linearly():
    times = np.arange(3000) * 0.002
    (wave,) = sweeps(times, np.array([1.0]), np.array([4.0]), 5, 15)
    assert not wave[times <= 1].any() and not wave[times >= 5].any()
    frequency = np.gradient(np.unwrap(np.angle(signal.hilbert(wave))), times) / (2 * np.pi)
    np.testing.assert_allclose(frequency[[1000, 1500, 2000]], [7.5, 10, 12.5], atol=0.05)


def test_table_1_has_the_stated_level_noise_and_sampling():
    recipe = replace(AS_REPORTED, test_gathers=1)
    plain, strong, coarse, noisy = (data.table_row(recipe, n)[1][0] for n in (0, 2, 3, 7))
    assert snr(strong.label, strong.record) == pytest.approx(-20, abs=0.01)
    assert coarse.record.shape == (200, 500)
    share = np.sum((noisy.record - plain.record) ** 2) / np.sum(noisy.record**2)
    assert share == pytest.approx(0.0353, rel=0.03)


def test_an_epoch_shows_each_training_patch_once_and_none_that_validates():
    shots = [draw_gather(AS_REPORTED, np.random.default_rng(0))]
    patches = data.Patches(shots * 10, AS_REPORTED, 0)
    assert len(patches.training) // 32 == len(patches) and len(patches.validation) == 1316
    inputs, labels = patches[0]
    np.testing.assert_allclose(labels.sum(axis=-1), inputs[..., 0], atol=1e-5)
    patches.cut = lambda corners: corners
    seen = {tuple(corner) for index in range(len(patches)) for corner in patches[index]}
    assert len(seen) == 32 * len(patches) and not seen & set(map(tuple, patches.validation))


def test_the_discriminative_term_moves_the_best_answer_by_half_its_weight():
    shifts = np.linspace(0, 0.3, 31, dtype=np.float32)[:, None, None, None]
    labels = np.float32([1, 0])
    parts = labels + shifts * np.float32([1, -1])
    loss = squared_errors(labels, parts) - 0.2 * distance(parts)
    assert shifts.ravel()[np.argmin(loss)] == pytest.approx(0.1)


def test_validation_has_levelled_off_once_it_gains_too_little():
    recipe = replace(AS_REPORTED, patience=2)
    assert has_levelled_off([1, 0.5, 0.6, 0.495], recipe)
    assert not has_levelled_off([1, 0.5, 0.6, 0.48], recipe)
    assert not has_levelled_off([1, 2], recipe)


def test_a_run_ends_when_validation_levels_off_and_scores_table_1(command, tmp_path):
    train = "jia_groundroll.train", "--experiment", "reported", "--out", "run", "--set"
    train += *TINY.split(), "epochs=50", "patience=1", "schedule=constant", "learning_rate=0.02"
    assert "levelled off" in command(*train).stderr
    found = read_results(tmp_path / "run")
    assert found["share_done"] == 1 and found["legs"][0]["steps"] < 50 * 60
    assert list(found["metrics"]) == [f"test_{number}" for number in TABLE_1]
    assert not found.get("conclusions")
    command(*train)
    assert read_results(tmp_path / "run")["legs"] == found["legs"]
    shot = draw_gather(replace(AS_REPORTED, samples=200), np.random.default_rng(9))
    cleaned = remove_ground_roll(shot.record, 0.002, model=tmp_path / "run")
    assert snr(shot.label, cleaned) > snr(shot.label, shot.record) + 10


def test_a_field_of_the_other_experiment_is_refused(command):
    done = command("jia_groundroll.train", "--set", "levels=2", status=2)
    assert "has no field 'levels'" in done.stderr
