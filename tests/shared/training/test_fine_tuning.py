import json

import numpy as np
import pytest

from shared.runs.results import read_results
from shared.training.networks import load_network


def weights(folder):
    return load_network(folder / "model.keras").get_weights()


def test_weights_that_no_epoch_beats_are_kept_and_shown(
    command, tiny_run, tiny_arguments, tmp_path
):
    start = tiny_run("jun_dncnn")
    clean = np.sin(0.35 * np.arange(100) + 0.1 * np.arange(200)[:, None])
    np.save("clean.npy", clean)
    np.save("noisy.npy", clean + np.random.default_rng(0).normal(size=clean.shape))
    tiny = [x for x in tiny_arguments["jun_dncnn"] if "learning_rate" not in x]
    train = "jun_dncnn.train", "--input", "noisy.npy", "--label", "clean.npy", "--from", start
    train += *tiny, "epochs=1", "steps_per_epoch=5"

    assert "those are kept" in command(*train, "learning_rate=0.3", "--out", "harsh").stderr
    assert all(map(np.array_equal, weights(start), weights(tmp_path / "harsh")))
    score = read_results(tmp_path / "harsh")["metrics"]["psnr"]
    assert score["baselines"]["starting_weights"] == pytest.approx(score["value"])

    assert "those are kept" not in command(*train, "--out", "gentle").stderr
    score = read_results(tmp_path / "gentle")["metrics"]["psnr"]
    assert score["value"] > score["baselines"]["starting_weights"]
    recipe = json.loads((tmp_path / "gentle" / "recipe.json").read_text())["recipe"]
    assert (recipe["learning_rate"], recipe["frozen_share"]) == (pytest.approx(3e-4), 1)
