import os
import signal

import pytest
from made_runs import planned

from bao_unet import train
from bao_unet.experiments import TABLE
from bao_unet.recipe import PAPER
from shared import runs
from shared.runs.results import read_history, read_results
from shared.training.checkpoint import Checkpoint

KILLED_WHILE_SAVING = """
import os, runpy, signal
import numpy as np
save, saved = np.savez, []
def dying(path, *arrays, **more):
    save(path, *arrays, **more)
    saved.append(path)
    if len(saved) == 2:
        os.truncate(path, 1000)
        os.kill(os.getpid(), signal.SIGKILL)
np.savez = dying
runpy.run_module("bao_unet.train", run_name="__main__")
"""


def assert_same_scores(*folders):
    """To the last digits of a float64, which depend on the order of a sum."""
    found, wanted = (
        {
            (metric, method): value
            for metric, x in read_results(folder)["metrics"].items()
            for method, value in (x["baselines"] | {"network": x["value"]}).items()
        }
        for folder in folders
    )
    assert found == pytest.approx(wanted, rel=1e-12)


def test_a_run_killed_in_the_middle_of_a_checkpoint_ends_as_the_unbroken_one(
    python, command, tiny_arguments, tiny_run, tmp_path
):
    arguments = *tiny_arguments["bao_unet"], "--out", "run"  # Its dropout must resume too.
    assert python("-c", KILLED_WHILE_SAVING, *arguments).returncode == -9
    assert "after epoch 1" in command("bao_unet.train", *arguments).stderr
    assert_same_scores(tmp_path / "run", tiny_run("bao_unet"))
    assert not list((tmp_path / "run").glob(".partial*"))


def test_a_time_limit_and_sigterm_stop_within_an_epoch_and_change_nothing(
    command, tiny_arguments, tiny_run, tmp_path, monkeypatch
):
    arguments, folder = [*tiny_arguments["bao_unet"], "--out", "run"], tmp_path / "run"
    assert "unfinished" in command("bao_unet.train", *arguments, "--time-limit", "0.001s").stdout
    assert read_results(folder)["share_done"] == 1 / 160

    monkeypatch.setattr(train, "tune_baselines", lambda *_: pytest.fail("tuned again"))
    run = planned(TABLE, *arguments)

    def terminate(self, batch, logs=None):
        if (self.initial_epoch, batch) == (1, 30):
            os.kill(os.getpid(), signal.SIGTERM)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Checkpoint, "on_train_batch_begin", terminate)
        train.train(run)
    assert "after epoch 1 and 31 steps" in command("bao_unet.train", *arguments).stderr

    whole = runs.load_run(PAPER, tiny_run("bao_unet"))
    assert read_results(folder)["share_done"] == 1
    assert_same_scores(folder, whole.folder)
    assert read_history(run)["loss"] == pytest.approx(read_history(whole)["loss"], rel=1e-4)


@pytest.mark.parametrize(("text", "seconds"), [("2h30m", 9000), ("90m", 5400), ("15s", 15)])
def test_time_limits_as_people_type_them(text, seconds):
    assert planned(TABLE, "--time-limit", text).time_limit == seconds
