import pytest
from made_runs import planned

from jia_groundroll.experiments import TABLE
from jia_groundroll.ours.train import train
from shared import runs

_SYNTHETIC = (
    "--experiment synthetic --set maps=8 dilations=1,2,4 epochs=2 steps_per_epoch=50 samples=200 "
    "learning_rate=0.02 traces=24,40 patch=24,48 training_gathers=12 validation_gathers=2 "
    "test_gathers=4"
)


@pytest.fixture(scope="session")
def tiny():
    """The arguments of a run of our dilated network that takes seconds."""
    return _SYNTHETIC.split()


@pytest.fixture(scope="session")
def trained(tiny, tmp_path_factory):
    train(run := planned(TABLE, *tiny, "--out", tmp_path_factory.mktemp("synthetic")))
    return runs.load_run(TABLE.paper, run.folder)
