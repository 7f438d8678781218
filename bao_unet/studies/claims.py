"""The tests of the claims that `recipe.CLAIMS` lists."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bao_unet import data, own_files
from bao_unet.methods import load_method
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import PaperRecipe
from bao_unet.scores import trace_scores
from bao_unet.studies import real_section
from shared import metrics
from shared.runs import Run
from shared.runs.claims import Cases

_BLOCKS = 8  # Of neighbouring traces, which are the cases of a section or of a single shot.


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], _: Path) -> Cases:
    """Score the held-out shots of the run's own survey, and the public real traces."""
    cases: Cases = defaultdict(lambda: defaultdict(list))
    line = own_files.open_line(run) if run.files else data.open_line(run)
    methods = {name: load_method(run, name) for name in ("network", "predictive", "mute")}
    methods |= {"untrained": load_method(untrained, "network"), "input": lambda x: x}
    for group in line.test_groups():
        found = {name: method(group.inputs) for name, method in methods.items()}
        shots = [np.flatnonzero(group.shots == x) for x in np.unique(group.shots)]
        _add(cases, "survey" if run.files else "modelled", group, found, shots)
    if run.files:
        return cases

    selection = line.selection
    real = {"section": data.smaart(), "shot": data.smaart_shot(), "other": data.pluto()}
    for kind, traces in real.items():
        taught = selection.training if kind == "section" else []
        clean = real_section.applied if kind == "other" else real_section.by_network
        found = real_section.by_each_method(run, traces, taught, clean)
        found["untrained"] = clean(untrained, traces.inputs)
        new = ~np.isin(traces.shots, taught + selection.validation if taught else [])
        _add(cases, kind, traces, found, np.array_split(np.flatnonzero(new), _BLOCKS))
    return cases


def _add(
    cases: Cases,
    kind: str,
    traces: Traces,
    estimates: Mapping[str, np.ndarray],
    parts: list[np.ndarray],
) -> None:
    """The paper's "average correlation" may be a mean over traces, or that of all samples."""
    labels = traces.labels
    for name, found in estimates.items():
        wholes = [_whole(labels[rows], found[rows]) for rows in parts]
        if kind not in (
            "survey",
            "modelled",
        ):  # Blocks of one gather have one value, and a jackknife its spread.
            every = np.concatenate(parts)
            others = (np.setdiff1d(every, rows) for rows in parts)
            without = np.array([_whole(labels[rows], found[rows]) for rows in others])
            spread = (len(parts) - 1) * (without.mean() - without)
            wholes = (_whole(labels[every], found[every]) + spread).tolist()
        cases[f"{kind}, as a whole"][name] += wholes
        cases[f"{kind}, by trace"][name] += [trace_scores(labels[x], found[x])["cc"] for x in parts]


def _whole(labels: np.ndarray, estimate: np.ndarray) -> float:
    return metrics.correlation(labels.reshape(1, -1), estimate.reshape(1, -1))
