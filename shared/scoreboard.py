"""Every published number beside ours, with a verdict."""

import importlib
import statistics
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from shared.recipes import Paper
from shared.tables import duration, mean_and_spread

Results = Mapping[str, Any]

HEADER = (
    "paper",
    "experiment",
    "metric",
    "published",
    "ours",
    "do nothing",
    "best baseline",
    "verdict",
    "run",
)


@cache
def papers() -> dict[str, Paper]:
    """The installed papers, by name: the packages beside this one that ship a `recipe.PAPER`."""
    found = sorted(Path(__file__).parent.parent.glob("*/recipe.py"))
    ours = (path.parent.name for path in found if "PAPER = Paper(" in path.read_text("utf-8"))
    return {name: importlib.import_module(f"{name}.recipe").PAPER for name in ours}


def shipped_results() -> list[Path]:
    """The folder of each reference run's results.json, in the order of the papers' experiments."""
    folders = []
    for paper in papers().values():
        order = [*paper.experiments, *sorted(path.name for path in paper.folder.glob("results/*"))]
        folders += [paper.folder / "results" / name for name in dict.fromkeys(order)]
    return [folder for folder in folders if (folder / "results.json").exists()]


def by_recipe(runs: Sequence[Results]) -> list[list[Results]]:
    """Runs that differ only in their seed go together."""
    groups: dict[str, list[Results]] = {}
    for run in runs:
        same = [run[key] for key in ("paper", "experiment", "preset", "deviations")]
        groups.setdefault(repr([same, list(run["metrics"])]), []).append(run)
    return list(groups.values())


def rows(group: Sequence[Results]) -> list[list[str]]:
    """The lines of one `by_recipe` group: its published metrics and its paper's headline ones."""
    first, lines = group[0], []
    paper = papers().get(first["paper"])
    seconds = statistics.fmean(run["train_seconds"] for run in group)
    how = f"{first['preset']}, {duration(seconds)}" + f", {len(group)} runs" * (len(group) > 1)
    for name, metric in first["metrics"].items():
        if metric["published"] is None and not (paper and name in paper.headline):
            continue
        values = [run["metrics"][name]["value"] for run in group]
        sign = -1 if paper and name in paper.lower_is_better else 1
        best = max(metric["baselines"].items(), key=lambda pair: sign * pair[1], default=None)
        caveat = paper and paper.not_comparable.get((first["experiment"], name))
        if first["preset"] == "quick":
            caveat = "the quick preset is no reproduction"
        lines.append(
            [
                *(first["paper"], first["experiment"], name),
                "-" if metric["published"] is None else f"{metric['published']:g}",
                *(mean_and_spread(values), mean_and_spread([metric["input"]])),
                f"{mean_and_spread([best[1]])} ({best[0]})" if best else "-",
                _verdict(statistics.fmean(values), metric["published"], sign, caveat or None),
                how,
            ]
        )
    return lines


def _verdict(value: float, published: float | None, sign: int, caveat: str | None) -> str:
    if published is None:
        return "none published"
    shortfall = sign * (published - value)
    verdict = "met" if shortfall <= 0 else f"missed by {shortfall:.2g}"
    return f"not comparable: {caveat}" if caveat else verdict
