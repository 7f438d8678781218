"""release_2.zip has a tiny run of each variant, with its output, as 0e18a28 wrote them.

Its pack is of the first format, from before the papers' packages were regrouped.
"""

import zipfile
from pathlib import Path

import numpy as np
import pytest

from seisrepro.papers import papers
from shared import io, metrics
from shared.runs import migrate
from shared.runs.results import read_results


@pytest.fixture
def stored(tmp_path):
    zipfile.ZipFile(Path(__file__).with_name("release_2.zip")).extractall(tmp_path / "old")
    return tmp_path / "old"


@pytest.mark.parametrize("paper", papers())
def test_a_stored_run_gives_its_old_output_and_its_deviations_as_records(paper, stored, command):
    gathers = ["--gather-size", 15] if paper in ("durall_unet", "jia_groundroll") else []
    command(f"{paper}.apply", stored / "in.sgy", "out.npy", "--model", stored / paper, *gathers)
    given, old = io.read(stored / "in.sgy").data[::3, ::3], np.load(stored / paper / "output.npy")
    # That release left a seam at the end of Kiraz's window, where the change now fades out.
    same = np.s_[:, : 27 if paper == "kiraz_cnn" else None]
    assert metrics.snr((given - old)[same], (given - np.load("out.npy")[::3, ::3])[same]) > 50
    records = migrate.deviations(read_results(stored / paper), papers()[paper])
    assert [x.changes for x in records if x.field == "epochs"] == ["training"]


def test_a_stored_pack_goes_on_as_an_unbroken_run(stored, command, tiny_run):
    command("bao_unet.train", "--resume", stored / "bao_unet.pack", "--out", "run")
    new, whole = (read_results(x)["metrics"]["cc"] for x in (Path("run"), tiny_run("bao_unet")))
    assert new["value"] == pytest.approx(whole["value"], abs=0.005)
