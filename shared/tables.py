"""Results and recipes as tables, for the terminal and for Markdown."""

import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from shared import recipes
from shared.runs import Run

_PLAIN: dict[str, Any] = {
    "box": box.SIMPLE_HEAD,
    "show_edge": False,
    "padding": (0, 0, 0, 1),
    "pad_edge": False,
}


def print_results(results: Mapping[str, Any]) -> None:
    """Print a results.json: its scores, how they were obtained, and its deviations."""
    console = _console()
    console.width = 200  # A long line reads better than names and numbers cut in two.
    header, *rows = _rows(results)
    table = Table(header[0], *(Column(name, justify="right") for name in header[1:]), **_PLAIN)
    for row in rows:
        table.add_row(*row)
    console.print(f"\n{results['paper']}, experiment {results['experiment']}", style="bold")
    console.print(table)
    console.print(_conditions(results), soft_wrap=True)
    _print_deviations(console, results["deviations"])
    if results["preset"] == "quick":
        console.print("The quick preset shows the pipeline. It is no reproduction.", style="bold")


def markdown_results(results: Mapping[str, Any]) -> str:
    """The scores of a results.json as a Markdown table, with how they were obtained."""
    header, *rows = _rows(results)
    lines = [header, ["---"] + ["---:"] * (len(header) - 1)]
    lines += [[f"`{name}`", *cells] for name, *cells in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) + f"\n\n{_conditions(results)}"


def print_plan(run: Run[Any], seconds: Mapping[str, float]) -> None:
    """Print a run's recipe, and how long each named stage is expected to take."""
    console = _console()
    names = "field", "value", "origin of the paper preset's value"
    table = Table(*(Column(name, overflow="fold") for name in names), **_PLAIN)
    for name, origin in recipes.origins(run.recipe).items():
        table.add_row(name, recipes.as_text(getattr(run.recipe, name)), origin)
    console.print(f"{run.paper.name}, experiment {run.experiment}, preset {run.preset}")
    console.print(table)
    _print_deviations(console, run.deviations)
    stages = ", ".join(f"{stage} {_duration(time)}" for stage, time in seconds.items())
    console.print(f"Estimated from a trial on this machine: {stages}.", soft_wrap=True)


def print_next_steps(run: Run[Any]) -> None:
    """Say where a finished run's figures are and, after a quick one, how to reproduce the paper."""
    figures = ", ".join(sorted(path.name for path in run.folder.glob("[!.]*.png")))
    print(f"\nWeights, results and figures are in {run.folder}: {figures}")
    if run.preset == "quick" and not run.files:
        python = Path(sys.executable)
        python = python.relative_to(Path.cwd()) if python.is_relative_to(Path.cwd()) else python
        command = f"-m {run.paper.name}.train --preset laptop --experiment {run.experiment}"
        print(f"To reproduce the paper: {shlex.quote(str(python))} {command}")


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)  # File names are not markup.


def _print_deviations(console: Console, deviations: list[str]) -> None:
    console.print("Deviations from the paper:" if deviations else "No deviations from the paper.")
    for deviation in deviations:
        console.print(f"  - {deviation}", soft_wrap=True)


def _rows(results: Mapping[str, Any]) -> list[list[str]]:
    metrics = results["metrics"]
    baselines = list(dict.fromkeys(name for m in metrics.values() for name in m["baselines"]))
    rows = [["metric", "published", "ours", "do nothing", *baselines]]
    for name, metric in metrics.items():
        ours = metric["value"], metric["input"], *map(metric["baselines"].get, baselines)
        published = "-" if metric["published"] is None else f"{metric['published']:g}"
        decimals = 2 if any(abs(value or 0) > 1 for value in ours) else 4
        rows.append([name, published, *("-" if v is None else f"{v:.{decimals}f}" for v in ours)])
    return rows


def _conditions(results: Mapping[str, Any]) -> str:
    return (
        f"Preset {results['preset']}, seed {results['seed']}: "
        f"{_duration(results['train_seconds'])} of training on {results['hardware']}."
    )


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
