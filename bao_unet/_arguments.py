"""The flags that this paper adds to the usual ones."""

from bao_unet.recipe import PAPER
from shared import cli


def train_parser(description: str | None) -> cli.Parser:
    parser = cli.train_parser(PAPER, description, models_shots=True)
    cli.add_gather_arguments(parser, "fldr")
    return parser


def apply_parser(description: str | None) -> cli.Parser:
    return cli.apply_parser(PAPER, description, ("network", "predictive"))
