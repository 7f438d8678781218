"""Score doing nothing, the baselines and the shipped networks on the tasks, and store the results.

BM3D's licence is not free, so it is no dependency. It keeps its stored scores unless installed.
"""

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from bao_unet import apply as bao
from durall_unet import apply as durall
from durall_unet.methods import radon_by_cut
from jia_groundroll import apply as jia
from jun_dncnn import apply as jun
from jun_dncnn.ours.evaluate import BASELINES
from kiraz_cnn import apply as kiraz
from shared import metrics
from shared._files import read_json, write_json
from shared._threads import on_all_cores
from shared._user_code import call_method
from shared.bench import scoring
from shared.bench.cases import Case
from shared.bench.tasks import TASKS
from shared.classical.block_matching import bm3d_knowing, has_bm3d
from shared.classical.damping import DAMPING_GRID, damp_low_band
from shared.classical.filters import low_pass
from shared.classical.fk import fk_filter
from shared.classical.time_gain import interpolated_gain
from shared.classical.tuning import combinations
from shared.cli.launching import plain_errors
from shared.cli.parsers import Parser
from shared.errors import DataWarning
from shared.runs import _provenance

Rows = dict[str, scoring.Row]
_Cases = Sequence[Case]


def run(cases: _Cases, saw: str, method: Callable[[Case], np.ndarray | None]) -> scoring.Row:
    """The first case is run once beforehand, so that loading is not timed."""
    method(cases[0])
    began = time.perf_counter()
    outputs = [method(case) for case in cases]
    return scoring.scored(cases, outputs, time.perf_counter() - began, saw)


def tuned(
    name: str, cases: _Cases, saw: str, method: Callable[..., np.ndarray], grid: Mapping[str, Any]
) -> Rows:
    """With the one setting that suits all the answers best, and with each case's own best."""
    trials, noisy = combinations(grid), [case for case in cases if not case.is_clean]

    def scores(settings: dict[str, Any]) -> list[float]:
        return [metrics.snr(case.answer, method(case, **settings)) for case in noisy]

    found = np.array(list(on_all_cores(scores, trials)))
    own = {case.name: trials[i] for case, i in zip(noisy, found.argmax(axis=0), strict=True)}
    for_all = partial(method, **trials[found.mean(axis=1).argmax()])
    return {
        name: run(cases, f"{saw}; one setting, tuned on the answers", for_all),
        f"{name}, by case": run(
            cases,
            f"{saw}; tuned on each answer",
            lambda x: method(x, **own[x.name]) if x.name in own else None,
        ),
    }


def noise(cases: _Cases) -> Rows:
    def on_data(method: Callable[..., np.ndarray], case: Case, **settings: Any) -> np.ndarray:
        return method(case.data, **settings)

    rows: Rows = {}
    for name, (method, grid) in BASELINES.items():
        rows |= tuned(name, cases, "data", partial(on_data, method), grid)
    for name, trained in {"field": "other surveys", "d2": "models", "d1": "two stacks"}.items():
        saw = f"data; trained on {trained}, and the sparker's noise"
        rows[f"jun {name}"] = run(
            cases, saw, partial(on_data, jun.denoise, experiment=name, anyway=True)
        )
    if has_bm3d():
        rows["bm3d"] = run(cases, "data; told the noise's true spectrum", _bm3d)
    theirs = {case.name: case.theirs for case in cases if case.theirs is not None}
    none = scoring.scored(cases, [None] * len(cases), None, "their own case")
    return rows | {"each case's authors": none | {"snr": theirs}}


def moveout(cases: _Cases) -> Rows:
    def radon(case: Case, cut: float, **solver: float) -> np.ndarray:
        return radon_by_cut(case.data, np.asarray(case.offsets), [cut], **solver)[0]

    def network(experiment: str, case: Case) -> np.ndarray:
        return durall.demultiple(case.data, case.offsets, experiment=experiment, anyway=True)

    grid = {"cut": (6, 9, 13, 18, 25, 36), "sparsity": (0.75, 1.15), "damping": (0.2, 0.8)}
    rows = tuned("radon", cases, "data, offsets", partial(radon, smoothing=24.0), grid)
    for name, trained in {"field": "other stacks' traces", "model_a": "synthetics"}.items():
        saw = f"data, offsets; trained on {trained}"
        rows[f"durall {name}"] = run(cases, saw, partial(network, name))
    return rows


def groundroll(cases: _Cases) -> Rows:
    def high_pass(case: Case, corner: float) -> np.ndarray:
        return case.data - low_pass(case.data, case.dt, 0.75 * corner, 1.25 * corner)

    def fk(case: Case, corner: float, velocity: float) -> np.ndarray:
        low = low_pass(rest := high_pass(case, corner), case.dt, 22, 30)
        spacing = float(np.median(np.abs(np.diff(np.asarray(case.offsets)))))
        return rest - low + fk_filter(low, case.dt, spacing, velocity, taper=0.5)

    def damping(case: Case, **settings: float) -> np.ndarray:
        return damp_low_band(case.data, case.dt, **settings)

    def network(experiment: str, has_offsets: bool, case: Case) -> np.ndarray:
        offsets = case.offsets if has_offsets else None
        return jia.remove_ground_roll(
            case.data, case.dt, experiment=experiment, offsets=offsets, anyway=True
        )

    mixed = "trained on synthetics, and other real records"
    fan = {"corner": (2, 8, 12, 16, 20), "velocity": (700, 1100, 1600, 2400, 4000)}
    return (
        tuned("high_pass", cases, "data, dt", high_pass, {"corner": range(6, 30, 2)})
        | tuned("fk", cases, "data, dt, offsets", fk, fan)
        | tuned("damping", cases, "data, dt", damping, DAMPING_GRID)
        | {
            "jia field": run(cases, f"data, dt, offsets; {mixed}", partial(network, "field", True)),
            "jia field, no offsets": run(
                cases, f"data, dt; {mixed}", partial(network, "field", False)
            ),
        }
    )


def surface(cases: _Cases) -> Rows:
    def gain(case: Case) -> np.ndarray:
        return call_method(interpolated_gain, case.data, **case.offered())

    def by_bao(experiment: str, method: str) -> Callable[[Case], np.ndarray]:
        return lambda x: bao.remove_multiples(x.data, x.dt, experiment=experiment, method=method)

    like = "a line modelled after the examples"
    return {
        "time_gain": run(cases, "data, positions, examples", gain),
        "mute": run(cases, f"data; tuned on {like}", by_bao("varied", "mute")),
        "predictive": run(cases, f"data; tuned on {like}", by_bao("varied", "predictive")),
        "bao varied": run(
            cases, f"data; trained on the examples, and {like}", by_bao("varied", "network")
        ),
        **{
            f"bao {name}": run(cases, f"data; trained on {line}", by_bao(name, "network"))
            for name, line in {
                "pluto": "Pluto",
                "syncline": "a syncline",
            }.items()
        },
        "kiraz sigsbee": run(
            cases,
            "data; trained on 3 s records in shallower water",
            lambda x: kiraz.remove_multiples(x.data, x.dt, experiment="sigsbee"),
        ),
    }


def _bm3d(case: Case) -> np.ndarray | None:
    return None if case.is_clean else bm3d_knowing(case.data, case.data - case.answer)


def store(task: str) -> None:
    cases, path = TASKS[task].cases(), scoring.STORED / task / "results.json"
    rows = {"do nothing": scoring.scored(cases, [case.data for case in cases], 0.0, "data")}
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        rows |= {x.__name__: x for x in (noise, moveout, groundroll, surface)}[task](cases)
    earlier = read_json(path) if path.exists() else {}
    if earlier.get("version") == TASKS[task].version and "bm3d" in earlier["methods"]:
        rows.setdefault("bm3d", earlier["methods"]["bm3d"])
    about = {"commit": _provenance.commit(), "hardware": _provenance.hardware()}
    write_json(
        path, {"format": 1, "task": task, "version": TASKS[task].version, **about, "methods": rows}
    )


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("tasks", nargs="+", choices=list(TASKS), metavar="TASK")
    with plain_errors():
        for name in parser.parse_args().tasks:
            store(name)
