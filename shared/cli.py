"""The command line that all papers have. Nothing here is slow to import."""

import argparse
import importlib
import math
import os
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from shared._progress import say
from shared.errors import DataWarning, UserError
from shared.recipes import Paper


class Parser(argparse.ArgumentParser):
    """An argument parser whose errors take one line."""

    def __init__(self, module: str, description: str | None) -> None:
        # An abbreviation would stop working when a later flag began the same way.
        super().__init__(f"python -m {module}", description=description, allow_abbrev=False)
        self.module = module

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}; see {self.prog} --help\n")


def train_parser(paper: Paper, description: str | None) -> Parser:
    """The arguments that `shared.runs.plan_run` takes."""
    parser = Parser(f"{paper.name}.train", description)
    add = parser.add_argument
    add(
        "--preset",
        choices=list(paper.presets),
        default="quick",
        help="quick (default): minutes, offline; laptop: the shipped results; paper: for a GPU",
    )
    add("--experiment", choices=list(paper.experiments), help="default: the first")
    add("--out", type=Path, metavar="DIR", help="the run folder (default: a new one in runs/)")
    add("--seed", type=int, default=0, metavar="N", help="of the weights and batches (default 0)")
    add(
        "--set",
        dest="settings",
        action="extend",
        nargs="+",
        default=[],
        metavar="FIELD=VALUE",
        help="change the recipe; --dry-run lists the fields",
    )
    add("--input", type=Path, metavar="FILE", help="your own data, in place of the paper's")
    add("--label", type=Path, metavar="FILE", help="what the network should make of --input")
    add("--dt", type=_seconds, metavar="SECONDS", help="their sample interval, if not the file's")
    add("--from", dest="start_from", metavar="RUN", help="start from a run's weights, or 'shipped'")
    add("--dry-run", action="store_true", help="print the recipe and a measured time estimate")
    return parser


def evaluate_parser(paper: Paper, description: str | None) -> Parser:
    parser = Parser(f"{paper.name}.evaluate", description)
    _add_model(parser, paper)
    parser.add_argument("--out", type=Path, metavar="DIR", help="for the results and figures")
    return parser


def apply_parser(paper: Paper, description: str | None, methods: Sequence[str]) -> Parser:
    """The arguments that `shared.applying.apply_to_file` takes."""
    parser = Parser(f"{paper.name}.apply", description)
    add = parser.add_argument
    add("input", type=Path, metavar="IN", help="a SEG-Y, .su or .npy file")
    add("output", type=Path, metavar="OUT", help="the result, under the input's headers")
    _add_model(parser, paper)
    add("--method", choices=methods, default=methods[0], help=f"default: {methods[0]}")
    add("--removed", type=Path, metavar="FILE", help="also write input minus output")
    add("--plot", type=Path, metavar="PNG", help="also draw input, output and their difference")
    add("--dt", type=_seconds, metavar="SECONDS", help="the sample interval, if not the file's")
    add("--start", type=_seconds, metavar="SECONDS", help="the first sample's time, likewise")
    add("--force", action="store_true", help="replace output files that exist")
    return parser


def _add_model(parser: Parser, paper: Paper) -> None:
    add = parser.add_argument
    add("--model", metavar="RUN", help="a folder that train wrote (default: the shipped weights)")
    add("--experiment", choices=list(paper.experiments), help="which shipped weights")


def _seconds(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds, such as 0.004")


def launch(parser: Parser, tensorflow: bool = True) -> NoReturn:
    """Parse the command line, and only then import the parser's module and call its `main`.

    A script calls this above its own imports, so that `--help` need not wait for TensorFlow.
    """
    arguments = parser.parse_args()
    with plain_errors():
        if tensorflow:
            _import_tensorflow_quietly()
        importlib.import_module(parser.module).main(arguments)
    sys.exit(0)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Show warnings and users' mistakes as one line each; a mistake exits with status 2."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if issubclass(category, DataWarning):
                say(f"warning: {message}")
            else:
                usual(message, category, *where)

        warnings.showwarning = show  # type: ignore[assignment]
        try:
            yield
        except UserError as error:
            _stop(f"error: {error}", 2)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            _stop(f"error: {error}; check the path, its permissions and the free space", 2)
        except KeyboardInterrupt:
            _stop("interrupted; the same command starts again from whatever was saved", 130)


def _stop(message: str, status: int) -> NoReturn:
    say(" ".join(message.splitlines()))
    sys.exit(status)


def _import_tensorflow_quietly() -> None:
    """Its first lines come from C++ before any log level applies, so stderr itself is diverted."""
    os.environ["KERAS_BACKEND"] = "tensorflow"
    if os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3") != "3":
        return
    stderr = os.dup(2)
    with tempfile.TemporaryFile() as chatter:
        os.dup2(chatter.fileno(), 2)
        try:
            importlib.import_module("tensorflow").config.list_physical_devices()
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
