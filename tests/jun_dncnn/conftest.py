import pytest
from made_runs import planned

from jun_dncnn.experiments import TABLE
from jun_dncnn.recipe import PAPER
from shared import runs


@pytest.fixture(scope="session")
def plan(tiny_arguments):
    return lambda *more: planned(TABLE, *tiny_arguments[PAPER.name], *more)


@pytest.fixture(scope="session")
def trained(tiny_run):
    return runs.load_run(PAPER, tiny_run(PAPER.name))
