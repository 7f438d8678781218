import pytest

from kiraz_cnn.recipe import PAPER
from kiraz_cnn.train import train
from shared import cli, runs

TINY = [
    "--set",
    *("filters=8,8", "kernels=61,15", "epochs=3", "steps_per_epoch=40", "sub_models=5"),
    *("model_size=640", "water_depth=192", "receivers=40", "start=0.12", "samples=90"),
]


def _plan(*arguments):
    parser = cli.train_parser(PAPER, None)
    return runs.plan_run(PAPER, parser.parse_args([*TINY, *map(str, arguments)]))


@pytest.fixture(scope="session")
def tiny():
    """Arguments for a run that takes seconds."""
    return TINY


@pytest.fixture(scope="session")
def plan():
    return _plan


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    train(_plan("--out", folder))
    return runs.load_run(PAPER, folder)
