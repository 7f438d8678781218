"""A study's results: its arms' scores, and whether they bear out each claim."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import stats

from shared._files import read_json, write_json
from shared.runs import Run, results
from shared.runs._provenance import all_commits

Scores = dict[str, dict[str, list[float]]]
"""By arm and metric: one value a seed."""

Verdict = Literal["reproduced", "contradicted", "undecided"]


class Comparison(NamedTuple):
    """The claim that `first` minus `second` lies between `low` and `high`."""

    first: str
    second: str
    low: float
    high: float
    metric: str


def write_study(
    name: str,
    planned: Mapping[str, Sequence[Run[Any]]],
    scores: Scores,
    conclusions: Sequence[Mapping[str, str]] = (),
) -> dict[str, Any]:
    """Write results.json above the runs' folders. Its deviations are those of the first arm."""
    runs = [run for arm in planned.values() for run in arm]
    stored = [read_json(run.folder / "recipe.json") for run in runs]
    content = results.describe(runs[0], {}) | {
        "experiment": name,
        "commit": all_commits(*(x["commit"] for x in stored)),
        "hardware": stored[0]["hardware"],
        "train_seconds": sum(results.describe(run, {})["train_seconds"] for run in runs),
        "legs": [],
        "arms": scores,
        "conclusions": list(conclusions),
    }
    write_json(runs[0].folder.parent / "results.json", content)
    return content


def judge(claims: Mapping[str, Sequence[Comparison]], scores: Scores) -> list[dict[str, str]]:
    """A claim is reproduced if all its comparisons are, and contradicted if any is."""
    judged = []
    for claim, comparisons in claims.items():
        verdicts, evidence = set(), []
        for first, second, low, high, metric in comparisons:
            a, b = (scores.get(arm, {}).get(metric) for arm in (first, second))
            if a and b:
                mean, half_width = difference(a, b)
                verdicts.add(verdict(mean, half_width, low, high))
                spread = f"± {half_width:.2f}" if math.isfinite(half_width) else "(one seed)"
                evidence.append(f"{metric} of {first} - {second}: {mean:+.2f} {spread}")
            else:
                verdicts.add("undecided")
        worst = next(
            name for name in ("contradicted", "undecided", "reproduced") if name in verdicts
        )
        judged.append(
            {"claim": claim, "verdict": worst, "evidence": "; ".join(evidence) or "not run"}
        )
    return judged


def difference(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    """The difference of two means, and half the width of its 90 % interval (Welch)."""
    mean = float(np.mean(first) - np.mean(second))
    if min(len(first), len(second)) < 2:
        return mean, math.inf
    if not (np.ptp(first) or np.ptp(second)):
        return mean, 0.0
    interval = stats.ttest_ind(first, second, equal_var=False).confidence_interval(0.9)
    return mean, float(interval.high - mean)


def verdict(mean: float, half_width: float, low: float, high: float) -> Verdict:
    """Whether a `difference` lies wholly between `low` and `high`, wholly outside, or neither."""
    if low < mean - half_width and mean + half_width < high:
        return "reproduced"
    return "contradicted" if mean + half_width < low or mean - half_width > high else "undecided"
