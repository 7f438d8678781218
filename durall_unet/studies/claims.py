"""The tests of the claims that `recipe.CLAIMS` lists."""

from pathlib import Path

import numpy as np

from durall_unet import data
from durall_unet.methods import load_method
from durall_unet.physics.gather import Gather
from durall_unet.recipe import PaperRecipe
from durall_unet.scores import gather_scores
from shared import metrics
from shared.bench.tasks import TASKS
from shared.runs import Run
from shared.runs.claims import Cases


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], _: Path) -> Cases:
    """Score real waveforms and the benchmark's gathers by S/N, and synthetics by their AVO.

    Each gather that has multiples is a case. Its S/N counts what is left of them, and what is lost
    of the primaries.
    """
    methods = {name: load_method(run, name) for name in ("network", "radon")}
    methods |= {"untrained": load_method(untrained, "network"), "input": lambda x, _: x}
    tests = data.load_sources(run).tests
    sets = {"avo": data.scored_gathers(tests[""], run.recipe)}
    if "_real" in tests:
        sets["real waveforms"] = data.scored_gathers(tests["_real"], run.recipe)
        sets["benchmark"] = [
            Gather(x.data, x.answer, np.asarray(x.offsets)) for x in TASKS["moveout"].cases("test")
        ]
    cases: Cases = {}
    for reading, gathers in sets.items():
        gathers = [x for x in gathers if not np.array_equal(x.input, x.label)]
        score = _gradient_error if reading == "avo" else _snr
        found = {
            name: [score(x, method(x.input, x.offsets)) for x in gathers]
            for name, method in methods.items()
        }
        cases[reading] = {name: [x for x in row if np.isfinite(x)] for name, row in found.items()}
    return cases


def _snr(gather: Gather, estimate: np.ndarray) -> float:
    return metrics.snr(gather.label, estimate)


def _gradient_error(gather: Gather, estimate: np.ndarray) -> float:
    """Return NaN if no primary is live on enough traces to have a gradient."""
    return gather_scores([gather], estimate[None]).get("gradient_error", np.nan)
