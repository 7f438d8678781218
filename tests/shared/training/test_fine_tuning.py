import json
import shutil

import numpy as np
import pytest

from seisrepro.papers import pack_folder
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


def test_a_pack_ends_rightly_without_the_run_that_it_started_from(
    command, tiny_run, tiny_arguments, tmp_path
):
    shutil.copytree(tiny_run("jun_dncnn"), "start")
    clean = np.sin(0.35 * np.arange(100) + 0.1 * np.arange(200)[:, None])
    np.save("clean.npy", clean)
    np.save("noisy.npy", clean + np.random.default_rng(0).normal(size=clean.shape))
    train = "jun_dncnn.train", "--input", "noisy.npy", "--label", "clean.npy", "--from", "start"
    train += *tiny_arguments["jun_dncnn"], "epochs=1", "steps_per_epoch=5"
    command(*train, "--out", "whole")
    command(*train, "--out", "part", "--no-score")
    pack_folder(tmp_path / "part", tmp_path / "part.pack")
    shutil.rmtree("start")
    command("jun_dncnn.train", "--resume", "part.pack", "--out", "ended")
    whole, ended = (read_results(tmp_path / x)["metrics"]["psnr"] for x in ("whole", "ended"))
    assert ended["baselines"] == pytest.approx(whole["baselines"])
