from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.io

from bao_unet.physics.selection import select_shots
from bao_unet.recipe import AS_PUBLISHED
from jun_dncnn.apply import denoise
from seisrepro.command import main
from shared import catalogue, datasets, io, metrics
from shared._files import read_json, write_json
from shared.bench import bench, rows, scoring, tasks, training_pairs
from shared.bench.cases import Case, Task
from shared.errors import DataWarning, UserError
from shared.io.pairs import Pairs
from shared.report import leaderboard

ANSWER = np.random.default_rng(0).normal(size=(12, 40)).astype(np.float32)


@pytest.fixture
def small(monkeypatch, tmp_path):
    """A task in which halving gives 20 dB, and changes a quarter of a clean record's energy."""
    offered = {"offsets": 25.0 * np.arange(12), "examples": Pairs(ANSWER[:2], ANSWER[2:4])}
    cases = [Case("a", 2.2 * ANSWER, ANSWER, **offered), Case("clean", ANSWER, ANSWER, **offered)]
    monkeypatch.setitem(tasks.TASKS, "noise", Task(1, lambda _: cases))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(monkeypatch, tmp_path, capsys):
    def run(*words):
        monkeypatch.setattr("sys.argv", list(map(str, words)))
        main()
        return SimpleNamespace(stdout=capsys.readouterr().out)

    monkeypatch.chdir(tmp_path)
    return run


def yours(results):
    row = next(iter(results["methods"].values()))
    return row["mean_snr"], row["harm"]


def test_a_method_gets_copies_of_what_it_names(small, capsys):
    def halve(data, dt, examples, strength=0.5):
        assert (dt, examples.labels.shape) == (0.004, (2, 40))
        data *= strength
        return data

    assert yours(bench("noise", halve, out="out")) == pytest.approx((20, 0.25))
    assert yours(read_json(Path("out/results.json"))) == pytest.approx((20, 0.25))
    printed = capsys.readouterr().out
    assert "yours: halve" in printed
    assert Path("out/cases.png").exists()


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (lambda x: x.T, "shape"),
        (lambda x: None, "object"),
        (lambda x: x * np.nan, "NaN"),
        (lambda x, answer: answer, "needs 'answer'"),
        (lambda x: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_wrong_method_is_named(small, method, cause):
    with pytest.raises(UserError, match=cause):
        bench("noise", method)


def test_another_programs_files_get_the_same_scores(small, tmp_path):
    bench("noise", export="in")
    assert io.read("in/a.sgy").headers.field(37, "i4")[-1] == 275
    Path("out").mkdir()
    scipy.io.savemat("out/a.mat", {"d": np.load("in/a.npy") / 2})
    with pytest.raises(UserError, match="no output for clean"):
        bench("noise", score="out")
    io.write("out/clean.rsf", io.Seismic(io.read("in/clean.sgy").data / 2))
    assert yours(bench("noise", score="out")) == pytest.approx((20, 0.25))


@pytest.mark.parametrize("task", tasks.TASKS)
def test_the_cases_are_those_that_the_stored_scores_are_of(task, public_data):
    public_data("labelled", "smaart/Sigsbee2B_Shot_fs.sgy", "marine", "surveys")
    cases, stored = tasks.TASKS[task].cases("test"), scoring.stored(task)["methods"]
    nothing = rows.scored(cases, [case.data for case in cases], 0, "")
    assert nothing["harm"] == 0
    for score in "snr", "cc":
        assert nothing[score] == pytest.approx(stored["do nothing"][score], abs=2e-3)


@pytest.mark.parametrize("task", ["noise", "groundroll", "moveout"])
def test_each_side_reads_only_its_own_surveys(task, public_data, monkeypatch):
    public_data("surveys", "marine", "stacks", "land", "field")
    read, seen = datasets.read_record, set()
    monkeypatch.setattr(datasets, "read_record", lambda name: seen.add(name) or read(name))
    for side in catalogue.SURVEYS:
        seen.clear()
        for kept in (
            tasks.records.shot,
            tasks.records.stack,
            tasks.noise._ambient,
            tasks.groundroll._cone,
        ):
            kept.cache_clear()
        cases = (
            list(training_pairs(task, 30)) if side == "training" else tasks.TASKS[task].cases(side)
        )
        assert {catalogue.RECORDS[name].side for name in seen} == {side}
        assert all(np.isfinite(x.data).all() and x.data.dtype == np.float32 for x in cases)
    noisy = [x.name for x in cases if not x.is_clean]
    assert len(noisy) >= 12 and len({x.split("-")[0] for x in noisy}) >= 6
    assert len(cases) - len(noisy) >= 4


@pytest.mark.parametrize("task", tasks.TASKS)
def test_every_stored_row_is_of_todays_cases_and_under_its_own_name(task):
    stored = scoring.stored(task)["methods"]
    assert sorted(map(rows.file_name, stored)) == sorted(
        x.name for x in (rows.STORED / task).iterdir()
    )
    for row in stored.values():
        assert row["task"] == task and row["saw"]
        assert row["snr"].keys() <= stored["do nothing"]["snr"].keys()


def test_an_error_in_one_band_shows_in_that_band_alone():
    error = np.cos(2 * np.pi * 0.3 * (np.arange(400) + 0.5))
    answer = np.random.default_rng(0).normal(size=(9, 400))
    row = rows.scored([Case("a", answer + 1, answer)], [answer + error], 0, "")
    assert row["snr"]["a"] == pytest.approx(3, abs=0.2)
    assert row["snr_high"]["a"] < 3 and min(row["snr_low"]["a"], row["snr_middle"]["a"]) > 40


def test_a_lead_counts_each_survey_once_and_the_table_names_what_is_alike():
    def row(scores, **more):
        snr = {f"s{i}-{kind}": x for i, x in enumerate(scores) for kind in "ab"}
        return {"snr": snr, "mean_snr": np.mean(scores), "harm": 0, "seconds": 1, "saw": ""} | more

    old = np.array([0.0, 5, 10, 15, 20, 25])
    methods = {"old": row(old, classical=True), "steady": row(old + 1)}
    methods["lucky"] = row(old + [12, 0, 0, 0, 0, 0])
    _, *lines = leaderboard.table({"methods": methods})
    assert [line[1:2] + line[3:5] for line in lines] == [
        ["lucky", "+2.0 ± 4.0", "2, 3"],
        ["steady", "+1.0 ± 0.0", "1"],
        ["old", "-", "1"],
    ]


def test_methods_share_a_folder_which_report_reads(small, command):
    bench("noise", lambda x: x / 2, out="out", name="<b>half")
    results = bench("noise", lambda x: x / 3, out="out", name="a/third", saw="nothing else")
    assert [x["saw"] for x in results["methods"].values()] == ["data; nothing else", "data"]
    command("seisrepro", "report", "out", "--out", "page")
    page = Path("page/report.html").read_text()
    assert "yours: &lt;b&gt;half" in page and "yours: a/third" in page


def test_a_folder_of_the_first_format_opens_and_keeps_its_row(small, command):
    row = {"snr": {"a": 7.0}, "cc": {"a": 0.9}, "mean_snr": 7.0, "harm": 0, "seconds": 1, "saw": ""}
    old = {"format": 1, "task": "noise", "version": 1, "methods": {"yours: my.py:clean": row}}
    write_json(Path("out/results.json"), old)
    assert "7.0" in command("seisrepro", "report", "out", "--out", "page").stdout
    found = bench("noise", lambda x: x, out="out", name="my.py:clean")["methods"]
    assert found["yours: my.py:clean, version 1"]["snr"] == row["snr"] and len(found) == 2


def test_a_trained_run_is_scored_as_apply_uses_it(small, command, tiny_run):
    command("seisrepro", "bench", "noise", "--model", tiny_run("jun_dncnn"), "--out", "out")
    found = yours(read_json(Path("out/results.json")))[0]
    with pytest.warns(DataWarning):
        wanted = metrics.snr(ANSWER, denoise(2.2 * ANSWER, 0.004, model=tiny_run("jun_dncnn")))
    assert found == pytest.approx(wanted, abs=0.01)


def test_exported_pairs_are_those_of_python_and_replace_nothing(public_data, tmp_path):
    public_data("surveys", "marine", "stacks", "field")
    bench("moveout", export=tmp_path / "pairs", training=3)
    *_, last = training_pairs("moveout", 3)
    for part, wanted in {
        "inputs": last.data,
        "labels": last.answer,
        "offsets": last.offsets,
    }.items():
        np.testing.assert_array_equal(np.load(tmp_path / "pairs" / part / "2.npy"), wanted)
    with pytest.raises(UserError, match="not empty"):
        bench("moveout", export=tmp_path / "pairs", training=2)


def test_a_papers_own_pairs_are_exported(command):
    command(
        "seisrepro", "bench", "jun", "--export", "pairs", "--training", "2", "--preset", "quick"
    )
    noisy, clean = (np.load(f"pairs/{part}/1.npy") for part in ("inputs", "labels"))
    assert noisy.shape == clean.shape and noisy.std() > clean.std() > 0


def test_the_examples_are_baos_training_shots():
    training, validation, _ = select_shots(500, AS_PUBLISHED)
    assert (training, validation) == (
        tasks.fixed._TRAINING_SHOTS.tolist(),
        tasks.fixed._VALIDATION_SHOTS,
    )


def test_it_needs_no_tensorflow(python):
    done = python("-c", "import sys, shared.bench as b; b.bench('moveout'); print(*sys.modules)")
    assert "durall field" in done.stdout and "tensorflow" not in done.stdout.split()
