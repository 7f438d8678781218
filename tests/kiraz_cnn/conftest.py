import pytest
from made_runs import planned

from kiraz_cnn.experiments import TABLE
from kiraz_cnn.recipe import PAPER
from shared import runs


@pytest.fixture(scope="session")
def tiny(tiny_arguments):
    return tiny_arguments[PAPER.name]


@pytest.fixture(scope="session")
def plan(tiny_arguments):
    return lambda *more: planned(TABLE, *tiny_arguments[PAPER.name], *more)


@pytest.fixture(scope="session")
def trained(tiny_run):
    return runs.load_run(PAPER, tiny_run(PAPER.name))
