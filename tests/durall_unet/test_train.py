import json
import shutil

import numpy as np
import pytest

from durall_unet.apply import demultiple, uncertainty
from durall_unet.physics.synthetic import Synthetics
from durall_unet.studies.conclusions import judge
from shared import io
from shared.errors import DataWarning
from shared.metrics import snr
from shared.runs.results import read_results
from shared.signal.resampling import stretched


def gather(trained, traces=48, samples=200):
    return Synthetics(trained.recipe).draw(traces, samples, np.random.default_rng(8))


def test_a_run_learns_and_has_a_radon_baseline_that_works(trained):
    score = read_results(trained.folder)["metrics"]["snr"]
    assert score["value"] > score["input"] + 1.5
    assert score["baselines"]["radon"] > score["input"] + 8


@pytest.mark.parametrize("method", ["network", "radon"])
def test_offsets_in_any_order_sign_and_unit(trained, method):
    given, choice = gather(trained), {"model": trained.folder, "method": method, "stretch": 1}
    plain = demultiple(given.input, given.offsets, **choice)
    assert snr(given.label, plain) > snr(given.label, given.input) + 1
    assert snr(plain, demultiple(given.input[::-1], -given.offsets[::-1] / 3, **choice)[::-1]) > 35


def test_a_wide_and_finely_sampled_gather_does_as_well(trained):
    given = gather(trained, traces=130)
    before, after = (
        snr(given.label, x)
        for x in (given.input, demultiple(given.input, model=trained.folder, stretch=1))
    )
    with pytest.warns(DataWarning, match="resampled"):
        fine = demultiple(stretched(given.input, 6), model=trained.folder)
    assert after > before + 1
    assert snr(stretched(given.label, 6), fine) == pytest.approx(after, abs=1.5)


def test_the_study_resumes_and_its_seeds_make_an_ensemble(command, tiny, trained, tmp_path):
    study = (
        "durall_unet.studies.ablation",
        *tiny,
        "epochs=1",
        "steps_per_epoch=8",
        "--arms",
        "model_b",
        "--out",
        "s",
    )
    assert "undecided" not in command(*study).stdout  # A small study prints no verdicts.
    first = read_results(tmp_path / "s")
    assert {found["evidence"] for found in first["conclusions"]} == {"not run"}
    assert len(set(first["arms"]["model_b"]["snr"])) == 2
    assert "epoch 1" not in command(*study).stderr
    assert read_results(tmp_path / "s") == first
    assert "another width" in command(*study, "--set", "width=2", status=2).stderr

    models, given = ["s/model_b-seed0", trained.folder], gather(trained).input
    np.save("in.npy", given)
    options = "in.npy", "out.npy", "--uncertainty", "spread.npy", "--model", models[0]
    assert "two or more" in command("durall_unet.apply", *options, status=2).stderr
    command("durall_unet.apply", *options, "--model", models[1], "--stretch", 1)
    members = [demultiple(given, model=model, stretch=1) for model in models]
    np.testing.assert_allclose(np.load("out.npy"), np.mean(members, axis=0), atol=1e-5)
    np.testing.assert_allclose(np.load("spread.npy"), np.std(members, axis=0), atol=1e-5)
    twin = shutil.copytree(trained.folder, tmp_path / "twin")
    assert not uncertainty(given, model=[trained.folder, twin]).any()


def test_verdicts_follow_the_spread_of_the_seeds():
    means = {"model_a": 10, "clipped_adam": 12, "strided": 10.1, "transposed": 9.9, "direct": 9.5}
    means |= {"both_learnt": 10, "model_i": 10.1, "model_h": 10.1}
    seeds = {arm: [mean - 0.1, mean, mean + 0.1] for arm, mean in means.items()}
    judged = judge({arm: {"snr": values, "snr_real": values} for arm, values in seeds.items()})
    verdicts = [found["verdict"] for found in judged]
    assert verdicts == [
        *("reproduced", "contradicted", "reproduced", *["undecided"] * 5),
        *("reproduced", "contradicted", "undecided"),
    ]
    alone = judge({arm: {"snr": [mean], "snr_real": [mean]} for arm, mean in means.items()})[0]
    assert alone["verdict"] == "undecided" and alone["evidence"].endswith("(one seed)")


def test_training_on_gathers_that_a_user_has_cleaned(command, tiny, trained, tmp_path):
    given = [Synthetics(trained.recipe).draw(30, 100, np.random.default_rng(i)) for i in range(5)]
    for name, index in ("in.sgy", 0), ("label.sgy", 1):
        io.write(tmp_path / name, io.Seismic(np.concatenate([x[index] for x in given]), 0.004))
    files = "--input", "in.sgy", "--label", "label.sgy", "--from", trained.folder, "--out", "mine"
    assert "need 3 gathers" in command("durall_unet.train", *files, status=2).stderr
    command(
        "durall_unet.train",
        *tiny,
        "epochs=1",
        "steps_per_epoch=2",
        "learning_rate=1e-9",
        *files,
        "--gather-size",
        30,
    )
    score = read_results(tmp_path / "mine")["metrics"]["snr"]
    assert score["value"] > score["input"]
    assert json.loads((tmp_path / "mine/recipe.json").read_text())["recipe"]["gather_size"] == 30
