"""Set the scores of `train --like` on real surveys side by side. A run's folder names its row."""

import shutil
from pathlib import Path

from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.report import measurements
from shared.runs.results import read_results

_COLUMNS = {
    "multiple_fall_db": ("first multiple's fall (dB)", ".1f"),
    "primaries_changed": ("energy changed above it", ".0%"),
    "kept_below": ("energy kept from there on", ".0%"),
}


def main(runs: list[Path], out: Path) -> None:
    cases = {run.name: read_results(run) for run in runs}
    table = [["shots", "method", *(title for title, _ in _COLUMNS.values())]]
    for name, results in cases.items():
        found = [(results["metrics"][key], style) for key, (_, style) in _COLUMNS.items()]
        network = (format(x["value"], style) for x, style in found)
        linear = (format(x["baselines"]["linear_filter"], style) for x, style in found)
        table += [[name.title(), "network", *network], [name.title(), "linear filter", *linear]]
    measurements.record("real_surveys", out, table, cases)
    for run in runs:
        shutil.copyfile(run / "cleaned.png", out / f"{run.name}.png")


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("runs", nargs="+", type=Path, metavar="RUN")
    parser.add_argument("--out", type=Path, default=Path("runs", "real_surveys"), metavar="DIR")
    launch(parser, lambda arguments: main(arguments.runs, arguments.out))
