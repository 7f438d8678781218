"""Score a paper's `paper` run and its shipped weights on the same validation data.

Their own validation losses do not compare, since the recipes scale, split or model their data
differently. Test data have no part in this, so it may choose which weights to ship.
"""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bao_unet import data as bao_data
from bao_unet import methods as bao
from bao_unet.scores import trace_scores
from jia_groundroll import data as jia_data
from jia_groundroll import methods as jia
from jia_groundroll.physics.bands import split
from jun_dncnn import data as jun_data
from jun_dncnn import methods as jun
from jun_dncnn.scores import normalised_rms
from kiraz_cnn import data as kiraz_data
from kiraz_cnn import methods as kiraz
from kiraz_cnn.physics.earth import training_media
from seisrepro.papers import PACKAGES, papers
from shared import metrics
from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.io.pairs import Pairs
from shared.report import measurements
from shared.runs import Run, load_run

Method = Callable[[np.ndarray], np.ndarray]
_FULL, _LAPTOP, _NOTHING = "the paper's recipe", "the laptop's", "do nothing"


class Trial(NamedTuple):
    """A row of the table. Each rival cleans each input, and its mean score is shown."""

    cases: list[Pairs]
    rivals: Mapping[str, Method]
    score: Callable[[Pairs, np.ndarray], Any]


def scored(trial: Trial) -> dict[str, list[float]]:
    """Return each rival's mean over the cases, of one score or of several."""
    return {
        name: np.mean(
            [np.atleast_1d(trial.score(x, clean(x.inputs))) for x in trial.cases], 0
        ).tolist()
        for name, clean in trial.rivals.items()
    }


def _networks(load_method: Callable[..., Any], full: Run[Any], shipped: Run[Any]) -> dict[str, Any]:
    return {_FULL: load_method(full, "network"), _LAPTOP: load_method(shipped, "network")}


def same_patches(full: Run[Any], shipped: Run[Any]) -> dict[str, Trial]:
    """Jun: the validation patches of each recipe, of which only the paper's rescales the noise."""
    trials = {}
    for name, run in ("at the paper's strength", full), ("as recorded", shipped):
        patches = jun_data.validation_patches(jun_data.load_sources(run), full.recipe)
        rivals = _networks(jun.load_method, full, shipped) | {"f-x": jun.load_method(run, "fx")}
        trials[name] = Trial([patches], rivals, normalised_rms)
    return trials


def same_shots(full: Run[Any], shipped: Run[Any]) -> dict[str, Trial]:
    """Bao: the `paper` run's validation shots, and the real zero-offset traces of those shots."""
    rivals = _networks(bao.load_method, full, shipped)
    rivals |= {_NOTHING: np.asarray, "mute": bao.load_method(full, "mute")}
    modelled = bao_data.load_sources(full, test=False).validation
    sets = {"modelled shots": modelled, "real traces": bao_data.smaart().of_shots(modelled.shots)}
    return {
        name: Trial([traces.pairs], rivals, lambda x, found: trace_scores(x.labels, found)["cc"])
        for name, traces in sets.items()
    }


def same_gathers(full: Run[Any], shipped: Run[Any]) -> dict[str, Trial]:
    """Jia: whole validation gathers, since the runs' validation patches overlap training ones."""
    recipe, methods = full.recipe, _networks(jia.load_method, full, shipped)
    methods |= {_NOTHING: lambda x, spacing: x, "local damping": jia.load_method(full, "damping")}
    rivals = {name: partial(x, spacing=recipe.spacing[0]) for name, x in methods.items()}
    cases = [Pairs(x.record, x.label) for x in jia_data.load_sources(full).validation]

    def low_snr(case: Pairs, found: np.ndarray) -> float:
        return metrics.snr(*(split(x, recipe.dt, recipe.cutoff)[0] for x in (case.labels, found)))

    whole = Trial(cases, rivals, lambda case, found: metrics.snr(case.labels, found))
    return {"both bands": whole, "the low band": whole._replace(score=low_snr)}


def fresh_earths(full: Run[Any], shipped: Run[Any]) -> dict[str, Trial]:
    """Kiraz: new earths, since all of the `paper` run's train. Only shared times are scored."""
    recipe = full.recipe
    later = round((shipped.recipe.start - recipe.start) / recipe.dt)  # Samples.
    early, late = slice(recipe.samples), slice(later, None)
    networks, filtered = (
        _networks(kiraz.load_method, full, shipped),
        kiraz.load_method(full, "filter_and_gain"),
    )
    rivals: dict[str, Method] = {
        _FULL: lambda x: networks[_FULL](x[:, early])[:, late],
        "the shipped weights": lambda x: networks[_LAPTOP](x[:, late])[:, :-later],
        "filter and gain": lambda x: filtered(x[:, early])[:, late],
        _NOTHING: lambda x: x[:, early][:, late],
    }

    def score(case: Pairs, found: np.ndarray) -> tuple[float, float]:
        label = case.labels[:, early][:, late]
        return metrics.correlation(label, found), metrics.snr(label, found)

    fresh = replace(
        recipe, geology_seed=recipe.geology_seed + 1, sub_models=(6,) * len(recipe.sub_models)
    )
    trials = {}
    for grid in recipe.grid_spacing, shipped.recipe.grid_spacing:  # Each run is at home on its own.
        whole = replace(fresh, grid_spacing=grid, samples=recipe.samples + later)
        shots = [kiraz_data.model_pairs([x], whole) for x in sum(training_media(whole), [])]
        trials[f"{grid:g} m grid"] = Trial(shots, rivals, score)
    return trials


_BY_PAPER = {
    "bao": (same_shots, "correlation in validation", "{:.4f}"),
    "jia": (same_gathers, "S/N in validation (dB)", "{:.2f}"),
    "jun": (same_patches, "share of the validation noise left", "{:.4f}"),
    "kiraz": (fresh_earths, "correlation; S/N (dB)", "{:.4f}; {:.1f}"),
}


def main(arguments: argparse.Namespace) -> None:
    paper, (trials, title, cell) = papers()[PACKAGES[arguments.paper]], _BY_PAPER[arguments.paper]
    full = load_run(paper, paper.folder / "results" / f"{paper.default}-paper")
    is_shipped = paper.default in paper.shipped_weights()
    shipped = load_run(paper, None, paper.default if is_shipped else paper.to_apply)
    found = {name: scored(trial) for name, trial in trials(full, shipped).items()}
    rows = [[name, *(cell.format(*x) for x in row.values())] for name, row in found.items()]
    header = [title, *next(iter(found.values()))]
    measurements.record(trials.__name__, arguments.out, [header, *rows], found)


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("paper", choices=list(_BY_PAPER))
    parser.add_argument("--out", type=Path, default=Path("runs", "validation"), metavar="DIR")
    launch(parser, main)
