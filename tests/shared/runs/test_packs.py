import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import keras
import made_runs
import numpy as np
import pytest

from bao_unet.recipe import PAPER as BAO
from kiraz_cnn.experiments import TABLE
from kiraz_cnn.recipe import PAPER as KIRAZ
from seisrepro.papers import pack_folder
from shared import runs
from shared.errors import UserError
from shared.runs import _rounding, _state, packs
from shared.runs.results import read_history, read_results


@pytest.fixture
def kiraz(command, tiny_arguments):
    """Train the tiny Kiraz run with further flags."""
    return lambda *flags, **more: command(
        "kiraz_cnn.train", *flags, *tiny_arguments["kiraz_cnn"], **more
    )


def weights(folder):
    return np.concatenate(
        [x.ravel() for x in keras.saving.load_model(folder / "model.keras").get_weights()]
    )


def test_a_packed_run_ends_elsewhere_as_the_unbroken_one(
    kiraz, command, tiny_run, tmp_path, monkeypatch
):
    whole = tiny_run("kiraz_cnn")
    kiraz("--out", "first", "--time-limit", "0.001s", "--no-score")
    assert not (tmp_path / "first/results.json").exists()
    assert "nothing is rounded" in pack_folder(Path("first"), "a.pack")
    with pytest.raises(UserError, match="has not finished"):
        runs.load_run(KIRAZ, "a.pack")
    refused = command("kiraz_cnn.train", "--resume", "a.pack", "--set", "epochs=9", status=2)
    assert "another epochs" in refused.stderr
    shutil.rmtree("first")

    monkeypatch.setenv("SEISREPRO_CACHE", str(tmp_path / "empty"))
    revised = replace(KIRAZ.presets, quick=replace(KIRAZ.presets.quick, batch_size=3))
    monkeypatch.setitem(TABLE.paper.experiments, "sigsbee", revised)  # As in a later commit.
    command("kiraz_cnn.train", "--resume", "a.pack", "--out", "second")
    np.testing.assert_array_equal(weights(tmp_path / "second"), weights(whole))
    legs = read_results(tmp_path / "second")["legs"]
    assert [(leg["steps"], leg["precision"]) for leg in legs] == [(1, "float32"), (119, "float32")]
    assert all(leg["commit"] and leg["hardware"] for leg in legs)

    shutil.copy("a.pack", "b.pack")
    assert "finished" in pack_folder(Path("second"), "b.pack")
    assert "state.bin" not in zipfile.ZipFile("b.pack").namelist()
    command("kiraz_cnn.evaluate", "--model", "b.pack", "--out", "again")
    assert read_results(tmp_path / "again") == read_results(tmp_path / "second")


def test_a_finished_run_without_its_checkpoint_is_left_as_it_is(kiraz, tiny_run, tmp_path):
    folder = shutil.copytree(tiny_run("kiraz_cnn"), tmp_path / "run")
    (folder / "checkpoint.npz").unlink()
    before = {x: (folder / x).read_bytes() for x in ("model.keras", "history.csv", "progress.json")}
    assert "has finished training" in kiraz("--out", folder).stderr
    assert before == {name: (folder / name).read_bytes() for name in before}

    (folder / "progress.json").write_text('{"epochs": 1.5, "seconds": 1}')
    assert "lost its checkpoint" in kiraz("--out", folder, status=2).stderr


def test_a_pack_that_is_damaged_anywhere_is_refused(tiny_run, tmp_path, command):
    pack_folder(tiny_run("kiraz_cnn"), file := tmp_path / "run.pack")
    whole, rng = file.read_bytes(), np.random.default_rng(0)
    for place in [0, len(whole) - 1, *rng.integers(len(whole), size=30)]:
        flipped = whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :]
        for damaged in flipped, whole[:place]:
            file.write_bytes(damaged)
            with pytest.raises(UserError, match="damaged"):
                packs.packed_run(KIRAZ, file)
    done = command("kiraz_cnn.train", "--resume", file, "--out", "new", status=2)
    assert done.stderr.count("\n") == 1
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("name", ["../escape.json", "/escape.json", "code.py"])
def test_a_pack_holds_only_a_runs_own_files(name, tiny_run, tmp_path):
    pack_folder(tiny_run("kiraz_cnn"), file := tmp_path / "run.pack")
    file.write_bytes(packs._sealed(packs._read(file).files | {name: b"{}"}, {}))
    with pytest.raises(UserError, match="no pack"):
        runs.load_run(KIRAZ, file)


def test_a_pack_replaces_no_other_file(tiny_run, tmp_path):
    (file := tmp_path / "data.sgy").write_bytes(b"traces")
    with pytest.raises(UserError, match="--force"):
        pack_folder(tiny_run("kiraz_cnn"), file)
    assert file.read_bytes() == b"traces"


def test_after_the_coarsest_rounding_the_loss_goes_on_as_unbroken(
    command, tiny_arguments, tiny_run, tmp_path, monkeypatch
):
    whole, folder = runs.load_run(BAO, tiny_run("bao_unet")), tmp_path / "first"

    def stop(self, epoch, logs=None):
        self._deadline = 0
        begin(self, epoch, logs)

    from shared.training.checkpoint import Checkpoint

    begin = Checkpoint.on_epoch_end
    with monkeypatch.context() as patch:
        patch.setattr(Checkpoint, "on_epoch_end", stop)
        command("bao_unet.train", "--no-score", "--out", folder, *tiny_arguments["bao_unet"])
    monkeypatch.setattr(packs, "_ROUNDING_IF_NONE_FITS", packs._ROUNDINGS[-1])
    sealed, said = packs._with_state(packs._gathered(runs.folders.read_run(BAO, folder)), limit=0)
    assert "weights are rounded to 9 bits" in said
    (tmp_path / "a.pack").write_bytes(sealed)

    command("bao_unet.train", "--resume", "a.pack", "--out", "second", "--no-score")
    notes = _state.read_notes(tmp_path / "second/checkpoint.npz")
    assert notes["legs"][0]["rounding"] == said
    for name in "loss", "val_loss":
        wanted = read_history(whole)[name][-1]
        assert 0 < abs(notes["history"][-1][name] / wanted - 1) < 0.02


@pytest.mark.parametrize("seed", range(5))
def test_squeezing_loses_nothing_and_rounding_only_what_it_says(seed):
    rng = np.random.default_rng(seed)
    kernel = (rng.normal(size=(3, 7, 5)) * 10.0 ** rng.integers(-20, 9, 5)).astype(np.float32)
    arrays = [kernel, np.array(-7), rng.integers(2**32, size=2, dtype=np.uint32), kernel[0, 0]]
    layout = json.loads(json.dumps([(x.dtype.name, x.shape) for x in arrays]))
    back = _rounding.unsqueezed(_rounding.squeezed(arrays), layout)
    for found, wanted in zip(back, arrays, strict=True):
        np.testing.assert_array_equal(found, wanted, strict=True)
    error = np.abs(_rounding.rounded(kernel, 10) / kernel - 1).max()
    assert 2**-13 < error <= 2**-11


def test_a_run_follows_its_files_when_their_folder_moves(tmp_path, monkeypatch):
    def planned():
        return made_runs.planned(
            TABLE, "--input", "data/in.npy", "--label", "data/out.npy", "--dt", 0.004
        )

    (tmp_path / "old/data").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "old")
    for number, name in enumerate(["in", "out"]):
        np.save(f"data/{name}.npy", np.full((3, 3), number))
    first = made_runs.begun(planned())
    (first.folder / "model.keras").touch()
    (tmp_path / "old").rename(tmp_path / "new")
    moved = str(tmp_path / "new/data/in.npy")
    assert runs.load_run(KIRAZ, first.folder).files["input"] == moved
    again = made_runs.begun(planned())
    assert (again.folder, again.files["input"]) == (first.folder, moved)


def test_a_run_keeps_the_values_that_its_preset_had(tmp_path, monkeypatch):
    def begun(*flags):
        return made_runs.begun(
            made_runs.planned(TABLE, "--preset", "paper", "--out", tmp_path, *flags)
        )

    with monkeypatch.context() as patch:
        earlier = replace(KIRAZ.presets, paper=replace(KIRAZ.presets.paper, start=0.75))
        patch.setitem(TABLE.paper.experiments, "sigsbee", earlier)
        begun("--set", "epochs=7")
    stored = json.loads((tmp_path / "recipe.json").read_text())
    del stored["settings"], stored["recipe"]["split_by"]  # As format 1 had it.
    (tmp_path / "recipe.json").write_text(json.dumps(stored | {"format": 1}))

    for _ in range(2):
        recipe = begun("--set", "epochs=7", "mixed_precision=true").recipe
        assert (recipe.start, recipe.split_by, recipe.mixed_precision) == (0.75, "earth", True)
    with pytest.raises(UserError, match="another epochs"):
        begun()
