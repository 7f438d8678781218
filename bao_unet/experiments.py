"""The one table of this package's experiments: the recipes of each, and the code that serves it."""

from functools import partial

from bao_unet.ours.recipe import VARIED
from bao_unet.predict import prepare
from bao_unet.recipe import PAPER
from shared.cli.parsers import add_scheduler_argument
from shared.runs.experiments import Experiment, Table, Training


def _with_adam() -> Training:
    from bao_unet.cost import cost
    from bao_unet.data import batches
    from bao_unet.evaluate import evaluate
    from bao_unet.own_files import fitted_to_files, open_line
    from bao_unet.train import compiled_model, train

    return Training(
        train, compiled_model, evaluate, open_line, fitted_to_files, cost, batches=batches
    )


def _with_muon() -> Training:
    from bao_unet.ours.train import compiled_model, train

    return _with_adam()._replace(train=train, compiled_model=compiled_model)


TABLE = Table(
    PAPER,
    {name: Experiment(presets, prepare, _with_adam) for name, presets in PAPER.experiments.items()}
    | {"varied": Experiment(VARIED, prepare, _with_muon)},
    to_apply="varied",
    add_flags=partial(add_scheduler_argument, work="model the shots"),
)
