"""Results and recipes as tables, for the terminal and for Markdown."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from shared.report.verdicts import best_baseline, verdict
from shared.runs import Run, recipes
from shared.runs.papers import Paper
from shared.runs.results import share_done

_PLAIN: dict[str, Any] = {
    "box": box.SIMPLE_HEAD,
    "show_edge": False,
    "padding": (0, 0, 0, 1),
    "pad_edge": False,
}


def print_results(paper: Paper, results: Mapping[str, Any]) -> None:
    """Print a results.json: its scores, how they were obtained, and its deviations."""
    console, (scores, *judged) = _console(), result_tables(results)
    print_table(f"{results['paper']}, experiment {results['experiment']}", scores)
    for claim, outcome, evidence in judged[0][1:] if judged else ():
        console.print(f"{claim}: {outcome} ({evidence})", soft_wrap=True)
    console.print(conditions(results), soft_wrap=True)
    if results["preset"] == "quick":
        line = "The quick preset is no reproduction: results.json lists its {} deviations."
        console.print(line.format(len(results["deviations"])), style="bold", soft_wrap=True)
        for found in results["deviation_records"]:
            if found["field"] in ("layers", "loss", "optimizer", "script"):
                console.print(f"  - {found['text']}", soft_wrap=True)
        return
    for name in (name for name, x in results["metrics"].items() if x["published"] is not None):
        console.print(f"{name}: {verdict(paper, [results], name)}", soft_wrap=True)
    _print_deviations(console, results["deviations"])


def published(results: Mapping[str, Any], name: str) -> str:
    """Return the cell of a metric's published number. None stands beside a quick run's score."""
    number = results["metrics"][name]["published"]
    return "-" if number is None or results["preset"] == "quick" else f"{number:g}"


def rival(paper: Paper, name: str, metric: Mapping[str, Any]) -> str:
    """Return the cell of a metric's best baseline."""
    best = best_baseline(paper, name, metric)
    return f"{mean_and_spread([best[1]])} ({best[0]})" if best else "-"


def print_table(title: str, rows: Sequence[Sequence[str]]) -> None:
    """Print rows, of which the first is the header. Numbers are set to the right."""
    console, table = _console(), Table(**_PLAIN)
    console.width = 240  # A long line reads better than names and numbers cut in two.
    for name, *cells in zip(*rows, strict=True):
        numeric = all(cell[:1] in "-0123456789" for cell in cells)
        table.add_column(
            "".join(filter(str.isprintable, name)), justify="right" if numeric else "left"
        )
    for row in rows[1:]:
        table.add_row(*("".join(filter(str.isprintable, cell)) for cell in row))
    console.print("\n" + "".join(filter(str.isprintable, title)), style="bold")
    console.print(table)


def result_tables(results: Mapping[str, Any]) -> list[list[list[str]]]:
    """Tabulate the scores of a results.json, and any conclusions, each under a header row.

    Only a study of the paper's own recipe has conclusions: a smaller one is just an indication.
    """
    columns = ["claim", "verdict", "evidence"]
    judged = [[found[name] for name in columns] for found in results.get("conclusions", [])]
    is_judged = bool(judged) and results["preset"] == "paper" and "arms" in results
    return [_rows(results), *[[columns, *judged]] * is_judged]


def print_plan(
    run: Run[Any],
    seconds: Mapping[str, float],
    memory: float | None = None,
    disk: float | None = None,
) -> None:
    """Print a run's recipe, how long each named stage should take, and the bytes it needs."""
    console = _console()
    names = "field", "value", "origin"
    table = Table(*(Column(name, overflow="fold") for name in names), **_PLAIN)
    for name, origin in run.origins.items():
        table.add_row(name, recipes.as_text(getattr(run.recipe, name)), origin)
    console.print(f"{run.paper.name}, experiment {run.experiment}, preset {run.preset}")
    console.print(table)
    _print_deviations(console, [deviation.text for deviation in run.deviations])
    stages = ", ".join(f"{stage} {duration(time)}" for stage, time in seconds.items())
    room = (f"; {x} {_size(size)}" for x, size in (("memory", memory), ("disk", disk)) if size)
    line = f"Estimated from a trial on this machine: {stages}{''.join(room)}."
    console.print(line, soft_wrap=True)


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)  # File names are not markup.


def _print_deviations(console: Console, deviations: list[str]) -> None:
    console.print("Deviations from the paper:" if deviations else "No deviations from the paper.")
    for deviation in deviations:
        console.print(f"  - {deviation}", soft_wrap=True)


def mean_and_spread(values: Sequence[float]) -> str:
    """The mean and, if the values differ, their standard deviation."""
    decimals = 2 if max(map(abs, values)) > 1 else 4
    decimals *= not all(isinstance(value, int) for value in values)
    spread = f" ± {statistics.stdev(values):z.{decimals}f}" if max(values) > min(values) else ""
    return f"{statistics.fmean(values):z.{decimals}f}{spread}"


def _rows(results: Mapping[str, Any]) -> list[list[str]]:
    if arms := results.get("arms"):
        names = [x for x in next(iter(arms.values())) if all(x in arm for arm in arms.values())]
        cells = ([arm, *(mean_and_spread(arms[arm][name]) for name in names)] for arm in arms)
        return [["arm", *names], *cells]
    metrics, is_toy = results["metrics"], results["preset"] == "quick"
    beside = {
        k: m["baselines"] | ({} if is_toy else m.get("others", {})) for k, m in metrics.items()
    }
    baselines = list(dict.fromkeys(name for row in beside.values() for name in row))
    rows = [["metric", "published", "ours", "do nothing", *baselines]]
    for name, metric in metrics.items():
        ours = metric["value"], metric["input"], *map(beside[name].get, baselines)
        decimals = 2 if any(abs(value or 0) > 1 for value in ours) else 4
        decimals *= not all(isinstance(value, int | None) for value in ours)
        rows.append(
            [
                name,
                published(results, name),
                *("-" if v is None else f"{v:z.{decimals}f}" for v in ours),
            ]
        )
    return [row[:1] + row[2:] for row in rows] if is_toy else rows


def conditions(results: Mapping[str, Any]) -> str:
    """Say how a results.json was obtained."""
    seeds = f"seed {results['seed']}"
    machines = dict.fromkeys(leg["hardware"] for leg in results.get("legs") or [results])
    if arms := results.get("arms"):
        count = max(len(values) for arm in arms.values() for values in arm.values())
        seeds = f"mean and standard deviation of {count} seeds" if count > 1 else "one seed an arm"
    return (
        f"Preset {results['preset']}, {seeds}{unfinished(results)}: "
        f"{duration(results['train_seconds'])} of training on {'; '.join(machines)}."
    )


def unfinished(results: Mapping[str, Any]) -> str:
    """Return a clause that says how far an unfinished run has come, or else nothing."""
    percent = 100 * share_done(results)
    return f", unfinished ({min(percent, 99):.2g} % done)" * (percent < 100)


def _size(count: float) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.0f} MB"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
