import numpy as np
import pytest

from kiraz_cnn.apply import remove_multiples
from kiraz_cnn.experiments import TABLE
from kiraz_cnn.ours import survey
from kiraz_cnn.ours._trial_surveys import DT, Survey, write_survey
from shared import io
from shared.errors import UserError
from shared.metrics import snr
from shared.runs import Run

SURVEY = Survey(depth=400, dip=0, frequency=12, tow=(6, 10), seconds=1.5, traces=30, shots=1)


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    path = tmp_path_factory.mktemp("like") / "shots.sgy"
    return path, write_survey(path, SURVEY, seed=0)


def found(path, reading=None, **given):
    recipe = TABLE.paper.recipe("quick", "like")
    run = Run(
        TABLE.paper, None, "like", "quick", 0, recipe, {"like": str(path)}, reading=reading or {}
    )
    return survey.fitted(run.changed(**given), given)


def test_headers_and_traces_give_back_the_survey(shots):
    run, findings = found(shots[0])
    recipe = run.recipe
    assert (recipe.source[1], recipe.receiver_depth, recipe.near_offset) == (6, 10, 100)
    assert findings["receiver_depth"].source == "the headers"
    assert abs(recipe.water_depth - 400) < recipe.depth_spread < 45
    # A line source takes half an order from a Ricker wavelet, and turns it by 45 degrees.
    assert recipe.peak_frequency == pytest.approx(12 * 0.75**0.5, rel=0.15)
    assert recipe.wavelet_phase == pytest.approx(-45, abs=25)
    quiet = shots[1].inputs[-10:, :80].std() * np.sqrt(DT / recipe.dt)  # What resampling leaves.
    typical = np.median(shots[1].inputs[:, round(recipe.start / DT) :].std(axis=1))
    assert recipe.noise_level == pytest.approx(20 * np.log10(quiet / typical), abs=2.5)


def test_a_late_reversed_wavelet_is_not_taken_for_deeper_water(shots, tmp_path):
    late = -np.pad(shots[1].inputs, ((0, 0), (20, 0)))
    np.save(tmp_path / "late.npy", late[::-1])
    given = {"receiver_spacing": 25, "near_offset": 100, "source": (0, 6), "receiver_depth": 10}
    run, findings = found(tmp_path / "late.npy", {"dt": DT}, **given)
    assert run.recipe.wavelet_delay == pytest.approx(20 * DT, abs=0.012)
    assert run.recipe.water_depth == pytest.approx(400, abs=20)
    assert run.recipe.wavelet_phase == pytest.approx(135, abs=25)
    assert findings["near_offset"].source == "as given"


def test_without_headers_the_spacing_is_asked_for_and_the_near_offset_found(shots, tmp_path):
    np.save(tmp_path / "bare.npy", shots[1].inputs)
    with pytest.raises(UserError, match="--set receiver_spacing"):
        found(tmp_path / "bare.npy", {"dt": DT})
    run, findings = found(tmp_path / "bare.npy", {"dt": DT}, receiver_spacing=25)
    assert run.recipe.near_offset == pytest.approx(100, abs=30)
    assert findings["source"].source.startswith("assumed")


def test_one_command_fits_a_network_that_mutes_and_deghosts(shots, command, tmp_path):
    path, (inputs, labels) = shots
    small = "filters=8,8", "kernels=61,15", "epochs=2", "steps_per_epoch=60", "earths=6"
    done = command(
        "kiraz_cnn.train",
        "--like",
        path,
        "--out",
        "mine",
        "--set",
        *small,
        "learning_rate=0.01",
        "coda=0.5",
    )
    assert "water_depth = " in done.stderr and "coda = 0.5 (as given)" in done.stderr
    assert {"modelled.png", "cleaned.png"} <= {x.name for x in (tmp_path / "mine").iterdir()}
    assert (tmp_path / "mine" / "checks.json").exists()
    command("kiraz_cnn.apply", path, "clean.sgy", "--model", "mine", "--anyway")
    output = io.read(tmp_path / "clean.sgy").data
    assert snr(labels, output) > max(snr(labels, inputs) + 5, 3)
    assert not output[:, :50].any()
    assert snr(output, remove_multiples(1e6 * inputs, DT, model="mine", anyway=True) / 1e6) > 40


def test_like_takes_no_labels(shots, command):
    done = command("kiraz_cnn.train", "--like", shots[0], "--input", shots[0], status=2)
    assert "--like makes its own labels" in done.stderr
