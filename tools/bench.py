"""Score doing nothing, the baselines and the shipped networks on the tasks, and store their rows.

A rival whose package is not installed keeps its stored row.
"""

import importlib.util
import itertools
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout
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
from shared._files import write_json
from shared._progress import say
from shared._threads import on_all_cores
from shared._user_code import call_method
from shared.bench import rows, scoring
from shared.bench.cases import Case
from shared.bench.rows import Row
from shared.bench.tasks import TASKS
from shared.classical import rivals
from shared.classical.block_matching import bm3d_knowing, has_bm3d
from shared.classical.damping import DAMPING_GRID, damp_low_band
from shared.classical.filters import low_pass
from shared.classical.fk import fk_filter
from shared.classical.time_gain import interpolated_gain
from shared.classical.tuning import combinations
from shared.cli.launching import plain_errors
from shared.cli.parsers import Parser
from shared.errors import DataWarning
from shared.report.leaderboard import BY_CASE

_Cases = Sequence[Case]
Rows = Iterator[tuple[str, Row]]

_LIKE = "a line modelled after the examples"
_BY_PACKAGES: dict[str, tuple[Callable[..., np.ndarray], dict[str, Sequence[Any]]]] = {
    "pydrr": (
        rivals.damped_rank_reduction,
        {"rank": (1, 2, 4), "damping": (2,), "traces": (24, 40)},
    ),
    "pyseistr": (rivals.along_structure, {"reach": (1, 2, 4, 7, 11), "smoothing": (20,)}),
    "curvelets": (rivals.curvelet_threshold, {"threshold": (1.1, 1.4, 1.8, 2.3), "scales": (4, 5)}),
}


def run(cases: _Cases, saw: str, method: Callable[[Case], np.ndarray | None]) -> Row:
    """The first case is run once beforehand, so that loading is not timed."""
    method(cases[0])
    began = time.perf_counter()
    outputs = [method(case) for case in cases]
    return rows.scored(cases, outputs, time.perf_counter() - began, saw)


def tuned(
    task: str, name: str, saw: str, method: Callable[..., np.ndarray], grid: Mapping[str, Any]
) -> Rows:
    """Yield a method with the setting that validates best, and with each test case's own best."""
    trials, cases = combinations(grid), TASKS[task].cases("test")

    def scores(chosen: _Cases) -> dict[str, list[float]]:
        def by_trial(case: Case) -> list[float]:
            return [metrics.snr(case.answer, method(case, **settings)) for settings in trials]

        noisy = [case for case in chosen if not case.is_clean]
        return dict(zip((case.name for case in noisy), on_all_cores(by_trial, noisy), strict=True))

    best = trials[np.mean(list(scores(TASKS[task].cases("validation")).values()), axis=0).argmax()]
    row = run(cases, f"{saw}; tuned on the validation surveys", partial(method, **best))
    yield name, row | {"classical": True, "settings": best}
    own = {case: trials[np.argmax(found)] for case, found in scores(cases).items()}
    saw = f"{saw}; tuned on each answer"
    yield (
        name + BY_CASE,
        run(cases, saw, lambda x: method(x, **own[x.name]) if x.name in own else None),
    )


def noise_rivals(cases: _Cases) -> Rows:
    installed = {name: x for name, x in _BY_PACKAGES.items() if importlib.util.find_spec(name)}
    for name, (method, grid) in (BASELINES | installed).items():
        yield from tuned("noise", name, "data", partial(_on_data, method), grid)
    yield from _bm3d_row(cases)


def labelled_rivals(cases: _Cases) -> Rows:
    theirs = {case.name: case.theirs for case in cases if case.theirs is not None}
    none = rows.scored(cases, [None] * len(cases), None, "their own case")
    yield "each case's authors", none | {"snr": theirs}
    yield from _bm3d_row(cases)


def denoisers(cases: _Cases) -> Rows:
    for name, trained in {"field": "other surveys", "d2": "models"}.items():
        network = partial(_on_data, jun.denoise, experiment=name, anyway=True)
        yield f"jun {name}", run(cases, f"data; trained on {trained}", network)


def _bm3d_row(cases: _Cases) -> Rows:
    if has_bm3d():
        yield "bm3d", run(cases, "data; told the noise's spectrum", _bm3d) | {"classical": True}


def _on_data(method: Callable[..., np.ndarray], case: Case, **settings: Any) -> np.ndarray:
    return method(case.data, **settings)


def moveout_rivals(cases: _Cases) -> Rows:
    def radon(case: Case, cut: float, **solver: float) -> np.ndarray:
        return radon_by_cut(case.data, np.asarray(case.offsets), [cut], **solver)[0]

    grid = {"cut": (6, 9, 13, 18, 25, 36), "sparsity": (0.75, 1.15), "damping": (0.2, 0.8)}
    yield from tuned("moveout", "radon", "data, offsets", partial(radon, smoothing=24.0), grid)


def moveout_networks(cases: _Cases) -> Rows:
    def network(experiment: str, case: Case) -> np.ndarray:
        return durall.demultiple(case.data, case.offsets, experiment=experiment, anyway=True)

    for name, trained in {"field": "other surveys' traces", "model_a": "synthetics"}.items():
        saw = f"data, offsets; trained on {trained}"
        yield f"durall {name}", run(cases, saw, partial(network, name))


def groundroll_rivals(cases: _Cases) -> Rows:
    def high_pass(case: Case, corner: float) -> np.ndarray:
        return case.data - low_pass(case.data, case.dt, 0.75 * corner, 1.25 * corner)

    def fk(case: Case, corner: float, velocity: float) -> np.ndarray:
        low = low_pass(rest := high_pass(case, corner), case.dt, 22, 30)
        spacing = float(np.median(np.abs(np.diff(np.asarray(case.offsets)))))
        return rest - low + fk_filter(low, case.dt, spacing, velocity, taper=0.5)

    def damping(case: Case, **settings: float) -> np.ndarray:
        return damp_low_band(case.data, case.dt, **settings)

    fan = {"corner": (2, 8, 12, 16, 20), "velocity": (700, 1100, 1600, 2400, 4000)}
    yield from tuned("groundroll", "high_pass", "data, dt", high_pass, {"corner": range(6, 36, 2)})
    yield from tuned("groundroll", "fk", "data, dt, offsets", fk, fan)
    yield from tuned("groundroll", "damping", "data, dt", damping, DAMPING_GRID)


def groundroll_networks(cases: _Cases) -> Rows:
    def network(has_offsets: bool, case: Case) -> np.ndarray:
        offsets = case.offsets if has_offsets else None
        return jia.remove_ground_roll(case.data, case.dt, offsets=offsets, anyway=True)

    saw = "trained on synthetics, and other surveys"
    yield "jia field", run(cases, f"data, dt, offsets; {saw}", partial(network, True))
    yield "jia field, no offsets", run(cases, f"data, dt; {saw}", partial(network, False))


def _by_bao(experiment: str, method: str, case: Case) -> np.ndarray:
    return bao.remove_multiples(case.data, case.dt, experiment=experiment, method=method)


def surface_rivals(cases: _Cases) -> Rows:
    def gain(case: Case) -> np.ndarray:
        return call_method(interpolated_gain, case.data, **case.offered())

    yield "time_gain", run(cases, "data, positions, examples", gain) | {"classical": True}
    for name in "mute", "predictive":
        row = run(cases, f"data; tuned on {_LIKE}", partial(_by_bao, "varied", name))
        yield name, row | {"classical": True}


def surface_networks(cases: _Cases) -> Rows:
    lines = {"varied": f"the examples, and {_LIKE}", "pluto": "Pluto", "syncline": "a syncline"}
    for name, line in lines.items():
        saw = f"data; trained on {line}"
        yield f"bao {name}", run(cases, saw, partial(_by_bao, name, "network"))
    saw = "data; trained on 3 s records in shallower water"
    yield (
        "kiraz sigsbee",
        run(cases, saw, lambda x: kiraz.remove_multiples(x.data, x.dt, experiment="sigsbee")),
    )


def _bm3d(case: Case) -> np.ndarray | None:
    return None if case.is_clean else bm3d_knowing(case.data, case.data - case.answer)


_METHODS = {
    "noise": (noise_rivals, denoisers),
    "groundroll": (groundroll_rivals, groundroll_networks),
    "moveout": (moveout_rivals, moveout_networks),
    "labelled": (labelled_rivals, denoisers),
    "surface": (surface_rivals, surface_networks),
}


def store(task: str, only_networks: bool) -> None:
    cases, (classical, networks) = TASKS[task].cases("test"), _METHODS[task]
    nothing = "do nothing", rows.scored(cases, [case.data for case in cases], 0.0, "data")
    others = () if only_networks else itertools.chain([nothing], classical(cases))
    # pydrr prints a line for every window.
    with warnings.catch_warnings(action="ignore", category=DataWarning), redirect_stdout(None):
        for name, row in itertools.chain(others, networks(cases)):
            write_json(
                rows.STORED / task / rows.file_name(name), scoring.described(row, task, name)
            )
            say(f"{task}: {name}")


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("tasks", nargs="+", choices=list(TASKS), metavar="TASK")
    parser.add_argument("--networks", action="store_true", help="only the networks' rows")
    with plain_errors():
        arguments = parser.parse_args()
        for name in arguments.tasks:
            store(name, arguments.networks)
