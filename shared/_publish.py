"""For maintainers: make a run the reference, and bring the docs' tables up to date.

A page marks a generated part with `<!-- KIND PAPER/EXPERIMENT -->` and `<!-- end -->`, where KIND
is `results`, `deviations` or `recipe`; or with `<!-- scoreboard -->` or `<!-- benchmark NAME -->`.
"""

import re
import shutil
from pathlib import Path

from shared import recipes, scoreboard
from shared._pages import markdown_table
from shared.cli import Parser, plain_errors
from shared.errors import UserError
from shared.results import read_results
from shared.tables import conditions, result_tables

ROOT = Path(__file__).parent.parent
_GENERATED = re.compile(r"(<!-- (?!end)(\w+) ?([\w/]*) -->\n).*?(<!-- end -->)", re.S)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def refreshed(page: str) -> str:
    """The text of a page, with its generated parts made anew from the shipped results."""
    return _GENERATED.sub(lambda m: f"{m[1]}{_generate(m[2], m[3])}\n{m[4]}", page)


def _generate(kind: str, name: str) -> str:
    if kind == "scoreboard":
        groups = scoreboard.by_recipe([read_results(x) for x in scoreboard.shipped_results()])
        return markdown_table([scoreboard.HEADER, *(x for g in groups for x in scoreboard.rows(g))])
    if kind == "benchmark":
        found = read_results(ROOT / "benchmarks" / "results" / name)
        how = f"`python -m benchmarks.{name}` on {found['hardware']}."
        return f"{markdown_table(found['table'])}\n\n{how}"
    paper, experiment = name.split("/")
    if kind == "recipe":
        full, laptop = (
            scoreboard.papers()[paper].recipe(x, experiment) for x in ("paper", "laptop")
        )
        rows = [["field", "paper", "laptop", "origin of the paper preset's value"]]
        for field, origin in recipes.origins(full).items():
            first, second = (recipes.as_text(getattr(x, field)) for x in (full, laptop))
            rows.append([field, first, "" if first == second else second, origin.replace("`", "")])
        return markdown_table(rows)
    results = read_results(ROOT / paper / "results" / experiment)
    if kind == "deviations":
        return "\n".join(f"- {deviation}" for deviation in results["deviations"])
    return "\n\n".join([*map(markdown_table, result_tables(results)), conditions(results)])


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
