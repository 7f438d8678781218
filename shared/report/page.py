"""Set every published number beside ours: in the terminal, in Markdown and in one HTML page."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from shared._files import atomic, require_own_folder
from shared.errors import UserError
from shared.report import _pages, scoreboard, side_by_side, tables
from shared.runs.papers import Paper
from shared.runs.recipes import BaseRecipe, Presets
from shared.runs.results import read_results

_FIGURES = Path(__file__).parents[2] / "docs" / "figures"  # Only a checkout has these.


def write_report(
    papers: Mapping[str, Paper], runs: Sequence[Path], out: Path, force: bool = False
) -> None:
    """Print `runs` side by side and then the scoreboard, and write both pages to `out`.

    Beside runs of your own, the terminal shows only the shipped results of their papers.
    """
    require_own_folder(out, partial(_is_a_report, out), "a report", force)
    yours = {
        str(x): _checked(papers, x) for x in {folder.resolve(): folder for folder in runs}.values()
    }
    named = dict.fromkeys(results["paper"] for results in yours.values())
    shipped = [folder for paper in papers.values() for folder in paper.shipped_results()]
    boards, details = [], []
    for paper in named:
        if alike := {k: x for k, x in yours.items() if x["paper"] == paper and x["metrics"]}:
            table = side_by_side.table(_paper(papers, paper), alike)
            boards.append(_pages.Section(f"Side by side: {paper}", [table]))
    for title, folders in ("Your runs", runs), ("Shipped results", shipped):
        unique = {folder.resolve(): folder for folder in folders}.values()
        found = [_checked(papers, folder) for folder in unique]
        groups = scoreboard.by_recipe(found)
        lines = [row for x in groups for row in scoreboard.rows(_paper(papers, x[0]["paper"]), x)]
        if lines:
            boards.append(_pages.Section(title, [[scoreboard.HEADER, *lines]]))
        for folder, results in zip(unique, found, strict=True):
            name = f"{results['paper']}, {results['experiment']}"
            if folders is runs:
                name, figures = f"{name}: {folder}", folder
            else:
                name = f"{results['paper']}, {folder.name}"
                figures = _FIGURES / results["paper"] / folder.name
            parts = tables.result_tables(results), tables.conditions(results), results["deviations"]
            pictures = [*figures.glob("[!.]*.png"), *figures.glob("[!.]*.webp")]
            details.append(_pages.Section(name, *parts, sorted(pictures)))

    for board in boards:
        header, *rows = board.tables[0]
        if runs and board.title == "Shipped results":
            rows = [row for row in rows if row[0] in named]
        if rows:
            tables.print_table(board.title, [header, *rows])
    for name, page in ("report.md", _pages.markdown), ("report.html", _pages.html):
        with atomic(out / name) as temporary:
            temporary.write_text(page(boards + details), encoding="utf-8", errors="replace")
    print(f"\nAll metrics, deviations and figures are in {out / 'report.html'} and report.md")


def _is_a_report(folder: Path) -> bool:
    starts = (x.read_bytes()[:120] for x in map(folder.joinpath, ("report.md", "report.html")))
    return all(b"seisrepro results" in start for start in starts)


def _paper(papers: Mapping[str, Paper], name: str) -> Paper:
    """A run may be of a paper that is not installed, of which nothing is known."""
    return papers.get(name) or Paper(
        Path(), {name: Presets(BaseRecipe(), BaseRecipe(), BaseRecipe())}
    )


def _checked(papers: Mapping[str, Paper], folder: Path) -> scoreboard.Results:
    results = read_results(folder)
    try:
        texts = results["paper"], results["experiment"], *results["deviations"]
        cells = (cell for table in tables.result_tables(results) for row in table for cell in row)
        "".join([*texts, *cells, tables.conditions(results)])
        scoreboard.rows(_paper(papers, results["paper"]), [results])
    except (KeyError, TypeError, ValueError, AttributeError):
        raise UserError(f"{folder / 'results.json'} is damaged; evaluate that run again") from None
    return results
