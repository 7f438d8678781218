"""The one table of this package's experiments: the recipes of each, and the code that serves it."""

from durall_unet.methods import load_method
from durall_unet.ours import predict as our_predict
from durall_unet.ours.recipe import FIELD
from durall_unet.recipe import PAPER
from shared.runs.experiments import Experiment, Table, Training


def _unet() -> Training:
    from durall_unet.data import batches, cost
    from durall_unet.evaluate import evaluate
    from durall_unet.own_files import load_sources
    from durall_unet.train import compiled_model, train

    return Training(train, compiled_model, evaluate, load_sources, cost=cost, batches=batches)


def _guided() -> Training:
    from durall_unet.ours.evaluate import evaluate
    from durall_unet.ours.gathers import cost
    from durall_unet.ours.train import compiled_model, train
    from durall_unet.own_files import load_sources

    return Training(train, compiled_model, evaluate, load_sources, cost=cost)


TABLE = Table(
    PAPER,
    {name: Experiment(presets, load_method, _unet) for name, presets in PAPER.experiments.items()}
    | {"field": Experiment(FIELD, our_predict.load_method, _guided)},
    to_apply="field",
)
