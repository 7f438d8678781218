"""The flags with which `train` takes its noise from a file."""

import argparse
from pathlib import Path

from shared.errors import UserError
from shared.runs.recipes import as_text


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    job = "take the noise from your own section, or from the authors' .norm files"
    add("--noise-from", type=Path, nargs="+", metavar="FILE", help=job)
    job = "the seconds of --noise-from that hold no reflections"
    add("--noise-window", type=float, nargs=2, metavar=("FROM", "TO"), help=job)


def read_flags(arguments: argparse.Namespace) -> None:
    """Leave one file of the user's in `noise_from`, and put the rest among the settings."""
    paths, window = arguments.noise_from or [], arguments.noise_window
    if paths and not window and all(path.suffix == ".norm" for path in paths):
        # These are the paper's own noise, so the run stays one of its experiments.
        arguments.settings.append(f"noise_files={as_text(list(map(str, paths)))}")
        paths = []
    if len(paths) > 1:
        raise UserError("--noise-from takes one section of yours, or the authors' .norm files")
    if bool(paths) != bool(window) and not arguments.resume:
        raise UserError("--noise-from and --noise-window go together; give both")
    if paths and arguments.input:
        raise UserError("--input holds its own noise; leave out either it or --noise-from")
    arguments.noise_from = paths[0] if paths else None
    arguments.settings += [f"noise_window={as_text(window)}"] if window else []
