"""The whole pipeline at a tiny size, which also tests the shared run folders."""

import json
import re
import shutil

import keras
import numpy as np
import pytest
from made_runs import begun

from kiraz_cnn import data
from kiraz_cnn.methods import load_method
from kiraz_cnn.recipe import PAPER
from kiraz_cnn.train import train
from shared import io, runs
from shared.errors import UserError
from shared.runs.results import evaluation_folder, read_history, read_results
from shared.training.checkpoint import Checkpoint


def test_a_run_learns_and_leaves_a_whole_folder(trained):
    results = read_results(trained.folder)
    cc = results["metrics"]["cc"]
    assert cc["value"] > cc["input"]
    assert cc["published"] == 0.97
    assert results["metrics"]["snr"]["published"] is None
    assert results["metrics"]["multiple_attenuation_db"]["baselines"]["linear_filter"] == 0
    assert "epochs = 3 (paper preset: 100, stated)" in results["deviations"]
    assert read_history(trained)["epoch"] == [1, 2, 3]
    assert trained.trained_on["dt"] == 0.008
    assert 25 < trained.trained_on["highest_frequency"] < 45  # A 10 Hz Ricker, not Nyquist.
    assert (trained.folder / "fault_gathers.png").stat().st_size > 10_000


def test_a_fresh_process_gives_the_same_scores(trained, python, tmp_path):
    done = python("-m", "kiraz_cnn.evaluate", "--model", trained.folder, "--out", "again")
    assert done.returncode == 0, done.stderr
    assert "no reproduction" in done.stdout
    assert read_results(tmp_path / "again") == read_results(trained.folder)
    assert "linear_filter" in python("-m", "seisrepro", "report", "again").stdout


def test_keras_itself_opens_the_saved_model(trained):
    traces = data.normalised(data.load_part(trained, "validation")).inputs
    opened = keras.saving.load_model(trained.folder / "model.keras")
    np.testing.assert_allclose(opened(traces), load_method(trained, "network")(traces), atol=1e-4)


def test_an_interrupted_run_ends_as_the_unbroken_one_does(trained, plan, tmp_path, monkeypatch):
    def interrupt(self, batch, logs=None):
        if (self.initial_epoch, batch) == (1, 7):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Checkpoint, "on_train_batch_begin", interrupt)
        train(plan("--out", tmp_path))
    with pytest.raises(UserError, match="not finished"):
        runs.load_run(PAPER, tmp_path)
    assert train(plan("--out", tmp_path))["metrics"] == read_results(trained.folder)["metrics"]


def test_a_run_names_each_commit_that_worked_on_it(plan, tmp_path, monkeypatch):
    for commit in "version 1.0", "b-dirty", "version 1.0":
        monkeypatch.setattr("shared.runs._provenance.commit", lambda commit=commit: commit)
        run = begun(plan("--out", tmp_path))
    assert run.commit == "version 1.0, b-dirty"


def test_the_best_epoch_survives_a_resume(plan, tmp_path):
    run = begun(plan("--out", tmp_path))

    def fit(epochs, keep_last=False):
        # Training pulls the weight from 0 towards 1, and validation wants it to stay at 0.
        model = keras.Sequential([keras.Input((1,)), keras.layers.Dense(1, None, False, "zeros")])
        model.compile(keras.optimizers.SGD(0.1), "mse")
        ones = np.ones((1, 1), np.float32)
        stream = data.TraceStream(data.Pairs(ones, ones), run.recipe, 0)
        stream.steps = 1
        checkpoint = Checkpoint(run, model, keep_last)
        model.fit(
            stream,
            validation_data=(ones, 0 * ones),
            initial_epoch=checkpoint.initial_epoch,
            epochs=epochs,
            callbacks=[checkpoint],
            verbose=0,
        )
        return model.get_weights()[0].item()

    assert [fit(2), fit(3), fit(3)] == pytest.approx([0.2] * 3)
    assert read_history(run)["val_loss"] == pytest.approx([0.2**2, 0.36**2, 0.488**2])
    assert fit(3, keep_last=True) == pytest.approx(0.488)


def test_folders_that_hold_something_else_are_refused(trained, plan, tmp_path):
    with pytest.raises(UserError, match="another seed, epochs"):
        begun(plan("--out", trained.folder, "--seed", 1, "--set", "epochs=4"))
    with pytest.raises(UserError, match="another run"):
        evaluation_folder(plan("--out", tmp_path), trained.folder)
    (tmp_path / "thesis.txt").touch()
    with pytest.raises(UserError, match="not a run"):
        begun(plan("--out", tmp_path))


def test_different_commands_get_different_default_folders(plan):
    variants = [], ["--seed", 1], ["--set", "epochs=9"], ["--set", "epochs=8"]
    assert len({plan(*variant).folder for variant in variants}) == 4


@pytest.mark.parametrize(
    ("change", "complaint"), [({"format": 3}, "upgrade"), ({"paper": "other"}, "run of other")]
)
def test_a_foreign_run_is_named(trained, tmp_path, change, complaint):
    stored = json.loads((trained.folder / "recipe.json").read_text())
    (tmp_path / "recipe.json").write_text(json.dumps(stored | change))
    with pytest.raises(UserError, match=complaint):
        runs.load_run(PAPER, tmp_path)


def test_damaged_weights_are_named(trained, tmp_path):
    shutil.copytree(trained.folder, tmp_path / "run")
    (tmp_path / "run" / "model.keras").write_bytes(b"not a zip")
    with pytest.raises(UserError, match="model.keras is damaged"):
        load_method(runs.load_run(PAPER, tmp_path / "run"), "network")(np.ones((2, 90), "f4"))


def test_a_diverging_loss_stops_with_advice(plan, tmp_path):
    with pytest.raises(UserError, match="learning_rate"):
        train(plan("--out", tmp_path, "--set", "learning_rate=1e30"))


def test_fine_tuning_on_a_users_files(trained, command, tmp_path):
    pairs = data.load_part(trained, "training")
    for name, traces in zip(("in.sgy", "label.su"), pairs, strict=True):
        io.write(tmp_path / name, io.Seismic(traces[:, :80], 0.008, 0.12))
    files = "--input", "in.sgy", "--label", "label.su", "--from", trained.folder
    barely = "--set", "epochs=1", "steps_per_epoch=2", "learning_rate=1e-9"
    command("kiraz_cnn.train", *files, *barely, "--out", "mine")

    mine = runs.load_run(PAPER, tmp_path / "mine")
    assert (mine.recipe.kernels, mine.recipe.samples) == ((61, 15), 80)
    scores = read_results(mine.folder)["metrics"]
    assert all(score["published"] is None for score in scores.values())
    assert scores["cc_held_out"]["value"] > 0.8  # Only the earlier run's weights can do that.


def test_a_dry_run_prints_origins_and_a_time_and_writes_nothing(python, tiny, tmp_path):
    done = python("-m", "kiraz_cnn.train", "--dry-run", *tiny)
    assert "stated: Network training" in done.stdout
    assert re.search(r"Estimated from a trial.*; memory [\d.]+ .B; disk \d+ MB", done.stdout)
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--preset", "huge"], "invalid choice"),
        (["--set", "epoch=3"], "did you mean epochs"),
        (["--input", "a.sgy"], "give both"),
        *((["--time-limit", text], "such as 2h30m") for text in ("90", "0s", "1m2h", "soon")),
    ],
)
def test_a_mistake_gets_one_line_and_status_two(command, arguments, complaint):
    done = command("kiraz_cnn.train", *arguments, status=2)
    assert complaint in done.stderr
    assert done.stderr.count("\n") == 1
