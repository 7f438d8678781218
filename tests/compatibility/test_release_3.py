"""release_3.zip has a pack of each kind of run after one step, as 997bda1 wrote them.

`unbroken.json` has the validation loss with which that release ended each of them.
"""

import json
import zipfile
from pathlib import Path

import pytest

from seisrepro.papers import papers
from shared import runs
from shared.runs import _state
from shared.runs.folders import read_run

STORED = zipfile.ZipFile(Path(__file__).with_name("release_3.zip"))
UNBROKEN = json.loads(STORED.read("unbroken.json"))
RENAMED = {"kiraz_adam": "sigsbee", "jun_strided": "field"}


@pytest.mark.parametrize("name", UNBROKEN)
def test_a_stored_pack_ends_as_its_release_ended_it(name, command, tmp_path):
    paper, pack = UNBROKEN[name]["paper"], STORED.extract(f"{name}.pack", tmp_path)
    command(f"{paper}.train", "--resume", pack, "--out", "run", "--no-score")
    notes = _state.read_notes(tmp_path / "run/checkpoint.npz")
    if name.endswith("_field"):  # These go on with today's examples.
        assert len(notes["history"]) == 2 and 0 < notes["history"][-1]["val_loss"] < 30
    else:
        assert notes["history"][-1]["val_loss"] == pytest.approx(
            UNBROKEN[name]["val_loss"], rel=2e-3
        )
    run = read_run(papers()[paper], tmp_path / "run")
    assert (run.experiment, run.edited) == (RENAMED.get(name, name.partition("_")[2]), [])
    assert ("optimizer" in (x.field for x in run.deviations)) == ("adam" in name or "strid" in name)


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_each_published_pack_opens_as_the_papers_own_recipe(paper):
    for pack in paper.folder.glob("results/*/run.pack"):
        run = runs.packs.packed_run(paper, pack)
        assert pack.parent.name.startswith(f"{run.experiment}-paper")
        assert [x.text for x in run.deviations if x.field] == []
