import numpy as np
import pytest

from jun_dncnn.experiments import TABLE
from shared.classical.filters import band_pass
from shared.cli.parsers import train_parser
from shared.errors import UserError
from shared.io.pairs import Pairs, open_pair, read_pair, require_related
from shared.runs.planning import plan_run

RNG = np.random.default_rng(0)
CLEAN = band_pass(RNG.normal(size=(240, 96)).astype(np.float32), 0.004, (5, 10, 30, 40))
NOISY = CLEAN + RNG.normal(size=CLEAN.shape).astype(np.float32) / 2


def read(*flags):
    run = plan_run(TABLE.paper, train_parser(TABLE).parse_args(list(map(str, flags))))
    return [x.data for x in read_pair(*open_pair(run.files, run.reading))]


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        (NOISY, "the input itself"),
        (RNG.permutation(CLEAN), "does not resemble"),
        (1000 * CLEAN, "one scale"),
        (CLEAN / 3, "one scale"),
        (-CLEAN, "polarity"),
    ],
)
def test_a_wrong_label_is_refused(label, cause):
    with pytest.raises(UserError, match=cause):
        require_related(Pairs(NOISY, label))


def test_folders_of_patches_are_paired_by_their_numbers(tmp_path):
    for name, data in {"noisy": NOISY, "clean": CLEAN}.items():
        (tmp_path / name).mkdir()
        for number, patch in enumerate(data.reshape(12, 20, 96, 1)):
            np.save(tmp_path / name / f"{name}{number}.npy", patch[None])
    flags = "--input", tmp_path / "noisy", "--label", tmp_path / "clean"
    np.testing.assert_array_equal(read(*flags), [NOISY, CLEAN])
    (tmp_path / "clean" / "clean3.npy").rename(tmp_path / "clean" / "clean30.npy")
    with pytest.raises(UserError, match="not numbered alike"):
        read(*flags)


def test_each_array_of_one_file_goes_with_its_flag(tmp_path):
    np.savez(file := tmp_path / "pair.npz", a=NOISY, b=CLEAN)
    given, wanted = ("--input", file, "--dataset", "a"), ("--label", file, "--dataset", "b")
    for flags in given + wanted, wanted + given:
        np.testing.assert_array_equal(read(*flags), [NOISY, CLEAN])
