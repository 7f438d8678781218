"""Every paper under `KERAS_BACKEND=jax`, where neither TensorFlow nor ObsPy can be imported."""

import importlib.util
from pathlib import Path

import numpy as np
import pytest

from seisrepro.papers import pack_folder, papers
from shared import metrics, runs
from shared.runs.results import read_history, read_results

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("jax"), reason="needs the jax extra")

WITHOUT_TENSORFLOW = """
import os, runpy, sys
os.environ["KERAS_BACKEND"] = "jax"
sys.modules["tensorflow"] = sys.modules["obspy"] = None
for module, *sys.argv[1:] in COMMANDS:
    try:
        runpy.run_module(module, run_name="__main__")
    except SystemExit as stop:
        assert stop.code == 0
"""


@pytest.fixture
def with_jax(python):
    def run(*commands):
        listed = [[str(word) for word in command] for command in commands]
        done = python("-c", f"COMMANDS = {listed}{WITHOUT_TENSORFLOW}")
        assert done.returncode == 0, done.stderr

    return run


@pytest.mark.parametrize("paper", papers())
def test_a_run_begun_under_tensorflow_ends_and_applies_under_jax(
    paper, command, with_jax, tiny_arguments, tiny_run, tmp_path
):
    whole, train = runs.load_run(papers()[paper], tiny_run(paper)), f"{paper}.train"
    command(train, "--out", "first", "--time-limit", "0.001s", "--no-score", *tiny_arguments[paper])
    pack_folder(Path("first"), "a.pack")
    np.save("in.npy", np.random.default_rng(0).normal(size=(32, 128)))
    options = "--model", "second", "--dt", 0.008
    with_jax(
        [train, "--resume", "a.pack", "--out", "second"],
        [f"{paper}.apply", "in.npy", "jax.npy", *options],
    )
    legs = read_results(tmp_path / "second")["legs"]
    assert [leg["backend"] for leg in legs] == ["tensorflow", "jax"]
    found = read_history(runs.load_run(papers()[paper], "second"))["loss"]
    # The backends draw Bao's dropout differently.
    assert found == pytest.approx(read_history(whole)["loss"], rel=0.1)
    command(f"{paper}.apply", "in.npy", "tensorflow.npy", *options)
    assert metrics.snr(np.load("tensorflow.npy"), np.load("jax.npy")) > 60


def test_a_run_begun_under_jax_goes_on_under_tensorflow(command, with_jax, tiny_arguments):
    flags = "--out", "run", "--no-score", "--time-limit", "0.001s", *tiny_arguments["bao_unet"]
    with_jax(["bao_unet.train", *flags])
    assert "after epoch 0 and 1 steps" in command("bao_unet.train", *flags).stderr
