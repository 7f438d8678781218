import pytest

from jia_groundroll.recipe import PAPER
from shared import runs


@pytest.fixture(scope="session")
def tiny(tiny_arguments):
    return tiny_arguments[PAPER.name]


@pytest.fixture(scope="session")
def trained(tiny_run):
    return runs.load_run(PAPER, tiny_run(PAPER.name))
