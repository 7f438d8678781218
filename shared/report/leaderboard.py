"""The tables of one task of the benchmark, with each lead's interval over surveys."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from shared.report.claims import interval

Results = Mapping[str, Any]
"""A task's `version`, and its rows as `methods`."""

BY_CASE = ", by case"
"""It ends the name of a row that is another's method, tuned on each answer."""

_FEWEST_SURVEYS = 6  # For an interval.
_COLUMNS = {"snr_gained": "after a gain", "snr_low": "low", "snr_middle": "middle"}
_COLUMNS |= {"snr_high": "high"}


def lead(first: Mapping[str, float], second: Mapping[str, float]) -> tuple[float, float]:
    """Return the mean difference of two methods' scores, and half its 90 % interval.

    Cases of one survey are alike, so each survey gives one difference. With too few, it is NaN.
    """
    by_survey = defaultdict(list)
    for case in first.keys() & second.keys():
        by_survey[case.partition("-")[0]].append(first[case] - second[case])
    mean, half = interval([float(np.mean(by_survey[x])) for x in sorted(by_survey)])
    return mean, half if len(by_survey) >= _FEWEST_SURVEYS else np.nan


def best_classical(results: Results) -> str | None:
    """Name the best classical method that was not tuned on the answers."""
    rivals = {k: x["mean_snr"] for k, x in results["methods"].items() if x.get("classical")}
    return max(rivals, key=rivals.__getitem__, default=None)


def table(results: Results) -> list[list[str]]:
    """Rank the methods by their mean S/N."""
    rows, rival = results["methods"], best_classical(results)
    ranked = _ranked(results)
    whole = [name for name in ranked if rows[name]["mean_snr"] is not None]
    lines = [["", "method", "S/N", f"lead over {rival}", "cannot be told from"]]
    lines[0] += ["tuned on each answer", *_COLUMNS.values(), "harm", "seconds", "it saw"]
    for place, name in enumerate(ranked, 1):
        row, ahead, alike = rows[name], "-", []
        if name in whole:
            leads = {x: lead(row["snr"], rows[x]["snr"]) for x in whole if x != name}
            ahead = in_decibels(*leads[rival]) if rival in leads else "-"
            alike = [ranked.index(x) + 1 for x, (mean, half) in leads.items() if abs(mean) <= half]
        means = (_mean(row.get(score, {}), "") for score in _COLUMNS)
        lines.append([str(place), name, _cell(row["mean_snr"]), ahead])
        at_best = rows.get(name + BY_CASE, {}).get("mean_snr")
        lines[-1] += [", ".join(map(str, alike)) or "-", *map(_cell, (at_best, *means))]
        lines[-1] += [_cell(row["harm"], ".1%"), _cell(row["seconds"], ".1f"), row["saw"]]
    used = [i for i in range(len(lines[0])) if any(line[i] != "-" for line in lines[1:])]
    return [[line[i] for i in used] for line in lines]


def by_kind(results: Results, most: int | None = None) -> list[list[str]]:
    """Give the first methods' S/N on each kind of case, or on each case if they have no kinds."""
    rows = results["methods"]
    names = (case.split("-") for row in rows.values() for case in row["snr"])
    tags = sorted({x for parts in names for x in enumerate(parts[1:] or parts)})
    return [
        ["method", *(tag.replace("_", " ") for _, tag in tags)],
        *(
            [name, *(_cell(_mean(rows[name]["snr"], tag)) for _, tag in tags)]
            for name in _ranked(results)[:most]
        ),
    ]


def in_decibels(mean: float, half: float) -> str:
    return f"{mean:+z.1f}" + f" ± {half:.1f}" * bool(np.isfinite(half))


def _ranked(results: Results) -> list[str]:
    rows = results["methods"]
    by_case = {name + BY_CASE for name in rows}
    means = {name: row["mean_snr"] for name, row in rows.items() if name not in by_case}
    return sorted(means, key=lambda name: np.inf if means[name] is None else -means[name])


def _mean(scores: Mapping[str, float], tag: str) -> float | None:
    chosen = [x for case, x in scores.items() if not tag or tag in case.split("-")]
    return float(np.mean(chosen)) if chosen else None


def _cell(value: float | None, form: str = "z.1f") -> str:
    return "-" if value is None else format(value, form)
