"""For maintainers: make a run the reference, and bring the docs' tables up to date.

A page marks a generated part with `<!-- KIND PAPER/EXPERIMENT -->` and `<!-- end -->`, where KIND
is `results` or `deviations`.
"""

import re
import shutil
from pathlib import Path

from shared.cli import Parser, plain_errors
from shared.errors import UserError
from shared.results import read_results
from shared.tables import markdown_results

ROOT = Path(__file__).parent.parent
_GENERATED = re.compile(r"(<!-- (results|deviations) (\w+)/(\w+) -->\n).*?(<!-- end -->)", re.S)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def refreshed(page: str) -> str:
    """The text of a page, with its generated parts made anew from the shipped results."""

    def generate(match: re.Match[str]) -> str:
        opening, kind, paper, experiment, closing = match.groups()
        results = read_results(ROOT / paper / "results" / experiment)
        listed = "\n".join(f"- {deviation}" for deviation in results["deviations"])
        return f"{opening}{markdown_results(results) if kind == 'results' else listed}\n{closing}"

    return _GENERATED.sub(generate, page)


def publish(run: Path) -> None:
    """Copy a run's weights, results and figures to where the project ships them."""
    results = read_results(run)
    if results["preset"] == "quick" or "-dirty" in results["commit"]:
        raise UserError(f"{run} is a quick run or began with uncommitted changes; train again")
    paper, experiment = results["paper"], results["experiment"]
    for file in run.glob("[!.]*"):
        if file.name == "checkpoint.npz" or file.is_dir():  # A study ships none of its runs.
            continue
        if file.suffix == ".png":
            folder = ROOT / "docs" / "figures" / paper / experiment
        else:
            kind = "results" if file.name == "results.json" else "pretrained"
            folder = ROOT / paper / kind / experiment
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, folder / file.name)


def _main() -> None:
    parser = Parser("shared._publish", __doc__)
    parser.add_argument("runs", nargs="*", type=Path, metavar="RUN")
    for run in parser.parse_args().runs:
        publish(run)
    for page in pages():
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    with plain_errors():
        _main()
