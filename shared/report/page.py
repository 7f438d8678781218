"""Set every published number beside ours: in the terminal, in Markdown and in one HTML page."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from shared._files import atomic, read_json, require_own_folder
from shared.errors import UserError
from shared.report import _pages, claims, leaderboard, scoreboard, side_by_side, tables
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
    benches = {str(x): read_json(x / "results.json") for x in runs if _is_a_bench(x)}
    runs = [folder for folder in runs if str(folder) not in benches]
    yours = {
        str(x): _checked(papers, x) for x in {folder.resolve(): folder for folder in runs}.values()
    }
    named = dict.fromkeys(results["paper"] for results in yours.values())
    shipped = [folder for paper in papers.values() for folder in paper.shipped_results()]
    boards, details = [_bench(*each) for each in benches.items()], []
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
            boards.append(
                _pages.Section(title, [[scoreboard.HEADER, *lines]], folded=folders is shipped)
            )
        for folder, results in zip(unique, found, strict=True):
            name = f"{results['paper']}, {results['experiment']}"
            if folders is runs:
                name, figures = f"{name}: {folder}", folder
            else:
                name = f"{results['paper']}, {folder.name}"
                figures = _FIGURES / results["paper"] / folder.name
            parts = tables.result_tables(results), tables.conditions(results), results["deviations"]
            pictures = [*figures.glob("[!.]*.png"), *figures.glob("[!.]*.webp")]
            details.append(_pages.Section(name, *parts, sorted(pictures), folders is shipped))

    front, listed = _front(list(papers.values()))
    if not (runs or benches):
        tables.print_table(front.title, [[x[0], x[1], x[3], x[5]] for x in front.tables[0]])
    for board in boards:
        header, *rows = board.tables[0]
        if (runs or benches) and board.title == "Shipped results":
            rows = [row for row in rows if row[0] in named]
        if rows:
            tables.print_table(board.title, [header, *rows])
    mine, rest = ([x for x in boards + details if x.folded == each] for each in (False, True))
    sections = [front, *mine, _pages.Section("All the claims, and the shipped runs", []), *listed]
    for name, page in ("report.md", _pages.markdown), ("report.html", _pages.html):
        with atomic(out / name) as temporary:
            temporary.write_text(page(sections + rest), encoding="utf-8", errors="replace")
    print(f"\nAll metrics, deviations and figures are in {out / 'report.html'} and report.md")


def _front(papers: Sequence[Paper]) -> tuple[_pages.Section, list[_pages.Section]]:
    """Return the verdicts with a picture for each paper, and each one's table of claims."""
    papers = [paper for paper in papers if paper.claims]
    table, pictures, listed = claims.overview(papers), {}, []
    for paper in papers:
        name, claim = paper.name.partition("_")[0].title(), paper.claims[0].says
        if (path := _FIGURES / paper.name / f"{paper.picture}.webp").exists():
            pictures[f"{name}: {claim}"] = path
        each = claims.table(paper, claims.shipped_cases(paper))
        listed.append(_pages.Section(f"{name}'s claims", [each], folded=True))
    note = "A range is over the fair readings, and ± is the 90 % interval over the test cases."
    return _pages.Section("Does the paper hold?", [table], note, pictures=pictures), listed


def _bench(folder: str, results: leaderboard.Results) -> _pages.Section:
    try:
        title = f"Task {results['task']}, version {results['version']}: {folder}"
        shown = leaderboard.table(results), leaderboard.by_kind(results)
    except (KeyError, TypeError, ValueError, AttributeError):
        raise UserError(f"{Path(folder, 'results.json')} is damaged; run bench again") from None
    return _pages.Section(title, shown, figures=sorted(Path(folder).glob("rows/[!.]*.png")))


def _is_a_bench(folder: Path) -> bool:
    return (folder / "results.json").is_file() and "task" in read_json(folder / "results.json")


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
        scoreboard.rows(paper := _paper(papers, results["paper"]), [results])
    except (KeyError, TypeError, ValueError, AttributeError):
        raise UserError(f"{folder / 'results.json'} is damaged; evaluate that run again") from None
    return scoreboard.as_now_read(paper, results)
