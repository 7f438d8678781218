"""The tests of the claims that `recipe.CLAIMS` lists."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bao_unet import data, own_files
from bao_unet.methods import load_method
from bao_unet.physics.selection import select_shots
from bao_unet.physics.surveys import Traces
from bao_unet.recipe import PaperRecipe
from bao_unet.scores import trace_scores
from bao_unet.studies import real_section
from shared import metrics
from shared.classical.time_gain import interpolated_gain
from shared.errors import UserError
from shared.runs import Run, results
from shared.runs.claims import Cases

_BLOCKS = 8  # Of neighbouring traces, which are the cases of a section or of a single shot.


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], _: Path) -> Cases:
    """Score the held-out shots of the run's own survey, and the public real traces."""
    cases: Cases = defaultdict(lambda: defaultdict(list))
    if run.files:
        methods = {name: load_method(run, name) for name in ("network", "predictive", "mute")}
        methods |= {"untrained": load_method(untrained, "network"), "input": lambda x: x}
        for group in own_files.open_line(run).test_groups():
            found = {name: method(group.inputs) for name, method in methods.items()}
            _add(cases, "survey", group, found, [group.shots == x for x in np.unique(group.shots)])
        return cases

    # Each shot takes minutes to model, so this reading is the run's own score, with no interval.
    scored = run.folder if (run.folder / "results.json").exists() else _published(run)
    stored = results.read_results(scored)["metrics"]["cc"]
    by_method = {"network": stored["value"], "input": stored["input"], **stored["baselines"]}
    cases["modelled"] = {name: [value] for name, value in by_method.items()}

    selection = select_shots(run.recipe.shots, run.recipe)
    section, shot, other = data.smaart(), data.smaart_shot(), data.pluto()
    seen = {"section": selection.training + selection.validation}
    for kind, traces in ("section", section), ("shot", shot), ("other", other):
        clean = real_section.applied if kind == "other" else real_section.by_network
        found = {"network": clean(run, traces.inputs), "untrained": clean(untrained, traces.inputs)}
        found |= {x: real_section.applied(run, traces.inputs, x) for x in ("predictive", "mute")}
        if kind == "section":
            taught = section.of_shots(selection.training)
            found["time_gain"] = interpolated_gain(
                section.inputs, section.shots, taught.pairs, taught.shots
            )
        blocks = np.array_split(np.flatnonzero(~np.isin(traces.shots, seen.get(kind, []))), _BLOCKS)
        _add(cases, kind, traces, found | {"input": traces.inputs}, blocks)
    return cases


def _published(run: Run[PaperRecipe]) -> Path:
    """Find the scores of a run that was opened from the project's pack, which holds none."""
    folder = run.paper.folder / "results" / f"{run.experiment}-paper"
    if results.read_results(folder)["commit"] != results.describe(run, {})["commit"]:
        raise UserError("this run has no scores yet; end it with its train command")
    return folder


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
        if kind != "survey":  # Blocks of one gather have one value, and a jackknife its spread.
            every = np.concatenate(parts)
            others = (np.setdiff1d(every, rows) for rows in parts)
            without = np.array([_whole(labels[rows], found[rows]) for rows in others])
            spread = (len(parts) - 1) * (without.mean() - without)
            wholes = (_whole(labels[every], found[every]) + spread).tolist()
        cases[f"{kind}, as a whole"][name] += wholes
        cases[f"{kind}, by trace"][name] += [trace_scores(labels[x], found[x])["cc"] for x in parts]


def _whole(labels: np.ndarray, estimate: np.ndarray) -> float:
    return metrics.correlation(labels.reshape(1, -1), estimate.reshape(1, -1))
