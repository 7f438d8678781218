"""Print the shipped results, or those of the given run folders, beside the published numbers."""

from pathlib import Path

from shared.cli import Parser, plain_errors
from shared.results import read_results
from shared.tables import print_results


def shipped_results() -> list[Path]:
    """The folder of each reference run's results.json."""
    packages = Path(__file__).parent.parent
    found = packages.glob("*/results/*/results.json")
    return sorted(path.parent for path in found if (path.parents[2] / "recipe.py").exists())


def _main() -> None:
    parser = Parser("shared.report", __doc__)
    parser.add_argument("runs", nargs="*", type=Path, metavar="RUN", help="a folder from train")
    for folder in parser.parse_args().runs or shipped_results():
        print_results(read_results(folder))


if __name__ == "__main__":
    with plain_errors():
        _main()
