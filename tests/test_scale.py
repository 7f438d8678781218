"""Several devices, and a Dask cluster of real processes on loopback."""

import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import joblib
import keras
import numpy as np
import pytest

from seisrepro.papers import papers
from shared import cluster, metrics
from shared.errors import UserError
from shared.modelling.acoustic import Acquisition, Medium, simulate
from shared.modelling.shots import Shot, model_shots
from shared.modelling.wavelets import ricker
from shared.runs.recipes import BaseRecipe
from shared.runs.results import read_history, read_results
from shared.training import devices
from shared.training.weights import save_model

SOME_STEPS = """
import runpy, sys
for paper, arguments in RUNS.items():
    sys.argv = [paper, *arguments, "epochs=2", "steps_per_epoch=2", "--out", f"{WHERE}/{paper}"]
    sys.argv.append("--no-score")
    try:
        runpy.run_module(paper + ".train", run_name="__main__")
    except SystemExit as stop:
        assert stop.code == 0
"""
TWO_DEVICES = """
import tensorflow as tf
cpu = tf.config.list_physical_devices("CPU")[0]
tf.config.set_logical_device_configuration(cpu, [tf.config.LogicalDeviceConfiguration()] * 2)
"""


def test_every_paper_trains_on_two_devices_as_on_one(python, tiny_arguments, tmp_path):
    runs = tiny_arguments | {
        x: [*tiny_arguments[x], "dropout=0"] for x in ("bao_unet", "jia_groundroll")
    }

    def train(where, start):
        return python("-W", "ignore", "-c", f"{start}RUNS, WHERE = {runs}, {where!r}{SOME_STEPS}")

    with ThreadPoolExecutor() as pool:
        one, two = pool.map(train, ("one", "two"), ("", TWO_DEVICES))
    assert (one.returncode, two.returncode) == (0, 0), one.stderr + two.stderr
    assert two.stderr.count("with 2 of 2 devices") == len(runs)
    assert not list(tmp_path.glob("*/*/results.json"))  # Scoring would take minutes.
    for name in runs:
        one, two = (
            read_history(SimpleNamespace(folder=tmp_path / x / name)) for x in ("one", "two")
        )
        for column in "loss", "val_loss":
            assert two[column] == pytest.approx(one[column], rel=2e-3), name


ONE_STEP = """
import sys
import keras, numpy as np, tensorflow as tf
from kiraz_cnn.recipe import PaperRecipe
from shared.training import devices
cpu = tf.config.list_physical_devices("CPU")[0]
tf.config.set_logical_device_configuration(cpu, [tf.config.LogicalDeviceConfiguration()] * 4)
x = np.random.default_rng(0).normal(size=(8, 3)).astype("f4")
steps = []
for batch_size in 1, 4:  # So many devices share it.
    devices.announce(recipe := PaperRecipe(batch_size=batch_size))
    with devices.training_scope(recipe):
        dense = keras.layers.Dense(3, kernel_initializer="identity")
        model = keras.Sequential([keras.Input((3,)), dense, keras.layers.BatchNormalization()])
        model.compile(keras.optimizers.SGD(1.0, global_clipnorm=0.5), "mse", jit_compile=False)
        devices.act_as_one(model)
    before = np.concatenate([v.numpy().ravel() for v in model.trainable_variables])
    model.fit(x, 50 * x[::-1], batch_size=8, shuffle=False, verbose=0)
    steps.append(np.concatenate([v.numpy().ravel() for v in model.trainable_variables]) - before)
np.save("steps.npy", steps)
"""


def test_a_clipped_step_is_the_same_on_one_device_and_on_four(python, tmp_path):
    done = python("-c", ONE_STEP)
    assert "with 4 of 4 devices" in done.stderr
    one, four = np.load(tmp_path / "steps.npy")
    assert np.linalg.norm(one) == pytest.approx(0.5, rel=1e-4)
    np.testing.assert_allclose(four, one, atol=1e-5)


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="needs two cores")
def test_split_cpu_makes_a_device_of_each_core_and_the_run_says_so(
    python, tiny_arguments, tmp_path
):
    settings = *tiny_arguments["jun_dncnn"], "epochs=1", "steps_per_epoch=2"
    done = python(
        "-m", "jun_dncnn.train", *settings, "--split-cpu", "--deterministic", "--out", "run"
    )
    assert done.returncode == 0, done.stderr
    assert f"as {joblib.cpu_count()} devices" in read_results(tmp_path / "run")["hardware"]


@pytest.mark.parametrize(("flags", "dtype"), [("avx512_bf16", "bfloat16"), ("avx2", "float32")])
def test_bfloat16_needs_the_hardware_and_is_never_saved(tmp_path, monkeypatch, flags, dtype):
    (tmp_path / "cpuinfo").write_text(f"flags : fpu {flags}")
    monkeypatch.setattr("shared.fast._processor._LISTING", tmp_path / "cpuinfo")
    monkeypatch.delenv("TF_ENABLE_ONEDNN_OPTS", raising=False)
    monkeypatch.delenv("SEISREPRO_BFLOAT16")
    with devices.precision(BaseRecipe(bfloat16=True)):
        inputs, dense = keras.Input((4,)), keras.layers.Dense(3)
        model = keras.Model(inputs, dense(inputs))
    assert (dense.compute_dtype, dense.kernel.dtype) == (dtype, "float32")
    assert keras.layers.Dense(3).compute_dtype == "float32"
    save_model(model, SimpleNamespace(folder=tmp_path))
    assert keras.saving.load_model(tmp_path / "model.keras").layers[1].compute_dtype == "float32"


@pytest.mark.parametrize("paper", ["jun_dncnn", "durall_unet", "bao_unet", "jia_groundroll"])
def test_apply_in_bfloat16_is_close_to_float32(paper, tiny_run, command, monkeypatch):
    with monkeypatch.context() as allowed:
        allowed.delenv("SEISREPRO_BFLOAT16")
        if not devices.has_bfloat16():
            pytest.skip("needs a processor with bfloat16")
    np.save("in.npy", np.random.default_rng(0).normal(size=(32, 128)))
    options = "--model", tiny_run(paper), "--dt", 0.004
    command(f"{paper}.apply", "in.npy", "exact.npy", *options)
    monkeypatch.delenv("SEISREPRO_BFLOAT16")
    command(f"{paper}.apply", "in.npy", "rounded.npy", *options)
    assert 35 < metrics.snr(np.load("exact.npy"), np.load("rounded.npy")) < 100


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """The address of a scheduler that has two workers, and the workers' processes."""
    distributed = pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("dask")
    common = "--host", "127.0.0.1", "--scheduler-file", folder / "address.json", "--no-dashboard"
    common += "--dashboard-address", "127.0.0.1:0"

    def start(*arguments):
        line = [Path(sys.executable).with_name("dask"), *arguments, *common]
        return subprocess.Popen(line, cwd=folder, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with distributed.Client(
            scheduler_file=folder / "address.json", set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_models_the_same_shots(scheduler):
    survey = Acquisition((50, 10), np.array([[150.0, 10]]), ricker(12, 0.004), 0.004, 60)
    medium = Medium(np.full((30, 30), 1511.0), np.full((30, 30), 1e3), 10.0)
    shots = [Shot(medium, replace(survey, source=(x, 10)), True) for x in range(10, 100, 10)]
    with cluster.using(scheduler):
        np.testing.assert_array_equal(model_shots(shots), [simulate(**vars(x)) for x in shots])


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_every_paper_can_be_sent_to_a_workers_own_process(paper):
    assert pickle.loads(pickle.dumps(paper)) == paper


def test_a_cluster_runs_a_study_and_applies_as_this_process_does(
    scheduler, command, tiny_arguments
):
    study = (
        "durall_unet.studies.ablation",
        *tiny_arguments["durall_unet"],
        "steps_per_epoch=3",
        "--seeds",
        1,
        "--arms",
        "model_a",
    )
    np.save("in.npy", np.random.default_rng(0).normal(size=(9, 16, 40)))
    for name, where in ("here", ()), ("there", ("--scheduler", scheduler)):
        assert ("epoch 1" in command(*study, "--out", name, *where).stderr) == (name == "here")
        options = "--model", "here/model_a-seed0", "--stretch", 1, *where
        command("durall_unet.apply", "in.npy", f"{name}.npy", *options)
    here, there = (read_results(Path(name))["arms"]["model_a"]["snr"] for name in ("here", "there"))
    assert there == pytest.approx(here, abs=1e-3)
    np.testing.assert_allclose(np.load("there.npy"), np.load("here.npy"), atol=1e-5)


def test_workers_that_join_late_get_work_before_the_first_piece_ends(monkeypatch):
    submitted, threads = [], iter([{}] * 6)

    def submit(function, item, pure):
        submitted.append(item)
        return SimpleNamespace(exception=next_wait, done=lambda: len(submitted) == 9, result=int)

    def next_wait(timeout=None):
        assert next(waits, None), "still waiting for the first piece"

    waits = iter(range(1, 20))
    client = SimpleNamespace(submit=submit, nthreads=lambda: next(threads, {"late": 8}))
    monkeypatch.setattr(cluster, "_connect", lambda _: nullcontext(client))
    with cluster.using("anywhere"):
        assert next(cluster.ordered_map(int, range(9))) == 0
    assert len(submitted) == 9


def test_a_run_in_its_own_process_ends_with_its_worker(tmp_path):
    """Otherwise it would write to the folder in which another worker repeats the run."""
    os.mkfifo(pipe := tmp_path / "pipe")
    work = f"held = open({str(pipe)!r}, 'w'); import time; time.sleep(90); print(1, file=held)"
    program = f"from shared.cluster import in_own_process; in_own_process(exec, {work!r})"
    with subprocess.Popen([sys.executable, "-c", program]) as worker, pipe.open() as held:
        worker.kill()
        assert held.read() == ""


def test_the_work_of_a_killed_worker_is_done_again(scheduler, tmp_path):
    def square(number):
        if number == 5 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(0.02)
        return number**2

    with cluster.using(scheduler):
        assert list(cluster.ordered_map(square, range(20))) == [n**2 for n in range(20)]
    assert (tmp_path / "killed").exists()


def test_a_scheduler_that_dies_is_named():
    distributed = pytest.importorskip("distributed")
    local = distributed.LocalCluster(
        0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    )

    def items():
        yield 1
        local.close()
        yield from range(9)

    with (
        cluster.using(local.scheduler_address),
        pytest.raises(UserError, match="no longer answers"),
    ):
        list(cluster.ordered_map(abs, items()))
