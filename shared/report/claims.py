"""The verdict on each claim of a paper, computed from its test cases and their controls."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from shared.report.studies import verdict
from shared.report.words import in_words
from shared.runs.claims import Cases, Claim
from shared.runs.papers import Paper
from shared.runs.results import read_results

_CONTROLS = {"input": "doing nothing", "untrained": "the untrained network"}
_UNREAD = "we have not read the paper"
_KINDS = "borne out", "contradicted", "open", "no evidence", "no verdict", "not run", "not testable"


class Judged(NamedTuple):
    """A verdict, which is one of `_KINDS`, and the cells of its table."""

    kind: str
    why: str = ""
    network: str = "-"
    controls: Sequence[str] = ("-", "-")
    rival: str = "-"

    @property
    def words(self) -> str:
        return f"{self.kind}: {self.why}" if self.why else self.kind


def interval(values: Sequence[float] | np.ndarray) -> tuple[float, float]:
    """Return the mean, and half the width of its 90 % interval, which is 0 for a lone value."""
    spread = stats.sem(values) * stats.t.ppf(0.95, len(values) - 1) if len(values) > 1 else 0
    return float(np.mean(values)), float(spread)


def judge(claim: Claim, cases: Cases, is_read: bool = True) -> Judged:
    """A claim is borne out if every reading's interval meets the bar, and no control does so."""
    if not claim.readings or not cases.keys() >= set(claim.readings):
        if claim.missing:
            return Judged("not testable", f"we lack {claim.missing}")
        return Judged("not run", claim.cost)
    readings = [cases[name] for name in claim.readings]
    scored = [name for name in readings[0] if all(name in reading for reading in readings)]
    found = {
        name: [interval(np.subtract(x[name], x.get(claim.against or "", 0))) for x in readings]
        for name in scored
    }

    def beyond(name: str) -> float:
        """How far a method's worst reading lies inside the bar."""
        return min(min(mean - claim.low, claim.high - mean) for mean, _ in found[name])

    def cell(name: str) -> str:
        return _cell([interval(x[name]) for x in readings]) if name in found else "-"

    rivals = [x for x in scored if x not in ("network", claim.against, *_CONTROLS)]
    best = max(rivals, key=beyond, default=None)
    outcomes = Counter(verdict(*x, claim.low, claim.high) for x in found["network"])
    if met := [words for name, words in _CONTROLS.items() if name in found and beyond(name) > 0]:
        kind, why = "no evidence", f"{met[-1]} meets the bar"
    elif not is_read:
        kind, why = "no verdict", _UNREAD
    elif len(outcomes) > 1:
        kind, why = "open", f"{outcomes['reproduced']} of {len(readings)} readings meet the bar"
    else:
        kind, why = in_words(*outcomes), ""
    if best and beyond(best) > 0 and not met:
        why = "; ".join(filter(None, [why, f"{in_words(best)} meets it"]))
    rival = f"{in_words(best)}, {cell(best)}" if best else "-"
    return Judged(kind, why, cell("network"), list(map(cell, _CONTROLS)), rival)


def table(paper: Paper, cases: Cases) -> list[list[str]]:
    """Tabulate all the claims of a paper, under a header row."""
    rows = [["section", "claim", "test and bar", "ours", "do nothing", "untrained"]]
    rows[0] += ["best rival", "verdict"]
    for claim in paper.claims:
        found = judge(claim, cases, paper.is_read)
        test = f"{claim.test}: {bar(claim, cases)}" if claim.test else "-"
        cells = found.network, *found.controls, found.rival
        rows.append([claim.section, claim.says, test, *cells, _of_whom(claim, found)])
    return rows


def overview(papers: Iterable[Paper]) -> list[list[str]]:
    """Tabulate each paper's main claim as it is published, and count the verdicts on all."""
    rows = [["paper", "its main claim", "test and bar", "its own recipe gave", "best rival"]]
    rows[0] += ["verdict", "all its claims"]
    for paper in papers:
        name, cases = paper.name.partition("_")[0].title(), shipped_cases(paper)
        count = Counter(judge(x, cases, paper.is_read).kind for x in paper.claims if not x.ours)
        counted = ", ".join(f"{count[kind]} {kind}" for kind in _KINDS if count[kind])
        for claim in paper.claims:
            found, test = judge(claim, cases, paper.is_read), f"{claim.test}: {bar(claim, cases)}"
            words = _of_whom(claim, found) if paper.is_read else f"no verdict: {_UNREAD}"
            cells = test, found.network, found.rival, words, "-" if claim.ours else counted
            rows.append([name, claim.says, *cells])
            if not claim.ours:
                break
    return rows


def shipped_cases(paper: Paper) -> Cases:
    is_run = (paper.claims_folder / "results.json").exists()
    return read_results(paper.claims_folder)["cases"] if is_run else {}


def bar(claim: Claim, cases: Mapping[str, Any]) -> str:
    """Put a claim's bar in words."""
    if claim.against:
        theirs = [interval(cases[x][claim.against]) for x in claim.readings if x in cases]
        side, margin = ("above", claim.low) if claim.high == math.inf else ("below", -claim.high)
        gap = f"{margin:g} {side}" if margin > 0 else f"within {-margin:g} of" if margin else side
        words = f"{gap} {in_words(claim.against)}"
        return words + (f" ({_cell(theirs)})" if theirs else "")
    if math.isfinite(claim.low) and math.isfinite(claim.high):
        return f"{claim.low:g} to {claim.high:g}"
    return f"{claim.low:g} or more" if claim.high == math.inf else f"{claim.high:g} or less"


def _of_whom(claim: Claim, found: Judged) -> str:
    """A test of ours is met or missed, since it can neither bear out nor contradict the paper."""
    kinds = {"borne out": "met", "contradicted": "missed"} if claim.ours else {}
    return found._replace(kind=kinds.get(found.kind, found.kind)).words


def _cell(intervals: Sequence[tuple[float, float]]) -> str:
    """One reading with its interval, or the range of several with the widest of theirs."""
    means, spread = [mean for mean, _ in intervals], max(half for _, half in intervals)
    digits = 1 if max(map(abs, means)) > 1.5 else 3
    ends = dict.fromkeys(f"{x:z.{digits}f}" for x in (min(means), max(means)))
    return " to ".join(ends) + f" ± {spread:.{digits}f}" * (round(spread, digits) > 0)
