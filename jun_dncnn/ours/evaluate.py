"""Score the blind network on surveys that it never saw, beside baselines that know the answer."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jun_dncnn import evaluate as paper
from jun_dncnn.data import Sources
from jun_dncnn.ours import noises, signals
from jun_dncnn.ours.methods import load_method
from jun_dncnn.ours.predict import prepare
from jun_dncnn.ours.recipe import OurRecipe
from jun_dncnn.physics import noise
from shared import datasets, figures, io, metrics
from shared._progress import tracked
from shared._threads import on_all_cores
from shared.apply.arrays import apply_quietly
from shared.classical.block_matching import bm3d_knowing, has_bm3d
from shared.classical.filters import gaussian_smooth
from shared.classical.fx import fx_deconvolve
from shared.classical.rank_reduction import reduce_rank
from shared.classical.tuning import combinations
from shared.normalisation import rms, time_varying_rms
from shared.runs import Run, recipes, results

LEVELS = 12, 4, -4
"""dB of signal above the added noise."""

KINDS = "white", "in_band", "recorded", "erratic"
"""The last is in the signal's band, and uneven too."""

_WIDTHS = 0, 0.4, 0.55, 0.7, 1, 1.5, 2
BASELINES: dict[str, tuple[Callable[..., np.ndarray], dict[str, Sequence[Any]]]] = {
    "gaussian": (gaussian_smooth, {"traces": (*_WIDTHS, 3, 4, 6), "samples": _WIDTHS}),
    "fx": (
        fx_deconvolve,
        {
            "length": (2, 4, 8),
            "damping": (0.01, 0.1, 0.5),
            "window_traces": (20, 50),
            "window_samples": (32, 64),
        },
    ),
    "rank_reduction": (reduce_rank, {"rank": (1, 2, 3, 5), "damping": (2, 4)}),
}
_LARGEST = 300, 400  # The traces and samples that are scored, from a survey's middle.

_Estimates = dict[str, np.ndarray]


def evaluate(run: Run[OurRecipe], folder: Path, sources: Sources | None = None) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    if "input" in run.files or not run.recipe.blind:
        return paper.evaluate(run, folder, sources, load_method, prepare)
    surveys, recorded = _surveys(run.recipe)
    gathers = _gathers() if run.recipe.gather_share and not run.recipe.built_in else {}
    surveys, rng, cases = surveys | gathers, np.random.default_rng((run.recipe.data_seed, 2)), []
    for name, kind, level in itertools.product(surveys, KINDS, LEVELS):
        clean = surveys[name]
        base = "in_band" if kind == "erratic" else kind
        added = noises.steady_noise(
            base, clean.shape, noises.amplitude_spectrum(clean), recorded, rng
        )
        added = noises.erratic(noises.uneven(added, rng), rng) if kind == "erratic" else added
        noisy = clean + added * (clean != 0) * 10 ** (-level / 20)
        cases.append((name, kind, level, noisy.astype(np.float32)))

    found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    tuned = on_all_cores(lambda case: _baselines(case[-1], surveys[case[0]]), cases)
    for (name, kind, level, noisy), others in zip(tracked(cases, "Scoring"), tuned, strict=True):
        estimates = {"input": noisy, "network": _network(run, noisy), **others}
        if has_bm3d() and not run.recipe.built_in:
            estimates["bm3d"] = bm3d_knowing(noisy, noisy - surveys[name])
        snrs = {method: metrics.snr(surveys[name], x) for method, x in estimates.items()}
        groups = ["unseen", name, kind, f"{level}_db".replace("-", "minus_")]
        groups = ["gathers", name, f"gathers_{kind}"] if name in gathers else groups
        for method, snr in snrs.items():
            for group in groups:
                found[method][f"snr_{group}"].append(snr)
            found[method]["lead"].append(snr - max(snrs["gaussian"], snrs["fx"]))
        if (kind, level) == ("in_band", 4):
            figures.save(_compared(surveys[name], estimates), folder / f"{name}.png")
    scores = {
        method: {metric: float(np.mean(x[metric])) for metric in sorted(x, key=_place)}
        | {"least_lead": min(x["lead"])}
        for method, x in found.items()
    }

    if not run.recipe.built_in:
        pluto = datasets.read_raw(datasets.fetch("pluto/without_multiples.bin"), 1126)
        surveys["pluto"], raw = pluto, datasets.read_stack("freeusp")
        output = _network(run, raw)
        shown = {"Input": raw, "Network": output, "Removed": raw - output}
        shown = {
            title: (x / time_varying_rms(raw, 60))[500:900, 100:600] for title, x in shown.items()
        }
        figures.save(figures.panels(shown, 0.004, 0.4), folder / "freeusp.png")
    for name, clean in surveys.items():
        scores["network"][f"damage_{name}"] = (
            rms(clean - _network(run, clean)).item() / rms(clean).item()
        )
        scores["input"][f"damage_{name}"] = 0.0
    curve = figures.learning_curve(results.read_history(run), "Loss")
    figures.save(curve, folder / "loss.png")
    return results.write_scores(run, scores, folder)


def _surveys(recipe: OurRecipe) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Return the unseen stacks, evened out in time so that all of each counts, and unseen noise."""
    if recipe.built_in:
        other = recipes.changed(recipe, {"data_seed": recipe.data_seed + 1})
        section = signals.clean_sections(other, validation=False)[0][:64, :128]
        return {"made_up": section / rms(section)}, noise.synthetic_noise(
            section.shape, np.random.default_rng(1)
        )
    surveys = {}
    for name in recipe.unseen_sections:
        stack = datasets.read_stack(name)
        i, j = (max((n - most) // 2, 0) for n, most in zip(stack.shape, _LARGEST, strict=True))
        part = (stack / time_varying_rms(stack, 100))[i : i + _LARGEST[0], j : j + _LARGEST[1]]
        surveys[name] = part / rms(part)
    return surveys, noise.recorded_noise()[2]


def _gathers() -> dict[str, np.ndarray]:
    """A marine and a land shot, with their own amplitudes. Neither trains."""
    marine = io.read(datasets.fetch("smaart/Sigsbee2B_Shot_nfs.sgy")).data[:256:2, 200:700]
    land = datasets.read_record("shot9a")[60:188, :500]
    return {"sigsbee_shot": marine / rms(marine), "land_shot": land / rms(land)}


def _network(run: Run[OurRecipe], noisy: np.ndarray) -> np.ndarray:
    return apply_quietly(partial(prepare, run), noisy, None, in_place=True)


def _baselines(noisy: np.ndarray, clean: np.ndarray) -> _Estimates:
    """Run each baseline with the settings that suit this answer best, which no user could find."""
    return {
        name: min(
            (method(noisy, **settings) * (noisy != 0) for settings in combinations(grid)),
            key=lambda estimate: metrics.mse(clean, estimate),
        )
        for name, (method, grid) in BASELINES.items()
    }


def _place(metric: str) -> int:
    """Rank a metric in the table: the mean, the surveys, the kinds, the levels, and the lead."""
    kind = metric.removeprefix("snr_")
    places = kind == "unseen", kind in KINDS, kind.endswith("_db"), kind == "lead"
    return next((place for place, is_it in zip((0, 2, 3, 4), places, strict=True) if is_it), 1)


def _compared(clean: np.ndarray, estimates: _Estimates) -> Any:
    noisy, output = estimates["input"], estimates["network"]
    shown = {"Noisy": noisy, "Network": output, "Removed": noisy - output}
    shown |= {"Clean minus network": clean - output, "Clean minus f-x": clean - estimates["fx"]}
    return figures.panels(shown, dt=None)
