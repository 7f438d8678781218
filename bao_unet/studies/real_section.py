"""Scores and figures on the real Sigsbee2B: figure 8's zero-offset section, and a whole shot."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from bao_unet import data
from bao_unet.methods import load_method
from bao_unet.physics import matching
from bao_unet.physics.surveys import Traces
from bao_unet.predict import prepare
from bao_unet.recipe import PaperRecipe
from bao_unet.scores import from_first_multiple, pooled, tally, trace_scores
from bao_unet.studies import figures as paper_figures
from shared import figures, metrics
from shared.apply.arrays import apply_quietly
from shared.classical.time_gain import interpolated_gain
from shared.runs import Run

Scores = dict[str, dict[str, float]]

_DEEP_SHOTS, _DEEP_SAMPLES = 110, slice(1115, 1155)  # The model's base, at 9 s, beside the salt.


def score_sections(run: Run[PaperRecipe], line: data.Line, folder: Path) -> Scores:
    """Score on the paper's own Sigsbee2B and, as section 4's control, on data of another kind."""
    real, other, dt = data.smaart(), data.pluto(), data.SMAART_DT
    # A matched run has the real traces of its training shots, and no others.
    taught = line.selection.training if run.recipe.matched else []
    estimates = by_each_method(run, real, taught, by_network)
    cleaned = applied(run, other.inputs, "network")
    figures.save(paper_figures.real_section(real, estimates, dt), folder / "smaart.png")

    seen = line.selection.training + line.selection.validation if run.recipe.matched else []
    new, late, scores = ~np.isin(real.shots, seen), from_first_multiple(real, dt), {}
    deep = new & (real.shots < _DEEP_SHOTS), _DEEP_SAMPLES
    trains = np.isin(real.shots, line.selection.training)
    for name, estimate in estimates.items():
        found = pooled([tally(real.labels[new], estimate[new], late[new])])
        scores[name] = {f"{metric}_smaart": found[metric] for metric in ("cc", "snr", "snr_late")}
        if run.recipe.matched:  # Far above cc_smaart, it shows a network that learns by heart.
            on_taught = trace_scores(real.labels[trains], estimate[trains])
            scores[name]["cc_training_smaart"] = on_taught["cc"]
        kept = np.vdot(estimate[deep], real.labels[deep]) / np.sum(real.labels[deep] ** 2)
        scores[name]["deep_primary_smaart"] = float(kept)
    for name, estimate in ("network", cleaned), ("input", other.inputs):
        scores[name]["cc_other_data"] = trace_scores(other.labels, estimate)["cc"]
    return scores


def score_shot(run: Run[PaperRecipe], folder: Path) -> Scores:
    """Score on the real shot, on which no choice has rested, and draw figures 7 and 19."""
    real, dt = data.smaart_shot(), data.SMAART_DT
    estimates = by_each_method(run, real, [], by_network)
    figures.save(paper_figures.real_shot(real, estimates, dt), folder / "real_shot.png")
    figures.save(
        paper_figures.attributes(real, estimates["network"], dt), folder / "attributes.png"
    )
    found = {name: trace_scores(real.labels, estimate) for name, estimate in estimates.items()}
    return {name: {f"{x}_real_shot": row[x] for x in ("cc", "snr")} for name, row in found.items()}


def by_each_method(
    run: Run[PaperRecipe],
    real: Traces,
    taught: Sequence[int],
    network: Callable[[Run[PaperRecipe], np.ndarray], np.ndarray],
) -> dict[str, np.ndarray]:
    """Return each rival's estimate. A gain in time is fitted to the labels of `taught` shots."""
    estimates = {"input": real.inputs, "network": network(run, real.inputs)}
    estimates |= {name: applied(run, real.inputs, name) for name in ("predictive", "mute")}
    if taught:
        known = real.of_shots(taught)
        estimates["time_gain"] = interpolated_gain(
            real.inputs, real.shots, known.pairs, known.shots
        )
    return estimates


def by_network(run: Run[PaperRecipe], section: np.ndarray) -> np.ndarray:
    """Without `gain`, a network tells multiples by their size, and needs equation 8's one scale.

    A matched line has the section's units. `apply` would weaken it, to the RMS of whole shots.
    """
    if run.recipe.matched and run.recipe.gain == 1:
        return load_method(run, "network")(section)
    return applied(run, section, "network")


def applied(run: Run[PaperRecipe], section: np.ndarray, method: str = "network") -> np.ndarray:
    return apply_quietly(partial(prepare, run, method=method), section, data.SMAART_DT)


def score_modelling(line: data.Line, folder: Path) -> Scores:
    """Our zero-offset traces against the real ones, at shots that the fit never saw.

    The entry "input" is for the traces with multiples, and "network" for those without.
    """
    real, (training, validation, test) = data.smaart(), line.selection
    shots = sorted(training + validation + test[:: -(-len(test) // 20)])
    ours, theirs = matching.zero_offset_pairs(line.read(shots), real)
    figures.save(paper_figures.matched(ours, theirs, data.SMAART_DT), folder / "matched.png")
    new = ~np.isin(ours.shots, training)
    return {
        name: {"cc_modelling": metrics.correlation(b[new], a[new])}
        for name, a, b in zip(("input", "network"), ours.pairs, theirs.pairs, strict=True)
    }
