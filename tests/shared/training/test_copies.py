"""A copy of train.py is a new experiment, and a run records the code that it really had."""

import json
import runpy
import sys
from pathlib import Path

import keras
import numpy as np
import pytest

import jia_groundroll.model
import jun_dncnn.train
from seisrepro.papers import pack_folder, papers, scripts
from shared._files import read_json
from shared.report.scoreboard import by_recipe
from shared.runs.folders import differing_parts
from shared.runs.results import read_results
from shared.training import fingerprints, networks
from tools import publish

ROOT = Path(jun_dncnn.train.__file__).parents[1]
BRIEF = "epochs=1", "steps_per_epoch=2"
GAIN = """
class Gain(keras.layers.Layer):
    def build(self, shape):
        self.gain = self.add_weight((), "ones")

    def call(self, x):
        return self.gain * x


def with_gain(recipe):
    model = build_model(recipe)
    return keras.Model(model.input, Gain()(model.output))


def train("""


@pytest.fixture
def copy(command, tiny_arguments, monkeypatch):
    """Run a copy of a paper's train.py, with some of its text replaced, from another folder."""

    def run(paper, changes, *flags, status=0):
        text = (ROOT / paper / "train.py").read_text()
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new)
        Path("mine.py").write_text(text)
        with monkeypatch.context() as patch:
            patch.setattr(runpy, "run_module", lambda _, **how: runpy.run_path("mine.py", **how))
            return command("mine", *flags, *tiny_arguments[paper], *BRIEF, status=status)

    return run


@pytest.mark.parametrize("paper", papers())
@pytest.mark.parametrize("place", ["    model.compile(", "    return fit_and_score("])
def test_a_copy_runs_its_own_code(copy, paper, place):
    with pytest.raises(ZeroDivisionError):
        copy(paper, {place: f"    1 / 0\n{place}"})


def test_a_script_runs_by_its_path_and_trains_the_experiment_of_the_verdict(python, tiny_arguments):
    done = python(ROOT / "jia_groundroll/train.py", *tiny_arguments["jia_groundroll"], *BRIEF)
    assert "experiment reported" in done.stdout and "published" not in done.stdout, done.stderr
    assert done.stdout.endswith("-m jia_groundroll.train --preset paper\n")
    assert done.stderr.startswith("Training on")
    assert jia_groundroll.model.build_model().count_params() == 373_570


def test_a_copy_refuses_an_experiment_that_it_would_not_train(copy):
    assert "ours/train.py" in copy("jun_dncnn", {}, "--experiment", "field", status=2).stderr


def test_any_loss_and_optimiser_train_by_name_and_are_deviations(copy, tmp_path):
    changes = {"(optimizer, half_sum_of_squares,": '("rmsprop", "mae",'}
    assert "loss = mean_absolute_error" in copy("jun_dncnn", changes).stdout
    copy("jun_dncnn", {"optimizer, half_sum_of_squares,": "optimizer, keras.losses.Huber(),"})
    found = [read_results(x) for x in tmp_path.glob("runs/jun_dncnn/*")]
    fields = sorted(
        [x["field"] for x in y["deviation_records"] if x["changes"] == "method"] for y in found
    )
    assert fields == [["depth", "maps", "loss"], ["depth", "maps", "loss", "optimizer"]]
    assert len(by_recipe(found)) == 2


def test_an_edit_in_place_is_a_deviation_and_is_neither_resumed_over_nor_pooled(
    command, tiny_arguments, tiny_run, monkeypatch
):
    def doubled(truth, denoised):
        return keras.ops.sum(keras.ops.square(truth - denoised), axis=(1, 2))

    flags, whole = tiny_arguments["jun_dncnn"], tiny_run("jun_dncnn")
    monkeypatch.setattr("jun_dncnn.model.half_sum_of_squares", doubled)
    before = (whole / "results.json").read_bytes()
    refused = command("jun_dncnn.train", *flags, "--out", whole, status=2).stderr
    assert "another loss" in refused and refused.count("\n") == 1
    assert (whole / "results.json").read_bytes() == before
    command("jun_dncnn.train", *flags, "--out", "run")
    assert read_results(Path("run"))["deviation_records"][-1]["field"] == "loss"
    assert len(by_recipe([read_results(whole), read_results(Path("run"))])) == 2


def test_a_layer_class_works_once_its_file_is_named_again(copy, command, monkeypatch):
    changes = {"\ndef train(": GAIN, "network or build_model(": "network or with_gain("}
    assert "layers = " in copy("jun_dncnn", changes, "--out", "run").stdout
    pack_folder(Path("run"), Path("run.pack"))
    assert "another script" in command("jun_dncnn.train", "--resume", "run.pack", status=2).stderr
    np.save("in.npy", np.random.default_rng(0).normal(size=(30, 60)))
    apply = "jun_dncnn.apply", "in.npy", "out.npy", "--model", "run.pack"
    monkeypatch.setattr(networks, "_OWN_LAYERS", {})  # As in a new process.
    assert "--layers FILE" in command(*apply, status=2).stderr
    command(*apply, "--layers", "mine.py")
    assert np.load("out.npy").shape == (30, 60)

    changes["\ndef train("] = GAIN.replace("self.gain * x", "self.gain + x")
    assert "another script" in copy("jun_dncnn", changes, "--out", "run", status=2).stderr


def test_a_stored_network_never_imports_the_module_that_it_names(tmp_path, monkeypatch):
    class Gain(keras.layers.Layer):
        def call(self, x):
            return 2 * x

    (tmp_path / "named.py").write_text("1 / 0")
    monkeypatch.syspath_prepend(tmp_path)
    networks.trust_layers(model := keras.Model(x := keras.Input((3,)), Gain()(x)))
    config = json.dumps(networks.config_of(model)).replace('"module": null', '"module": "named"')
    config = config.replace(f'"module": "{Gain.__module__}"', '"module": "named"')
    assert '"named"' in config
    assert type(networks.from_config(json.loads(config), "it").layers[1]) is Gain
    assert "named" not in sys.modules


def test_a_network_that_cannot_take_the_recipes_batch_gets_one_line(command, tiny_arguments):
    Path("my.py").write_text(
        "import keras\n"
        "def build(recipe):\n"
        "    x = keras.Input((None, None))\n"
        "    y = keras.layers.PReLU(shared_axes=(1, 2))(x)\n"
        "    return keras.Model(x, y * keras.ops.ones((3, 1, 1)))\n"
    )
    flags = *tiny_arguments["jun_dncnn"], "--network", "my.py:build", "--out", "run"
    said = command("jun_dncnn.train", *flags, status=2).stderr
    assert "my.py:build" in said.splitlines()[-1] and not Path("run").exists()


@pytest.mark.parametrize("paper", papers())
def test_the_shipped_fingerprints_are_those_of_the_code(paper):
    shipped, found = (
        read_json(ROOT / paper / fingerprints.SHIPPED_FILE),
        publish.code_fingerprints(paper),
    )
    assert shipped.keys() == found.keys()
    for name, parts in shipped.items():
        wanted = found[name] | {"loss": pytest.approx(found[name]["loss"], rel=1e-5)}
        assert parts == wanted, "run python -m tools.publish --fingerprints"


@pytest.mark.parametrize("paper", papers())
def test_a_fingerprint_does_not_depend_on_whose_layers_compute(paper, monkeypatch):
    experiment = next(iter(scripts(paper).table.experiments.values()))
    found = []
    for layers in "stock", "ours":
        monkeypatch.setenv("SEISREPRO_LAYERS", layers)
        found.append(
            fingerprints.of_code(experiment.training().compiled_model, experiment.presets, "paper")
        )
    assert differing_parts(*found) == []
