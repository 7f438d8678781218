import contextlib
import io
import os
import runpy
import signal
import subprocess
import sys
import warnings
from functools import cache
from pathlib import Path
from unittest import mock

import pooch
import pytest

ROOT = Path(__file__).parent.parent
PUBLIC_DATA = Path(os.environ.get("SEISREPRO_DATA") or ROOT.parent / "shared" / "data")
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ["SEISREPRO_BFLOAT16"] = "0"  # So that tolerances hold on every processor.
if not os.environ.get("SEISREPRO_TEST_GPU"):  # A GPU's TF32 would break them too.
    os.environ["CUDA_VISIBLE_DEVICES"] = "-1"

TINY = {
    "kiraz_cnn": "filters=8,8 kernels=61,15 epochs=3 steps_per_epoch=40 sub_models=5 "
    "model_size=640 water_depth=192 receivers=40 start=0.12 samples=90",
    "jun_dncnn": "depth=5 maps=12 epochs=2 steps_per_epoch=80 learning_rate=0.01 patch_size=24 "
    "tile_size=100 validation_patches=16 test_patches=32 batch_norm_momentum=0.9",
    "durall_unet": "width=4 blocks=5 pooling=C epochs=2 steps_per_epoch=50 training_traces=32,48 "
    "training_samples=64 validation_gathers=4 tuning_gathers=1 frozen_share=0.5 test_gathers=3",
    "bao_unet": "filters=8,16 epochs=2 steps_per_epoch=80 learning_rate=0.01 shots=12 traces=12 "
    "samples=128 training_shots=5 validation_shots=1 test_shots=3 aperture=100",
    "jia_groundroll": "maps=8 trunk_layers=2 head_layers=2 epochs=2 steps_per_epoch=50 samples=200 "
    "learning_rate=0.01 traces=24,24 patch=24,48 training_gathers=3 test_gathers=1",
}


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no worker is left alone with one at the end."""
    slowest = "test_jax.py", "test_scale.py", "test_notebooks.py", "test_train.py"
    items.sort(key=lambda item: (*slowest, item.path.name).index(item.path.name))


@pytest.fixture(scope="session", autouse=True)
def _private_folders(tmp_path_factory):
    """No test reads or fills the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEISREPRO_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("SEISREPRO_DATA", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_downloads():
    """A test that asks any server but its own for a file fails before it connects."""
    retrieve = pooch.retrieve

    def from_loopback(url, *arguments, **options):
        if not url.startswith("http://127.0.0.1:"):
            pytest.fail(f"this would download {url}; call public_data(...) first")
        return retrieve(url, *arguments, **options)

    with mock.patch.object(pooch, "retrieve", from_loopback):
        yield


@pytest.fixture
def public_data(monkeypatch):
    """Call with the files that the test needs; it is skipped unless they are already here."""

    def require(*names):
        for name in names:
            if not (PUBLIC_DATA / name).exists():
                pytest.skip(f"needs {name}; point SEISREPRO_DATA at a folder that has it")
        monkeypatch.setenv("SEISREPRO_DATA", str(PUBLIC_DATA))
        return PUBLIC_DATA

    return require


@pytest.fixture
def python(tmp_path):
    """Run Python as a user would, in an empty folder."""

    def run(*arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)

    return run


def _command(module, *arguments):
    out, err, argv = io.StringIO(), io.StringIO(), [module, *map(str, arguments)]
    with (
        mock.patch.object(sys, "argv", argv),
        mock.patch.object(signal, "signal"),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        warnings.catch_warnings(),
        pytest.raises(SystemExit) as stop,
    ):
        warnings.filterwarnings("ignore", ".*found in sys.modules")
        runpy.run_module(module, run_name="__main__")
    return subprocess.CompletedProcess(argv, stop.value.code, out.getvalue(), err.getvalue())


@pytest.fixture
def command(tmp_path, monkeypatch):
    """`python -m`, but in this process, which has TensorFlow loaded. It must end with `status`."""
    monkeypatch.chdir(tmp_path)

    def run(module, *arguments, status=0):
        done = _command(module, *arguments)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def tiny_arguments():
    """By paper: the arguments of a run that takes seconds."""
    return {paper: ["--set", *settings.split()] for paper, settings in TINY.items()}


@pytest.fixture(scope="session")
def tiny_run(tmp_path_factory, tiny_arguments):
    """Call with a paper for the folder of such a run, which is trained once."""

    @cache
    def folder(paper):
        out = tmp_path_factory.mktemp(paper)
        done = _command(f"{paper}.train", *tiny_arguments[paper], "--out", out)
        assert done.returncode == 0, done.stderr
        return out

    return folder
