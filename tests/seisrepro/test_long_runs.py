import sys

import pytest

from seisrepro import long_runs
from shared.errors import UserError

TRAINS_UNTIL_TOLD = """
import pathlib, sys, time
folder = pathlib.Path(sys.argv[1])
folder.mkdir(exist_ok=True)
(folder / "checkpoint.npz").touch()
if "--time-limit" in sys.argv:
    (folder / "results.json").write_text('{"format": 1, "share_done": 0.99}')
else:
    time.sleep(60)
"""


def test_first_seeds_come_first_in_the_papers_order():
    found = long_runs.queue()
    assert [run.paper for run in found[:3]] == ["kiraz_cnn", "jun_dncnn", "bao_unet"]
    assert [run.seed for run in found] == sorted(run.seed for run in found)


def test_at_the_time_limit_the_runs_under_way_are_scored_and_packed(tmp_path, monkeypatch):
    def command(run, out):
        return [sys.executable, "-c", TRAINS_UNTIL_TOLD, str(run.folder(out))]

    packed, waiting = [], [long_runs.LongRun("kiraz_cnn", "like", seed) for seed in range(3)]
    monkeypatch.setattr(long_runs, "queue", lambda: waiting)
    monkeypatch.setattr(long_runs, "_PATIENCE", 0.5)
    monkeypatch.setattr(long_runs, "_SCORING_SHARE", 0.6)
    monkeypatch.setattr(long_runs.LongRun, "command", command)
    monkeypatch.setattr(long_runs, "pack_folder", lambda _, file: packed.append(file.name) or "")
    long_runs.carry_on(tmp_path, time_limit=7, jobs=2, dry_run=False)
    assert sorted(packed) == ["like-paper-seed1.pack", "like-paper.pack"]
    assert [run.share_done(tmp_path) for run in waiting] == [0.99, 0.99, 0]

    monkeypatch.setattr(long_runs.LongRun, "command", lambda *_: [sys.executable, "-c", "1 / 0"])
    with pytest.raises(UserError, match="like-paper.log"):
        long_runs.carry_on(tmp_path, time_limit=None, jobs=1, dry_run=False)
