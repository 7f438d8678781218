import pytest

from jun_dncnn._arguments import train_parser
from jun_dncnn._own_data import plan_with_files
from jun_dncnn.recipe import PAPER
from jun_dncnn.train import train
from shared import runs

TINY = [
    "--set",
    *("depth=5", "maps=12", "epochs=2", "steps_per_epoch=80", "learning_rate=0.01"),
    *("patch_size=24", "tile_size=100", "validation_patches=16", "test_patches=32"),
    "batch_norm_momentum=0.9",
]


def _plan(*arguments):
    return plan_with_files(train_parser(None).parse_args([*TINY, *map(str, arguments)]))


@pytest.fixture(scope="session")
def plan():
    """A run that takes seconds."""
    return _plan


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    train(_plan("--out", folder))
    return runs.load_run(PAPER, folder)
