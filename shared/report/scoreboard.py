"""Every published number beside ours, with a verdict."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from shared.report.tables import duration, mean_and_spread, published, rival, unfinished
from shared.report.verdicts import verdict
from shared.runs.papers import Paper
from shared.runs.results import share_done

Results = Mapping[str, Any]

HEADER = (
    *("paper", "experiment", "metric", "published", "ours", "do nothing", "best baseline"),
    *("verdict", "run"),
)


def by_recipe(runs: Sequence[Results]) -> list[list[Results]]:
    """Group the runs that differ only in their seed. Any deviation, such as a loss, parts them."""
    groups: dict[str, list[Results]] = {}
    for run in runs:
        same = [run[key] for key in ("paper", "experiment", "preset")] + sorted(run["deviations"])
        groups.setdefault(repr([same, share_done(run)]), []).append(run)
    return list(groups.values())


def as_now_read(paper: Paper, results: Results) -> Results:
    """Drop a published number that a stored run holds, but that the paper does not give."""
    given = {name for numbers in paper.published.values() for name in numbers}
    metrics = {
        name: metric | {"published": None} if given and name not in given else metric
        for name, metric in results["metrics"].items()
    }
    return {**results, "metrics": metrics}


def rows(paper: Paper, group: Sequence[Results]) -> list[list[str]]:
    """Return a line for each published or headline metric of one `by_recipe` group."""
    group = [as_now_read(paper, results) for results in group]
    first, lines = group[0], []
    seconds = statistics.fmean(run["train_seconds"] for run in group)
    how = f"{first['preset']}, {duration(seconds)}" + f", {len(group)} runs" * (len(group) > 1)
    how += unfinished(first)
    for name, metric in first["metrics"].items():
        if metric["published"] is None and name not in paper.headline:
            continue
        scored = [run for run in group if name in run["metrics"]]
        values = [run["metrics"][name]["value"] for run in scored]
        lines.append(
            [
                *(first["paper"], first["experiment"], name),
                published(first, name),
                *(mean_and_spread(values), mean_and_spread([metric["input"]])),
                rival(paper, name, metric),
                verdict(paper, scored, name),
                how,
            ]
        )
    return lines
