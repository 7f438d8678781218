"""Whether a run reaches a published number, and what that is worth."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from shared.runs import migrate
from shared.runs.deviations import MADE_UP, Deviation
from shared.runs.papers import Paper
from shared.runs.results import share_done


def best_baseline(paper: Paper, name: str, metric: Mapping[str, Any]) -> tuple[str, float] | None:
    """Return the name and the score of the baseline that does best on one metric, if it has any."""
    rivals = metric["baselines"].items()
    return max(rivals, key=lambda pair: paper.direction(name) * pair[1], default=None)


def verdict(paper: Paper, group: Sequence[Mapping[str, Any]], name: str) -> str:
    """Judge the mean of one metric over the results of runs that differ only in their seed."""
    first = group[0]
    metric, key = first["metrics"][name], (first["experiment"], name)
    if (published := metric["published"]) is None:
        return "none published"
    if first["preset"] == "quick":
        return "not comparable: the quick preset is no reproduction"
    if key in paper.not_comparable:
        return f"not comparable: {paper.not_comparable[key]}"

    sign, deviations = paper.direction(name), migrate.deviations(first, paper)
    shortfall = sign * (published - statistics.fmean(x["metrics"][name]["value"] for x in group))
    made_up = any(x.origin == MADE_UP for x in deviations)
    on_stand_in = made_up or key in paper.stand_in_scores
    if any(x.changes == "method" for x in deviations):
        words = "ours, and no evidence on the paper"
    else:
        words = _outcome(first, deviations, shortfall, on_stand_in)
        if on_stand_in:
            words = f"{words} on stand-in data".strip()
        replaced = [x.value for x in deviations if x.field is None and x.changes == "data"]
        if replaced and not made_up:
            words += f", trained on a stand-in for {' and '.join(replaced)}"

    rivals = {"doing nothing": metric["input"], **metric["baselines"]}
    best = max(rivals, key=lambda rival: sign * rivals[rival])
    if sign * rivals[best] >= sign * published:
        words += f"; {best} reaches it" + " too" * (shortfall <= 0)
    return words


def _outcome(
    results: Mapping[str, Any], deviations: list[Deviation], shortfall: float, on_stand_in: bool
) -> str:
    if share_done(results) < 1:
        return "unfinished: " + (f"{shortfall:.2g} short" if shortfall > 0 else "reached so far")
    if shortfall > 0:
        return f"missed by {shortfall:.2g}"
    if on_stand_in:
        return ""
    tuned = any(x.field and x.changes != "nothing" for x in deviations)
    return "reached with a tuned recipe" if tuned or results["preset"] != "paper" else "reproduced"
