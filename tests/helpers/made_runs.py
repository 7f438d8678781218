"""Runs as `train`'s flags plan them, and their folders before any training."""

from shared.cli import commands
from shared.cli.parsers import train_parser
from shared.runs import opening


def planned(table, *flags):
    return commands.planned(table, train_parser(table).parse_args(list(map(str, flags))))[0]


def begun(run):
    opening.begin(run := opening.claimed(run))
    return run
