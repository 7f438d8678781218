import pytest

from kiraz_cnn.recipe import PAPER
from shared import cli, runs


@pytest.fixture(scope="session")
def tiny(tiny_arguments):
    return tiny_arguments[PAPER.name]


@pytest.fixture(scope="session")
def plan(tiny):
    parser = cli.train_parser(PAPER, None)
    return lambda *more: runs.plan_run(PAPER, parser.parse_args([*tiny, *map(str, more)]))


@pytest.fixture(scope="session")
def trained(tiny_run):
    return runs.load_run(PAPER, tiny_run(PAPER.name))
