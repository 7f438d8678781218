import numpy as np
import pytest

from jun_dncnn.apply import denoise
from jun_dncnn.experiments import TABLE
from jun_dncnn.physics.water_column import water_column
from jun_dncnn.recipe import PAPER
from shared import io, runs
from shared.cli.commands import _trained
from shared.errors import UserError
from shared.metrics import snr
from shared.runs.results import read_history, read_results


def test_a_run_learns_and_scores_every_epoch_and_baseline(trained):
    nrms = read_results(trained.folder)["metrics"]["nrms"]
    assert (nrms["input"], nrms["published"]) == (1, 0.151)
    assert nrms["value"] < 0.6
    assert nrms["baselines"].keys() == {"band_pass", "fx", "gaussian"}
    assert all(value < 1 for value in nrms["baselines"].values())
    assert read_history(trained).keys() >= {"val_psnr", "val_ssim", "val_nrms"}


def test_a_fresh_process_gives_the_same_scores(trained, python, tmp_path):
    done = python("-m", "jun_dncnn.evaluate", "--model", trained.folder, "--out", "again")
    assert done.returncode == 0, done.stderr
    assert read_results(tmp_path / "again") == read_results(trained.folder)


def train(run):
    return _trained(TABLE[run].training(), run)


@pytest.fixture
def survey(tmp_path):
    """A line at 1 ms with reflections above 0.2 s, and white noise throughout."""
    rng = np.random.default_rng(0)
    clean = 1e4 * np.pad(water_column((200, 200), 0.12, 1, rng), ((0, 0), (0, 100)))
    noisy = (clean + rng.normal(0, 3000, clean.shape)).astype(np.float32)
    io.write(tmp_path / "line.sgy", io.Seismic(noisy, 0.001))
    io.write(tmp_path / "clean.sgy", io.Seismic(clean, 0.001))
    return noisy, clean


def test_fine_tuning_on_the_noise_of_a_users_line(trained, plan, survey, tmp_path):
    source = "--noise-from", tmp_path / "line.sgy", "--noise-window", 0.21, 0.3
    results = train(plan(*source, "--from", trained.folder, "--out", tmp_path / "run"))
    assert results["metrics"]["nrms"]["published"] is None
    # White noise centres on 0.25 cycles a sample, and is stretched to the authors' 0.11.
    dt = runs.load_run(PAPER, tmp_path / "run").trained_on["dt"]
    assert dt == pytest.approx(0.001 * 0.11 / 0.25, rel=0.03)
    noisy, clean = survey
    assert snr(clean, denoise(noisy, 0.001, model=tmp_path / "run")) > snr(clean, noisy) + 5


def test_training_on_a_section_that_a_user_has_cleaned(plan, survey, tmp_path):
    files = "--input", tmp_path / "line.sgy", "--label", tmp_path / "clean.sgy"
    assert train(plan(*files, "--out", tmp_path / "run"))["metrics"]["nrms"]["value"] < 0.6
    io.write(tmp_path / "line.sgy", io.Seismic((survey[0] + survey[1]) / 2, 0.001))
    with pytest.raises(UserError, match="content in its files"):
        train(plan(*files, "--out", tmp_path / "run"))


@pytest.mark.parametrize(
    ("window", "complaint"),
    [
        ((), "give both"),
        ((280, 600), "in seconds"),
        ((0.3, 0.2), "low to high"),
        ((0.29, 0.295), "patch"),
    ],
)
def test_a_bad_noise_window_is_named(plan, survey, tmp_path, window, complaint):
    flag = ("--noise-window", *window) if window else ()
    with pytest.raises(UserError, match=complaint):
        train(plan("--noise-from", tmp_path / "line.sgy", *flag, "--out", tmp_path / "run"))
    assert not (tmp_path / "run").exists()
