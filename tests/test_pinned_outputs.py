"""The shipped weights: against a processor's outputs at their release, and without our code."""

import importlib
import os
from pathlib import Path

import keras
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from shared.metrics import snr

pytestmark = pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")

ROOT = Path(__file__).parent.parent
SHIPPED = [f"{x.parts[-3]}/{x.name}" for x in sorted(ROOT.glob("*/pretrained/*"))]
CALLS = {
    "jun_dncnn": "denoise",
    "durall_unet": "demultiple",
    "jia_groundroll": "remove_ground_roll",
}


def applied(name, data, dt, **options):
    paper, experiment = name.split("/")
    call = getattr(importlib.import_module(f"{paper}.apply"), CALLS.get(paper, "remove_multiples"))
    model = ROOT / paper / "pretrained" / experiment
    return call(data, None if paper == "durall_unet" else dt, model=model, **options)


def noise(samples, smoothing=2):
    white = np.random.default_rng(0).normal(size=(16, samples))
    return gaussian_filter(white, (1, smoothing)).astype(np.float32)


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_weights_give_their_pinned_output(name):
    pinned, given = np.load(Path(__file__).with_name("pinned_outputs.npz"))[name], noise(300)
    removed = (given - applied(name, given, 0.004))[::4, ::3]
    # Radon's iterations magnify a change in the last bit of such noise to 60 dB below it.
    least = 50 if name == "durall_unet/field" else 60
    assert snr(pinned, removed) > (30 if os.environ.get("SEISREPRO_TEST_GPU") else least)  # TF32.


WITHOUT_US = """
import sys
sys.modules["shared"] = None
given = np.load("given.npz")
folders = {name: Path(sys.argv[1], name.replace("/", "/pretrained/")) for name in given}
np.savez("found.npz", **{x: globals()[x.split("_")[0]](given[x], folders[x]) for x in given})
"""


def test_a_program_uses_all_shipped_weights_with_keras_alone(python, tmp_path):
    code = (ROOT / "tests/compatibility/keras_alone.py").read_text()
    given = {name: noise(1126, 8) if "kiraz" in name else noise(288) for name in SHIPPED}
    given["bao_unet/varied"], given["jun_dncnn/field"] = noise(256), noise(64, 0)
    keras.saving.load_model(ROOT / "durall_unet/pretrained/field/model.keras")
    del given["durall_unet/field"]  # Its input needs our Radon transform.
    np.savez(tmp_path / "given.npz", **given)
    done = python("-c", code + WITHOUT_US, ROOT)
    assert done.returncode == 0, done.stderr
    for name, found in np.load(tmp_path / "found.npz").items():
        options = {"kiraz_cnn": {"start": 0.75}, "bao_unet": {}, "jia_groundroll": {}}
        dt = {f"bao_unet/{x}": 0.008 for x in ("varied", "pluto")}
        dt["kiraz_cnn/sigsbee"] = dt["jia_groundroll/reported"] = 0.002
        extra = options.get(name.split("/")[0], {"stretch": 1})
        ours = applied(name, given[name], dt.get(name, 0.004), **extra)
        assert snr(given[name] - ours, given[name] - found) > 20, name
