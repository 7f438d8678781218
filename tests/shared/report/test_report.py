import json
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

from seisrepro import reproduce
from seisrepro.papers import papers
from shared.errors import UserError
from shared.report import scoreboard, verdicts
from shared.runs import Run, recipes
from shared.runs.results import read_results, run_name
from tools import publish

SHIPPED = [folder for paper in papers().values() for folder in paper.shipped_results()]
HOSTILE = '<script>alert("x")</script> | [a](b) *c*'


def run(folder, value, metric="cc", published=0.9, **changes):
    scores = {
        "value": value,
        "published": published,
        "input": 0.5,
        "baselines": {"a": 0.6, "b": 0.7},
    }
    content = {"format": 1, "paper": "kiraz_cnn", "experiment": "sigsbee", "preset": "laptop"}
    content |= {"seed": 0, "commit": "", "hardware": "", "train_seconds": 60, "deviations": []}
    folder.mkdir()
    (folder / "results.json").write_text(
        json.dumps(content | {"metrics": {metric: scores}} | changes)
    )
    return folder


PAPERS = {"preset": "paper"}


@pytest.mark.parametrize(
    ("value", "changes", "verdict"),
    [
        (0.95, PAPERS, "reproduced"),
        (0.95, PAPERS | {"share_done": 0.5}, "unfinished: reached so far"),
        (0.95, {}, "reached with a tuned recipe"),
        (0.95, {"published": 0.65}, "reached with a tuned recipe; b reaches it too"),
        (0.85, {}, "missed by 0.05"),
        (0.95, {"paper": "bao_unet", "experiment": "syncline"}, "on stand-in data"),
        (0.45, {"paper": "jun_dncnn", "metric": "nrms", "published": 0.4}, "missed by 0.05"),
        (0.95, {"preset": "quick"}, "not comparable: the quick preset is no reproduction"),
    ],
)
def test_verdicts(tmp_path, value, changes, verdict):
    results = read_results(run(tmp_path / "a", value, **changes))
    (row,) = scoreboard.rows(papers()[results["paper"]], [results])
    assert row[6:8] == ["0.6000 (a)" if "metric" in changes else "0.7000 (b)", verdict]


@pytest.mark.parametrize("stored", ["as records", "as sentences"])
@pytest.mark.parametrize(
    ("paper", "experiment", "settings", "start"),
    [
        ("kiraz_cnn", "sigsbee", "", "reproduced, trained on a stand-in for Pluto"),
        ("kiraz_cnn", "sigsbee", "momentum=0.5", "reached with a tuned recipe, "),
        ("kiraz_cnn", "sigsbee", "filters=8 kernels=9", "ours, and no evidence"),
        ("bao_unet", "sigsbee2b", "test_shots=6 bfloat16=false", "reproduced, trained on a stand"),
        ("bao_unet", "sigsbee2b", "real_share=1 floor_bed=40", "reached with a tuned recipe, "),
        ("bao_unet", "sigsbee2b", "filters=8,16", "ours, and no evidence"),
    ],
)
def test_a_verdict_follows_from_what_was_changed(paper, experiment, settings, start, stored):
    recipe = recipes.with_settings(papers()[paper].recipe("paper", experiment), settings.split())
    records = Run(papers()[paper], Path(), experiment, "paper", 0, recipe).deviations
    metric = "cc" if paper == "kiraz_cnn" else "cc_smaart"
    scores = {"value": 0.99, "published": 0.9, "input": 0.5, "baselines": {}}
    results = {"paper": paper, "experiment": experiment, "preset": "paper"}
    results |= {"metrics": {metric: scores}, "deviations": [x.text for x in records]}
    if stored == "as records":  # Then the wording must not matter.
        results["deviation_records"] = [x._asdict() | {"text": "made-up."} for x in records]
        results["deviations"] = ["made-up."] * len(records)
    assert verdicts.verdict(papers()[paper], [json.loads(json.dumps(results))], metric).startswith(
        start
    )


def test_each_preset_and_seed_is_published_under_its_own_name(tmp_path, monkeypatch):
    monkeypatch.setattr(publish, "ROOT", tmp_path)
    for number, changes in enumerate([{}, {"seed": 2}, PAPERS | {"share_done": 0.1}]):
        folder = run(tmp_path / str(number), 0.9, **changes)
        (folder / "model.keras").write_text(str(number))
        publish.publish(folder)
    names = sorted(x.parent.name for x in tmp_path.glob("kiraz_cnn/results/*/results.json"))
    assert names == ["sigsbee", "sigsbee-laptop-seed2", "sigsbee-paper"]
    assert [x.read_text() for x in tmp_path.glob("kiraz_cnn/pretrained/*/model.keras")] == ["0"]


def test_a_page_shows_the_shipped_seed_beside_the_spread_of_all(tmp_path, monkeypatch):
    monkeypatch.setattr(publish, "ROOT", tmp_path)
    page = "<!-- results kiraz_cnn/sigsbee -->\n<!-- end -->"
    for seed, value in enumerate((0.8, 0.9, 1)):
        publish.publish(run(tmp_path / str(seed), value, seed=seed))
    assert "| ours | 3 seeds |" in publish.refreshed(page)
    assert "| 0.8000 | 0.9000 ± 0.1000 |" in publish.refreshed(page)

    publish.publish(run(tmp_path / "other", 0.3, seed=3, deviations=["epochs = 1"]))
    with pytest.raises(UserError, match="differ in their recipe"):
        publish.refreshed(page)


def test_seeds_of_one_recipe_are_averaged_and_other_recipes_are_not(python, tmp_path):
    folders = [
        run(tmp_path / f"s{seed}", value, seed=seed) for seed, value in enumerate((0.8, 0.9, 1))
    ]
    other = run(tmp_path / "other", 0.3, deviations=["epochs = 1"])
    printed = python("-m", "seisrepro", "report", *folders, other, folders[0]).stdout
    assert "0.9000 ± 0.1000" in printed
    assert "3 runs" in printed
    assert "0.3000" in printed
    assert "Shipped results" in printed


def test_text_from_a_run_folder_stays_text(python, tmp_path):
    folder = run(
        tmp_path / "a<b>", 0.9, HOSTILE, paper=HOSTILE, hardware=HOSTILE, deviations=[HOSTILE]
    )
    (folder / '"><img src=x>.png').write_bytes(b"x")
    assert python("-m", "seisrepro", "report", folder, "--out", "out").returncode == 0
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda *tag: tags.append(tag), texts.append
    parser.feed((tmp_path / "out/report.html").read_text())
    assert not {"script", "b"} & {name for name, _ in tags}
    assert all(
        dict(found)["src"].startswith("data:image/") for name, found in tags if name == "img"
    )
    assert texts.count(HOSTILE) == 5
    assert r"\<script\>alert" in (tmp_path / "out/report.md").read_text()


def test_damaged_results_are_named(python, tmp_path):
    done = python("-m", "seisrepro", "report", run(tmp_path / "a", "high"))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "damaged" in done.stderr


def test_reproduce_says_how_long_skips_what_is_done_and_reports(tmp_path, monkeypatch, capsys):
    shipped, started = [read_results(folder) for folder in SHIPPED], []
    shipped = [x for x in shipped if x["preset"] == "laptop"]
    shipped.sort(key=lambda x: x["experiment"] != "model_a")
    folders = [
        Path("runs", x["paper"], run_name(x["experiment"], "laptop", x["seed"])) for x in shipped
    ]

    def finish(command):
        started.append((command, capsys.readouterr().out))
        run(folders[0], 0.95)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.chdir(tmp_path)
    for folder in folders:
        folder.parent.mkdir(parents=True, exist_ok=True)
    for folder in folders[1:]:
        run(folder, 0.95)
    monkeypatch.setattr(reproduce.subprocess, "run", finish)
    reproduce.reproduce()
    ((command, said_first),) = started
    expected = "durall_unet.train --experiment model_a --split-cpu --set per_device=true"
    expected += f" --out {folders[0]} --preset laptop"
    assert command[2:] == expected.split()
    assert f"{shipped[0]['train_seconds'] / 60:.0f} min on our two cores" in said_first
    assert "Your runs" in (tmp_path / "runs/report/report.html").read_text()


def test_reproduce_gives_a_study_the_settings_that_it_was_published_with(tmp_path, monkeypatch):
    started = []

    def fail(command):
        started.extend(command)
        return subprocess.CompletedProcess(command, 1)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reproduce.subprocess, "run", fail)
    with pytest.raises(UserError, match="filter_study-laptop stopped"):
        reproduce.reproduce(only=["bao", "filter_study"])
    assert {"matched=true", "floor_bed=15", "floor_density=1000", "test_shots=6"} < set(started)
    assert "batch_size=8" not in started
