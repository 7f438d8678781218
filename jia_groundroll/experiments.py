"""The one table of this package's experiments: the recipes of each, and the code that serves it."""

from jia_groundroll import predict
from jia_groundroll.ours import methods as dilated
from jia_groundroll.ours.field import methods as whole_shot
from jia_groundroll.ours.recipe import FIELD, SYNTHETIC
from jia_groundroll.recipe import PAPER, REPORTED
from shared.runs.experiments import Experiment, Table, Training


def _reported() -> Training:
    from jia_groundroll.data import batches
    from jia_groundroll.evaluate import evaluate
    from jia_groundroll.own_files import load_sources
    from jia_groundroll.train import compiled_model, train

    return Training(train, compiled_model, evaluate, load_sources, batches=batches)


def _unet() -> Training:
    from jia_groundroll.ours.data import cost
    from jia_groundroll.ours.field.evaluate import evaluate
    from jia_groundroll.ours.field.train import compiled_model, train
    from jia_groundroll.own_files import load_sources

    return Training(train, compiled_model, evaluate, load_sources, cost=cost)


def _dilated() -> Training:
    from jia_groundroll.ours.evaluate import evaluate
    from jia_groundroll.ours.train import compiled_model, train

    return _unet()._replace(train=train, compiled_model=compiled_model, evaluate=evaluate)


TABLE = Table(
    PAPER,
    {
        "reported": Experiment(REPORTED, predict.load_without_constant, _reported),
        "field": Experiment(FIELD, whole_shot.load_method, _unet),
        "synthetic": Experiment(SYNTHETIC, dilated.load_method, _dilated),
    },
    to_apply="field",
)
