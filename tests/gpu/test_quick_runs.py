"""`make test-gpu`."""

import os

import pytest

from seisrepro.papers import papers
from shared.runs.results import read_results

pytestmark = pytest.mark.skipif(not os.environ.get("SEISREPRO_TEST_GPU"), reason="make test-gpu")


@pytest.mark.parametrize("paper", papers())
def test_the_quick_preset_learns_on_a_gpu(paper, python, tmp_path):
    done = python("-m", f"{paper}.train", "--out", "run")
    assert done.returncode == 0, done.stderr
    results = read_results(tmp_path / "run")
    score = results["metrics"]["psnr" if paper == "jun_dncnn" else "snr"]
    assert score["value"] > score["input"] + 1
    assert "no GPU" not in results["hardware"], done.stderr
