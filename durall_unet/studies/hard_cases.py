"""Tests with few traces, small moveouts or another solver. Radon's cut is tuned on each answer."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from durall_unet.data import for_tests
from durall_unet.methods import RADON_CUTS, Method, on_gathers, radon_by_cut
from durall_unet.physics.gather import Gather
from durall_unet.physics.modelled import modelled_gathers
from durall_unet.physics.real_traces import RealTraces
from durall_unet.recipe import PaperRecipe
from durall_unet.studies import figures as paper_figures
from durall_unet.studies.field_gather import far_primaries_kept, read_field_gather
from shared import figures, metrics
from shared._progress import tracked
from shared._threads import on_all_cores
from shared.classical.tuning import stored_settings
from shared.runs import Run

MOVEOUTS = {"small": ((10, 28), (-4, 3)), "large": ((25, 70), (-10, 7))}
"""Those of the multiples, and of the primaries."""

_CUTS = 3.0, 4.0, 5.0, *RADON_CUTS, 30.0, 36.0, 44.0


def score(
    run: Run[PaperRecipe], folder: Path, rivals: dict[str, Method]
) -> dict[str, dict[str, float]]:
    """Score these tests and the field gather, and draw that and figure 11."""
    real, recipe = real_trace_sets(for_tests(run.recipe)), run.recipe
    modelled = modelled_gathers(min(recipe.test_gathers, 6), recipe.data_seed)
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    for case, gathers in (real | {"modelled": modelled}).items():
        inputs, labels = (np.array([gather[i] for gather in gathers]) for i in (0, 1))
        estimates = {"network": on_gathers(rivals["network"], gathers)}
        estimates |= {"radon": best_radon(run, gathers), "input": inputs}
        for name, estimate in estimates.items():
            scores[name][f"snr_{case}"] = metrics.snr(labels, estimate)
    for found in scores.values():
        found["snr_unseen"] = float(np.mean([found[f"snr_{case}"] for case in real]))
    figures.save(paper_figures.examples(modelled, estimates), folder / "gathers_modelled.png")

    gather, offsets = read_field_gather()
    estimates = {name: method(gather, offsets) for name, method in rivals.items()}
    figures.save(paper_figures.field(gather, estimates), folder / "field.png")
    for name, estimate in (estimates | {"input": gather}).items():
        scores[name]["far_primaries_kept"] = far_primaries_kept(gather, estimate)
    return scores


def real_trace_sets(recipe: PaperRecipe) -> dict[str, list[Gather]]:
    """For 24 and 70 traces, and both `MOVEOUTS`."""
    sets = {}
    for traces in 24, 70:
        for name, (multiples, primaries) in MOVEOUTS.items():
            source = RealTraces(
                replace(recipe, multiple_moveout=multiples, primary_moveout=primaries)
            )
            seeds = ((recipe.data_seed, 3, traces, n) for n in range(recipe.test_gathers // 4 + 1))
            gathers = [source.draw(traces, 256, np.random.default_rng(seed)) for seed in seeds]
            sets[f"{traces}_{name}"] = gathers
    return sets


def best_radon(
    run: Run[PaperRecipe], gathers: Sequence[Gather], cuts: Sequence[float] = _CUTS
) -> np.ndarray:
    """Run Radon with the one cut that suits these very gathers best, which no user could find."""
    solver = {k: v for k, v in stored_settings(run.folder, "radon").items() if k != "cut"}
    found = on_all_cores(lambda x: radon_by_cut(x.input, x.offsets, cuts, **solver), gathers)
    by_gather = [x for _, x in zip(tracked(gathers, "Radon", 2), found, strict=True)]
    labels = np.array([gather.label for gather in gathers])
    return min(np.stack(by_gather, axis=1), key=lambda estimates: metrics.mse(labels, estimates))
