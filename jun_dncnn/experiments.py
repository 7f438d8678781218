"""The one table of this package's experiments: the recipes of each, and the code that serves it."""

from functools import partial

from jun_dncnn import flags, predict
from jun_dncnn.ours import predict as our_predict
from jun_dncnn.ours.recipe import FIELD
from jun_dncnn.recipe import D1, D2, PAPER
from shared.runs.experiments import Experiment, Table, Training


def _dncnn() -> Training:
    from jun_dncnn.data import batches
    from jun_dncnn.evaluate import evaluate
    from jun_dncnn.own_files import fitted_to_files, load_sources
    from jun_dncnn.train import compiled_model, train

    return Training(train, compiled_model, evaluate, load_sources, fitted_to_files, batches=batches)


def _blind() -> Training:
    from jun_dncnn.ours.data import with_noise
    from jun_dncnn.ours.evaluate import evaluate
    from jun_dncnn.ours.train import compiled_model, train
    from jun_dncnn.own_files import fitted_to_files, load_sources

    own_sources = partial(load_sources, with_noise=with_noise)
    return Training(train, compiled_model, evaluate, own_sources, fitted_to_files)


TABLE = Table(
    PAPER,
    {
        "d2": Experiment(D2, predict.prepare, _dncnn),
        "d1": Experiment(D1, predict.prepare, _dncnn),
        "field": Experiment(FIELD, our_predict.prepare, _blind),
    },
    to_apply="field",
    add_flags=flags.add_flags,
    read_flags=flags.read_flags,
)
