from dataclasses import replace

import numpy as np
import pytest

from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.experiments import TABLE
from jia_groundroll.ours import bands, data
from jia_groundroll.ours.data import Example, patches
from jia_groundroll.ours.model import build_model, discrimination, similarity
from jia_groundroll.ours.shots import draw_shot
from shared import io, runs
from shared.metrics import snr
from shared.runs.results import read_results
from shared.signal.resampling import stretched


@pytest.fixture(scope="module")
def shot(trained):
    return draw_shot(replace(trained.recipe, level=(15, 15)), np.random.default_rng(1))


def test_a_run_learns_and_claims_no_published_number(trained):
    scores = read_results(trained.folder)["metrics"]
    assert scores.keys() == {"snr", "snr_low", "snr_unseen", "snr_low_unseen"}
    for score in scores.values():
        assert min(score["value"], *score["baselines"].values()) > score["input"] + 3
        assert score["published"] is None


def test_the_two_terms_of_the_loss():
    wave = np.sin(np.arange(64) * np.pi / 4).reshape(1, 1, 64).astype(np.float32)
    alike, apart = np.stack([wave, -3 * wave], -1), np.stack([wave, np.roll(wave, 2)], -1)
    assert discrimination(alike).numpy() == pytest.approx(1, abs=0.01)
    assert discrimination(apart).numpy() == pytest.approx(0, abs=1e-6)
    labels = np.concatenate([alike, np.full((1, 1, 64, 1), 2, np.float32)], -1)
    assert similarity(labels, alike + 1).numpy() == pytest.approx(1 + 2**2)


def test_patches_reach_the_nearest_trace_and_the_first_sample(trained):
    places = np.arange(100 * 200, dtype=np.float32).reshape(100, 200, 1)
    whole = Example(places, np.zeros((100, 200, 3)))
    inputs, _ = patches([whole], 1000, trained.recipe, np.random.default_rng(0))
    seen = np.bincount(np.abs(inputs).astype(int).ravel()).reshape(100, 200)
    assert seen[0].sum() > 0.4 * seen[50].sum()
    assert seen[:, 0].sum() > 0.4 * seen[:, 100].sum()


@pytest.mark.parametrize("high_band", [False, True])
def test_the_high_band_is_an_optional_input(trained, shot, high_band):
    recipe = replace(trained.recipe, high_band=high_band)
    inputs, _ = bands.network_input(shot.record, recipe)
    assert inputs.shape[-1] == (4 if high_band else 1)
    assert build_model(recipe)(inputs[None]).shape == (1, *inputs.shape[:2], 2)


@pytest.mark.parametrize("method", ["network", "fk"])
def test_the_high_band_is_kept_and_the_interval_does_not_matter(trained, shot, method):
    choice = {"model": trained.folder, "method": method, "dx": shot.spacing}
    cleaned = remove_ground_roll(shot.record, 0.004, **choice)
    assert snr(*(bands.split(x, 0.004, 55)[1] for x in (shot.record, cleaned))) > 60
    fine = remove_ground_roll(stretched(shot.record, 4), 0.001, **choice)[:, ::4]
    assert snr(cleaned[:, 30:-30], fine[:, 30:-30]) > 20
    np.testing.assert_allclose(
        remove_ground_roll(shot.record, 0.002, cutoff=60, **choice | {"dx": shot.spacing / 2}),
        cleaned,
        atol=1e-4,
    )


def test_each_traces_own_amplitude_is_undone(trained, shot):
    gains = np.geomspace(1, 1e9, len(shot.record), dtype=np.float32)[:, None]
    plain, raw = (
        remove_ground_roll(shot.record * g, 0.004, model=trained.folder) / g for g in (1, gains)
    )
    assert snr(plain, raw) > 60


def test_training_on_a_few_shots_that_a_user_has_cleaned(command, tiny, trained, tmp_path):
    shots = [
        draw_shot(replace(trained.recipe, traces=(30, 30)), np.random.default_rng(i))
        for i in range(4)
    ]
    for name, index in ("in.su", 0), ("label.su", 1):
        io.write(
            tmp_path / name,
            io.Seismic(np.concatenate([stretched(x[index], 2) for x in shots]), 0.002),
        )
    files = "--input", "in.su", "--label", "label.su", "--gather-size", 30
    command("jia_groundroll.train", *tiny, "epochs=1", *files, "--out", "mine")
    score = read_results(tmp_path / "mine")["metrics"]["snr"]
    assert score["value"] > score["input"] + 3


def test_training_shots_are_made_once_for_each_recipe(monkeypatch):
    recipe = replace(
        TABLE.paper.recipe("quick", "synthetic"), samples=100, traces=(8, 9), training_gathers=2
    )

    def examples(recipe):
        run = runs.Run(TABLE.paper, None, "synthetic", "quick", 0, recipe)
        return data.training_examples(data.load_sources(run).training, recipe)[1].inputs

    first = examples(recipe)
    assert not np.array_equal(examples(replace(recipe, level=(40.0, 50.0))), first)
    monkeypatch.setattr(data, "example", lambda *_: pytest.fail("made again"))
    np.testing.assert_array_equal(examples(replace(recipe, epochs=99)), first)


def test_one_labelled_shot_is_enough_to_fine_tune(command, trained, tiny, tmp_path):
    shot = draw_shot(replace(trained.recipe, level=(15, 15)), np.random.default_rng(0))
    np.save("in.npy", shot.record)
    np.save("label.npy", shot.label)
    files = "--input", "in.npy", "--label", "label.npy", "--dt", 0.004, "--from", trained.folder
    settings = *tiny, "epochs=1", "steps_per_epoch=3"
    done = command("jia_groundroll.train", *files, *settings, "--out", "mine")
    assert "its score flatters" in done.stderr and "starting weights  val_loss" in done.stderr
    assert "starting_weights" in read_results(tmp_path / "mine")["metrics"]["snr"]["baselines"]
