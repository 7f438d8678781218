"""A user's runs in one table for each paper: a row for each metric, and a column for each run."""

from collections.abc import Mapping
from typing import Any

from shared.report.tables import duration, mean_and_spread, published, rival, unfinished
from shared.runs.papers import Paper


def table(paper: Paper, runs: Mapping[str, Mapping[str, Any]]) -> list[list[str]]:
    """Tabulate results by their folders' names. A metric's rivals are those of its first run."""
    rows = [["metric", "published", *runs, "do nothing", "best baseline"]]
    for name in dict.fromkeys(name for run in runs.values() for name in run["metrics"]):
        found = [run["metrics"].get(name) for run in runs.values()]
        first = next(run for run in runs.values() if name in run["metrics"])
        values = (mean_and_spread([x["value"]]) if x else "-" for x in found)
        # Runs with the same test data share one score of doing nothing, so several warn of it.
        inputs = " / ".join(dict.fromkeys(mean_and_spread([x["input"]]) for x in found if x))
        best = rival(paper, name, first["metrics"][name])
        rows.append([name, published(first, name), *values, inputs, best])
    for title, describe in {
        "experiment": lambda run: f"{run['experiment']}, {run['preset']}",
        "training": lambda run: duration(run["train_seconds"]) + unfinished(run),
    }.items():
        rows.append([title, "-", *map(describe, runs.values()), "-", "-"])
    return rows
