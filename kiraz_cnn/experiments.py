"""The one table of this package's experiments: the recipes of each, and the code that serves it."""

import argparse
from pathlib import Path

from kiraz_cnn import predict
from kiraz_cnn.ours import predict as our_predict
from kiraz_cnn.ours.acceptance import failed_checks as failed_checks
from kiraz_cnn.ours.recipe import LIKE
from kiraz_cnn.recipe import PAPER, SIGSBEE
from shared.cli.parsers import add_scheduler_argument
from shared.errors import UserError
from shared.runs.experiments import Experiment, Table, Training


def _on_sub_models() -> Training:
    from kiraz_cnn.cost import cost
    from kiraz_cnn.data import batches
    from kiraz_cnn.evaluate import evaluate
    from kiraz_cnn.own_files import fitted_to_files, load_sources
    from kiraz_cnn.train import compiled_model, train

    return Training(
        train, compiled_model, evaluate, load_sources, fitted_to_files, cost, batches=batches
    )


def _on_flat_beds() -> Training:
    from kiraz_cnn.ours.data import cost, load_sources
    from kiraz_cnn.ours.evaluate import evaluate
    from kiraz_cnn.ours.survey import fitted_to_files
    from kiraz_cnn.ours.train import compiled_model, train

    return Training(train, compiled_model, evaluate, load_sources, fitted_to_files, cost)


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_scheduler_argument(parser, "model the shots")
    job = "model the training data after these marine shots"
    parser.add_argument("--like", type=Path, metavar="FILE", help=job)


def _read_flags(arguments: argparse.Namespace) -> None:
    if arguments.like:
        if arguments.input or arguments.label or arguments.experiment not in (None, "like"):
            raise UserError("--like makes its own labels; leave out --input, --label, --experiment")
        arguments.experiment = "like"


TABLE = Table(
    PAPER,
    {
        "sigsbee": Experiment(SIGSBEE, predict.prepare, _on_sub_models),
        "like": Experiment(LIKE, our_predict.prepare, _on_flat_beds),
    },
    to_apply="sigsbee",
    add_flags=_add_flags,
    read_flags=_read_flags,
)
