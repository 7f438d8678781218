"""Tabulate a finished run with `--set`, whose results must not take the place of its preset's."""

import shutil
from pathlib import Path

from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.errors import UserError
from shared.report import measurements
from shared.report.tables import result_tables
from shared.runs.results import read_results, share_done
from tools import wording


def main(name: str, run: Path, out: Path) -> None:
    results = read_results(run)
    if share_done(results) < 1 or "-dirty" in results["commit"]:
        raise UserError(f"{run} is unfinished or ran with uncommitted changes; train again")
    place = f"{results['paper']}/{results['experiment']}"
    header, *rows = wording.scores(result_tables(results)[0], place)
    table = [[row[0] for row in rows], [row[header.index("ours")] for row in rows]]
    measurements.record(name, out, table, results)
    for figure in run.glob("[!.]*.png"):
        shutil.copyfile(figure, out / figure.name)


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("name", help="as in a page's <!-- measured NAME -->")
    parser.add_argument("run", type=Path, metavar="RUN")
    parser.add_argument("--out", type=Path, default=Path("runs", "variant"), metavar="DIR")
    launch(parser, lambda arguments: main(arguments.name, arguments.run, arguments.out))
