"""A user's network trains, travels and applies; and a saved one runs as it was saved."""

import importlib
import json
import shutil
import zipfile
from pathlib import Path

import keras
import numpy as np
import pytest

from jun_dncnn.apply import denoise
from seisrepro.papers import pack_folder, papers, scripts
from shared import metrics, runs
from shared.errors import DataWarning, UserError
from shared.fast import fast, plain
from shared.report.page import write_report
from shared.runs.results import read_results
from shared.training import networks, with_network
from shared.training.own_network import with_suitable_start

DATA = np.random.default_rng(0).normal(size=(32, 128)).astype(np.float32)
MINE = """
import keras
from keras import layers, ops

def build(recipe):
    trace = keras.Input((None,))
    x = layers.Conv1D(4, 9, padding="same", activation="tanh")(ops.expand_dims(trace, -1))
    return keras.Model(trace, trace - ops.squeeze(layers.Conv1D(1, 1)(x), -1))

def shorter(recipe):
    return keras.Sequential([keras.Input((None, 1)), layers.Conv1D(1, 3)])

def with_code(recipe):
    return keras.Sequential([build(recipe), layers.Lambda(lambda x: 2 * x)])

def broken(recipe):
    return recipe.no_such_field
"""


def edited(source, target, old, new):
    with zipfile.ZipFile(source) as given, zipfile.ZipFile(target, "w") as changed:
        for name in given.namelist():
            content = given.read(name)
            changed.writestr(name, content.replace(old, new) if name == "config.json" else content)


def test_it_is_scored_beside_the_papers_and_travels_without_its_code(
    command, tiny_arguments, tiny_run, capsys
):
    Path("my.py").write_text(MINE)
    flags = *tiny_arguments["bao_unet"], "--out", "first", "--time-limit", "0.001s", "--no-score"
    command("bao_unet.train", *flags, "--network", "my.py:build")
    assert "another network" in command("bao_unet.train", *flags, status=2).stderr
    pack_folder(Path("first"), "a.pack")
    Path("my.py").unlink()
    assert "paper_network" in command("bao_unet.train", "--resume", "a.pack", "--out", "b").stdout
    mine, theirs = read_results(Path("b")), read_results(tiny_run("bao_unet"))
    snr = mine["metrics"]["snr"]
    assert snr["baselines"]["paper_network"] == pytest.approx(theirs["metrics"]["snr"]["value"])
    assert mine["deviation_records"][-1]["changes"] == "method"
    assert networks.load_network(Path("b/model.keras")).count_params() == 45
    np.save("in.npy", DATA)
    command("bao_unet.apply", "in.npy", "out.npy", "--model", "b", "--dt", 0.008)

    write_report(papers(), [Path("b"), tiny_run("bao_unet")], Path("report"))
    printed = capsys.readouterr().out
    (line, *_) = (x for x in printed.splitlines() if x.split()[:1] == ["snr"])
    assert line.split()[2:4] == [f"{x['metrics']['snr']['value']:.2f}" for x in (mine, theirs)]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("shorter", "takes (batch, None, 1)"),
        ("with_code", "Lambda"),
        ("broken", "line 17"),
        ("x", "no function"),
    ],
)
def test_a_wrong_network_is_one_line_before_any_data(command, name, cause):
    Path("my.py").write_text(MINE)
    done = command("bao_unet.train", "--network", f"my.py:{name}", "--out", "run", status=2)
    assert cause in done.stderr and done.stderr.count("\n") == 1 and not Path("run").exists()


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_each_papers_own_network_passes_with_any_names(paper):
    for experiment in {next(iter(paper.experiments)), paper.to_apply} - {None}:
        run = runs.Run(paper, Path(), experiment, "quick", 0, paper.recipe("quick", experiment))
        compiled_model = scripts(paper.name).table[run].training().compiled_model

        def build(recipe, compiled_model=compiled_model):
            return plain(compiled_model(recipe, 1, None))

        first, second = (with_network(run, build) for _ in range(2))
        assert first.network["digest"] == second.network["digest"]
        assert with_suitable_start(first, compiled_model).recipe == run.recipe


def test_a_saved_network_runs_as_it_was_saved(tiny_run, tmp_path):
    run = shutil.copytree(tiny_run("jun_dncnn"), tmp_path / "run")
    usual = denoise(DATA, model=run)
    edited(run / "model.keras", run / "tanh.keras", b'"relu"', b'"tanh"')
    changed = denoise(DATA, model=run / "tanh.keras")
    assert metrics.snr(usual, changed) < 40
    shutil.copy(run / "tanh.keras", run / "model.keras")
    np.testing.assert_array_equal(denoise(DATA, model=run), changed)


@pytest.mark.parametrize(
    "function",
    [
        {"module": "os", "class_name": "function", "config": "getcwd"},
        {"module": "keras.utils", "class_name": "function", "config": "get_file"},
        {"class_name": "__lambda__", "config": {"value": ["", None, None]}},
    ],
)
def test_a_saved_network_that_holds_code_is_refused(tiny_run, tmp_path, function):
    path = tmp_path / "a.keras"
    edited(tiny_run("jun_dncnn") / "model.keras", path, b'"relu"', json.dumps(function).encode())
    with pytest.raises(UserError, match="never run code"):
        networks.load_network(path)


def test_model_may_be_a_keras_model():
    section = keras.Input((None, None))
    halving = keras.Model(section, keras.layers.Lambda(lambda x: x / 2)(section))
    with pytest.warns(DataWarning, match="shipped weights of d2"):
        np.testing.assert_allclose(denoise(DATA, model=halving, stretch=1), DATA / 2, atol=1e-5)


@pytest.mark.parametrize(
    "name",
    [
        "bao_unet.apply.remove_multiples",
        "kiraz_cnn.apply.remove_multiples",
        "jun_dncnn.apply.denoise",
        "jia_groundroll.apply.remove_ground_roll",
    ],
)
def test_method_may_be_a_function(name):
    module, _, function = name.rpartition(".")
    clean = getattr(importlib.import_module(module), function)
    np.testing.assert_allclose(clean(DATA, 0.004, method=lambda x, dt: dt * x), 0.004 * DATA, 1e-6)
    with pytest.raises(UserError, match="needs 'offsets'"):
        clean(DATA, 0.004, method=lambda x, offsets: x)


def test_the_fast_layers_leave_unusual_ones_right():
    layers, given = keras.layers, keras.Input((None, 2))
    twice = layers.Conv1D(2, 4, padding="same")
    x = layers.BatchNormalization(scale=False)(twice(twice(given)))
    x = keras.Sequential([layers.Conv1D(3, 3, padding="causal"), layers.LayerNormalization()])(x)
    model, batch = keras.Model(given, x), DATA.reshape(8, -1, 2)
    assert metrics.snr(np.asarray(model(batch)), fast(model)(batch)) > 80
    assert metrics.snr(np.asarray(model(batch)), fast(model, bfloat16=True)(batch)) > 25
