"""format_1.zip has each paper's tiny run, some shots, and checkpoints, as 44eb852 wrote them."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from seisrepro.papers import papers, scripts
from shared import runs
from shared.modelling import shots
from shared.runs.results import read_history, read_results
from shared.training.checkpoint import Checkpoint
from shared.training.weights import load_weights


@pytest.fixture
def stored(tmp_path):
    zipfile.ZipFile(Path(__file__).with_name("format_1.zip")).extractall(tmp_path)
    return tmp_path


@pytest.mark.parametrize("paper", papers())
def test_a_checkpoint_fills_the_variables_that_it_was_written_from(paper, stored):
    run = runs.load_run(papers()[paper], stored / paper)
    model = scripts(paper).table[run].training().compiled_model(run.recipe, 1, None)
    with Checkpoint(run, model, keep_last=paper == "jia_groundroll") as checkpoint:
        assert checkpoint.initial_epoch == run.recipe.epochs
        model.fit(*np.zeros((2, 1, 8)), epochs=0, callbacks=[checkpoint], verbose=0)
    restored = model.get_weights()
    saved = load_weights(model, run.folder / "model.keras").get_weights()
    assert all(np.array_equal(*pair) for pair in zip(restored, saved, strict=True))


@pytest.mark.parametrize("paper", ["kiraz_cnn", "bao_unet"])
def test_a_run_resumes_to_its_old_scores(paper, stored, command, tiny_arguments, monkeypatch):
    run = runs.load_run(papers()[paper], stored / paper)
    old, losses = read_results(run.folder)["metrics"], read_history(run)["loss"]
    (run.folder / "epoch1.npz").replace(run.folder / "checkpoint.npz")
    (run.folder / "model.keras").unlink()
    if paper == "kiraz_cnn":
        monkeypatch.setenv("SEISREPRO_CACHE", str(stored / "cache"))
        monkeypatch.setattr(shots, "simulate", lambda **_: pytest.fail("a cached shot was missed"))
    done = command(f"{paper}.train", *tiny_arguments[paper], "--out", run.folder)
    assert "after epoch 1" in done.stderr
    assert read_history(run)["loss"] == pytest.approx(losses, rel=0.02)
    new = read_results(run.folder)["metrics"]
    assert new["cc"]["value"] == pytest.approx(old["cc"]["value"], abs=0.005)


def test_a_field_added_since_a_run_of_a_later_release_has_its_former_value():
    paper = papers()["bao_unet"]
    run = runs.load_run(paper, experiment="varied")
    content = json.loads((run.folder / "recipe.json").read_text())
    assert "inherited" in content and "initial_weights" not in content["recipe"]
    assert run.recipe == paper.recipe("laptop", "varied")
    assert {"initial_weights", "largest_bias"} <= set(run.inherited)


def test_keras_opens_a_stored_model_once_its_paper_is_imported(stored, python):
    opening = "import keras, bao_unet.model as m; m.keras.saving.load_model('bao_unet/model.keras')"
    done = python("-P", "-c", opening)  # Or the run folder would pass for the package.
    assert done.returncode == 0, done.stderr
