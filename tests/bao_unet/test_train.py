from dataclasses import replace

import numpy as np
import pytest

from bao_unet import cost
from bao_unet.apply import remove_multiples
from bao_unet.experiments import TABLE
from bao_unet.physics import surveys
from bao_unet.recipe import PAPER
from bao_unet.studies.claims import measure
from shared import io, runs
from shared.errors import DataWarning, UserError
from shared.io._headers import headers_for, set_field
from shared.metrics import snr
from shared.runs import load_run
from shared.runs.results import read_results


def test_a_run_learns(trained):
    scores = read_results(trained.folder)["metrics"]
    assert scores["snr"]["value"] > scores["snr"]["input"] + 1
    assert scores["cc"]["published"] == 0.9662


@pytest.mark.parametrize("experiment", ["sigsbee2b", "srme"])
def test_a_dry_run_can_time_the_modelling_of_a_line(experiment, monkeypatch):
    recipe, timed = PAPER.recipe("laptop", experiment), []
    monkeypatch.setattr(cost, "simulate", lambda _, shot, **__: timed.append(shot))
    cost._shot_seconds(recipe)
    assert [shot.dt for shot in timed] == [recipe.dt]


def test_weights_from_a_public_line_say_that_they_do_not_carry_over(trained):
    with pytest.warns(DataWarning, match="do not carry over"):
        remove_multiples(surveys.shoot(trained.recipe, [0]).inputs, 0.008, model=trained.folder)


def test_the_papers_workflow_on_a_users_survey(command, tiny, trained, tmp_path):
    line = surveys.shoot(trained.recipe, range(12))
    seismic = io.Seismic(line.inputs * 1e6, 0.008)
    headers = headers_for("segy", seismic, np.arange(144))
    set_field(headers, 9, "i4", line.shots + 100, "shot")
    set_field(headers, 13, "i4", np.arange(144) % 12 + 1, "channel")
    io.write(tmp_path / "all.sgy", replace(seismic, headers=headers))
    some = np.flatnonzero(line.shots % 2 == 0)[::-1]  # In another order than the input.
    label = io.Seismic(
        line.labels[some] * 1e6, 0.008, 0, replace(headers, traces=headers.traces[some])
    )
    io.write(tmp_path / "some.sgy", label)

    files = "--input", "all.sgy", "--label", "some.sgy"
    command("bao_unet.train", *tiny, *files, "--out", "mine")
    assert read_results(tmp_path / "mine")["metrics"]["cc"]["published"] is None
    run = load_run(TABLE.paper, tmp_path / "mine")
    by_trace = measure(run, run, tmp_path)["survey, by trace"]["network"]
    scored = read_results(tmp_path / "mine")["metrics"]["cc"]["value"]
    assert np.mean(by_trace) == pytest.approx(scored, abs=0.01)
    said = command("bao_unet.apply", "all.sgy", "out.sgy", "--model", "mine").stderr
    assert said.count("warning") == said.count("is a quick run") == 1
    rest, output = line.shots % 2 == 1, io.read(tmp_path / "out.sgy").data / 1e6
    assert snr(line.labels[rest], output[rest]) > snr(line.labels[rest], line.inputs[rest]) + 1

    set_field(label.headers, 9, "i4", line.shots[some] + 105, "shot")
    io.write(tmp_path / "some.sgy", label)
    assert "cannot each be found" in command("bao_unet.train", *tiny, *files, status=2).stderr


def test_srme_is_compared_for_quality_and_time_on_a_fixed_spread(command, tiny, tmp_path):
    command(
        "bao_unet.train",
        *tiny,
        "shots=31",
        "epochs=1",
        "steps_per_epoch=2",
        "--experiment",
        "srme",
        "--out",
        "run",
    )
    scores = read_results(tmp_path / "run")["metrics"]
    assert scores["snr"]["baselines"]["srme"] > scores["snr"]["input"] + 3
    assert scores["seconds_a_shot"]["baselines"]["srme"] > 0

    recipe = runs.load_run(PAPER, tmp_path / "run").recipe
    line, label = np.concatenate(surveys.whole_line(recipe)), surveys.shoot(recipe, [15]).labels
    np.save(tmp_path / "line.npy", line)
    command("bao_unet.apply", "line.npy", "out.npy", "--dt", "0.008", "--method", "srme")
    output, middle = np.load(tmp_path / "out.npy"), slice(15 * 31, 16 * 31)
    assert snr(label, output[middle]) > snr(label, line[middle]) + 3
    assert snr(output, remove_multiples(line.T, 0.008, method="srme", time_axis=0).T) > 60
    for wrong in line[:-1], np.random.default_rng(0).normal(size=(25, 99)):
        with pytest.raises(UserError, match="a receiver at every source"):
            remove_multiples(wrong, 0.008, method="srme")


def test_the_filter_study_tables_ours_beside_the_papers(command, tiny, tmp_path):
    command(
        "bao_unet.studies.filter_study",
        *tiny,
        "epochs=1",
        "steps_per_epoch=2",
        "--arms",
        "8_to_32_in_3",
        "--out",
        "s",
    )
    arm = read_results(tmp_path / "s")["arms"]["8_to_32_in_3"]
    assert arm["published"] == [0.026624]
    assert 0 < arm["mae"][0] < 0.1
