"""What a processor can show of the code for GPUs."""

import os
import shutil
from types import SimpleNamespace

import keras
import numpy as np
import pytest
import tensorflow as tf

from seisrepro import long_runs
from shared.cli.launching import plain_errors
from shared.fast import accelerated, swapping
from shared.runs.recipes import BaseRecipe
from shared.runs.results import read_history
from shared.training import _cards, _workers, devices
from shared.training.checkpoint import Checkpoint, _new_leg
from shared.training.estimates import seconds_per_step

BUILD = {"cuda_compute_capabilities": ["sm_60", "sm_89", "compute_90"]}


@pytest.mark.parametrize(
    ("seen", "cudnn", "platform", "visible", "hint"),
    [
        ([], (), "linux", None, "(GPU 0: Tesla V100): CUDA is not installed"),
        ([], (9, 3), "linux", None, "old driver"),
        ([], (9, 3), "linux", "3", "CUDA_VISIBLE_DEVICES is 3"),
        ([], (), "win32", None, "WSL2"),
        ([], (), "linux", "-1", ""),
        ([(7, 0)], (9, 12), "linux", None, "nvidia-cudnn-cu12<9.11"),
        ([(7, 5)], (9, 12), "linux", None, ""),
        ([(9, 0)], (9, 12), "linux", None, ""),
        ([(12, 0)], (9, 12), "linux", None, "half an hour"),
    ],
)
def test_a_card_that_will_not_work_gets_one_line(
    seen, cudnn, platform, visible, hint, tmp_path, monkeypatch, capsys
):
    (tool := tmp_path / "nvidia-smi").write_text("#!/bin/sh\necho 'GPU 0: Tesla V100 (UUID: 1)'")
    tool.chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "which", lambda *_, **__: tool)
        patch.setattr(_cards, "_capabilities", lambda: seen)
        patch.setattr(tf.sysconfig, "get_build_info", lambda: BUILD)
        patch.setattr(_cards, "_cudnn_version", lambda: cudnn)
        patch.setattr(_cards.sys, "platform", platform)
        patch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
        if visible:
            patch.setenv("CUDA_VISIBLE_DEVICES", visible)
        _cards.explain_trouble()
    said = capsys.readouterr().err
    assert hint in said
    assert said.count("\n") == bool(hint)


def test_a_full_device_gets_one_line(capsys):
    with pytest.raises(SystemExit, match="2"), plain_errors():
        raise tf.errors.ResourceExhaustedError(None, None, "OOM when\nallocating")
    (line,) = capsys.readouterr().err.splitlines()
    assert "batch_size" in line


@pytest.mark.parametrize(("card", "dtype"), [((8, 0), "bfloat16"), ((7, 5), "float32")])
def test_mixed_precision_needs_a_card_that_has_it(card, dtype, monkeypatch):
    monkeypatch.setattr(_cards, "_capabilities", lambda: [card])
    with devices.precision(BaseRecipe(mixed_precision=True)):
        assert keras.layers.Dense(1).compute_dtype == dtype


@pytest.mark.parametrize("faster", ["keras", "shared"])
def test_on_a_gpu_the_faster_convolution_trains(faster, monkeypatch):
    def seconds(model, batch_size):
        assert measure(model, batch_size, repeats=1) > 0
        return 1 if type(model.layers[1]).__module__.startswith(faster) else 2

    first, measure = keras.Input((1, 30)), swapping._gradient_seconds
    conv = keras.layers.Conv1D(1, 9, padding="same", data_format="channels_first")
    monkeypatch.setattr(swapping, "on_gpu", lambda: True)
    monkeypatch.setattr(swapping, "_gradient_seconds", seconds)
    taken = accelerated(keras.Model(first, conv(first)), batch_size=2)
    assert type(taken.layers[1]).__module__.startswith(faster)


def test_on_a_gpu_few_steps_are_waited_for_and_the_history_is_the_same(
    command, tiny_arguments, tiny_run, tmp_path, monkeypatch
):
    def note(self, batch, logs=None):
        read.append(bool(logs))
        batch_end(self, batch, logs)

    read, batch_end, whole = [], Checkpoint.on_train_batch_end, tiny_run("kiraz_cnn")
    monkeypatch.setattr(Checkpoint, "on_train_batch_end", note)
    monkeypatch.setattr(swapping, "on_gpu", lambda: True)
    monkeypatch.setenv("SEISREPRO_LAYERS", "ours")
    monkeypatch.setenv("SEISREPRO_WORKERS", "1")
    command("kiraz_cnn.train", "--out", "run", "--no-score", *tiny_arguments["kiraz_cnn"])
    assert len(read) == 120 and sum(read) < 30
    found, wanted = (read_history(SimpleNamespace(folder=x)) for x in (tmp_path / "run", whole))
    assert found["loss"] == pytest.approx(wanted["loss"], rel=1e-6)


def test_a_gpu_keeps_stock_layers_unless_told_and_a_trial_times_both(monkeypatch, capsys):
    first = keras.Input((1, 30))
    conv = keras.layers.Conv1D(1, 9, padding="same", data_format="channels_first")
    model, batch = keras.Model(first, conv(first)), np.ones((2, 1, 30), np.float32)
    monkeypatch.setattr(swapping, "on_gpu", lambda: True)
    assert accelerated(model).layers[1] is conv

    model.compile("sgd", "mse")
    times = {"keras": 0.004, "shared": 0.001}
    timed = "shared.training.estimates._timed"
    monkeypatch.setattr(timed, lambda x, *_: times[type(x.layers[1]).__module__.split(".")[0]])
    assert seconds_per_step(model, batch, batch) == 0.004
    assert (
        "4 ms in cuDNN's layers and 1 ms in ours; SEISREPRO_LAYERS=ours" in capsys.readouterr().err
    )
    monkeypatch.setenv("SEISREPRO_LAYERS", "ours")
    assert type(accelerated(model).layers[1]).__module__ == "shared.fast.fft_conv"


@pytest.mark.parametrize(
    ("card", "override", "precision"),
    [((8, 0), "1", "tf32"), ((8, 0), "0", "float32"), ((7, 5), "1", "float32")],
)
def test_a_run_records_that_its_card_rounds_float32(card, override, precision, monkeypatch):
    monkeypatch.setattr(_cards, "_capabilities", lambda: [card])
    monkeypatch.setenv("NVIDIA_TF32_OVERRIDE", override)
    assert _new_leg(keras.Sequential([keras.layers.Dense(1)]))["precision"] == precision


@pytest.mark.parametrize(
    ("jobs", "cards", "workers"),
    [(1, ["4,5,6"], 8), (2, ["4,6", "5"], 8), (5, ["4", "5", "6", "4", "5"], 4)],
)
def test_jobs_share_out_the_cards_and_the_cores(jobs, cards, workers, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "4,5,6")
    monkeypatch.setattr(_workers, "on_gpu", lambda: True)
    monkeypatch.setattr("joblib.cpu_count", lambda: int(os.environ.get("LOKY_MAX_CPU_COUNT", "20")))
    shares = long_runs.shares(jobs)
    assert [x["CUDA_VISIBLE_DEVICES"] for x in shares] == cards
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", shares[0]["LOKY_MAX_CPU_COUNT"])
    assert _workers.usual_count() == workers
