"""The command line of a measurement whose only flag is `--out`."""

from collections.abc import Callable
from pathlib import Path

from shared.cli import Parser, plain_errors


def run_measurement(name: str, description: str | None, main: Callable[[Path], None]) -> None:
    parser = Parser(f"tools.{name}", description)
    parser.add_argument("--out", type=Path, default=Path("runs", name), metavar="DIR")
    with plain_errors():
        main(parser.parse_args().out)
