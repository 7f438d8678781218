"""`seisrepro bench`: a method's scores on one task, beside those that are stored."""

import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from shared import figures, metrics
from shared._files import read_json, require_own_folder, together, write_json
from shared._user_code import blamed_on, call_method, load_function, wanted_by
from shared.bench import exchange
from shared.bench.cases import OFFERED, Case
from shared.bench.tasks import TASKS
from shared.errors import UserError
from shared.report.tables import print_table
from shared.runs import _provenance

STORED = Path(__file__).with_name("results")

Row = dict[str, Any]
"""A method's `snr` and `cc` by case, its `mean_snr`, `harm` and `seconds`, and what it `saw`."""


def bench(
    task: str,
    method: Callable[..., np.ndarray] | str | None = None,
    out: str | Path | None = None,
    export: str | Path | None = None,
    score: str | Path | None = None,
    force: bool = False,
) -> dict[str, Any]:
    """Score a method on a task, print it beside the others, and return what results.json holds.

    Parameters
    ----------
    task
        "noise", "moveout", "groundroll" or "surface".
    method
        A function, or its name as "FILE.py:NAME". It takes (traces, samples) and returns the same,
        cleaned. It is also given any of `dt`, `offsets`, `positions`, `examples` and
        `example_positions` that it names.
    out
        The folder for results.json and the picture. By default it is in runs/bench.
    export
        In place of a method: write the inputs into this folder, for another program.
    score
        In place of a method: score the files that another program wrote into this folder.
    force
        Write into `out` even if it holds other files than this task's results.
    """
    if task not in TASKS:
        raise UserError(f"no task is called '{task}'; use {', '.join(TASKS)}")
    if sum(x is not None for x in (method, export, score)) > 1:
        raise UserError("give only one of --method, --export and --score")
    results, folder = (
        read_json(STORED / task / "results.json"),
        Path(out or Path("runs", "bench", task)),
    )
    if export is not None:
        exchange.export(TASKS[task].cases(), Path(export))
        return results
    if method is not None or score is not None:
        require_own_folder(
            folder,
            lambda: read_json(folder / "results.json").get("task") == task,
            "this task's results",
            force,
        )
        function = load_function(method) if isinstance(method, str) else method
        cases = TASKS[task].cases()
        if function is None:
            name, outputs = str(score), exchange.outputs_in(Path(str(score)), cases)
            row = scored(cases, outputs, None, "the exported files")
        else:
            name = method if isinstance(method, str) else getattr(method, "__name__", "yours")
            outputs, seconds = _called(function, name, cases)
            row = scored(cases, outputs, seconds, _seen_by(function, cases))
        rows = {f"yours: {name}": row, **results["methods"]}
        results |= {"methods": rows, "your_hardware": _provenance.hardware()}
        with together([folder / "results.json", folder / "cases.png"], force=True):
            write_json(folder / "results.json", results)
            figures.save(picture(cases, outputs), folder / "cases.png")
    print_table(f"Task {task}, version {results['version']}: S/N (dB)", table(results))
    print(f"Harm is the share of a clean record's energy that changes. {timing(results)}")
    if method is not None or score is not None:
        print(f"results.json and cases.png are in {folder}")
    return results


def scored(
    cases: Sequence[Case], outputs: Sequence[np.ndarray | None], seconds: float | None, saw: str
) -> Row:
    """A case whose output is None has no score."""
    snr, cc, harms = {}, {}, []
    for case, output in zip(cases, outputs, strict=True):
        if output is None:
            continue
        if not np.isfinite(output).all():
            raise UserError(f"the output for {case.name} has NaN or infinity; give finite numbers")
        answer, output = case.answer[case.scored], output[case.scored]
        if case.is_clean:
            harms.append(metrics.mse(answer, output) / metrics.mse(answer, 0 * answer))
        else:
            snr[case.name], cc[case.name] = (
                metrics.snr(answer, output),
                metrics.correlation(answer, output),
            )
    is_whole = len(snr) == sum(not case.is_clean for case in cases)
    return {
        "snr": snr,
        "cc": cc,
        "mean_snr": float(np.mean(list(snr.values()))) if is_whole else None,
        "harm": float(np.mean(harms)) if harms else None,
        "seconds": seconds,
        "saw": saw,
    }


def table(results: Mapping[str, Any]) -> list[list[str]]:
    """A user's method first, and then the others from the best down."""

    def cell(value: float | None, form: str) -> str:
        return "-" if value is None else format(value, form)

    def place(name: str) -> tuple[bool, float]:
        mean = results["methods"][name]["mean_snr"]
        return not name.startswith("yours"), np.inf if mean is None else -mean

    cases = list(results["methods"]["do nothing"]["snr"])
    rows = [["method", "mean", *cases, "harm", "seconds", "it saw"]]
    for name in sorted(results["methods"], key=place):
        row = results["methods"][name]
        scores = (cell(x, "z.1f") for x in (row["mean_snr"], *map(row["snr"].get, cases)))
        rows.append(
            [name, *scores, cell(row["harm"], ".1%"), cell(row["seconds"], ".1f"), row["saw"]]
        )
    return rows


def timing(results: Mapping[str, Any]) -> str:
    return f"Stored seconds are for all cases, on {results['hardware']}."


def picture(cases: Sequence[Case], outputs: Sequence[np.ndarray]) -> Figure:
    """A column for each case, with one clip."""
    figure = Figure((2.7 * len(cases) + 0.8, 11), layout="constrained")
    grid = figure.subplots(4, len(cases), sharex="col", sharey="col", squeeze=False)
    for column, case, output in zip(grid.T, cases, outputs, strict=True):
        shown = case.data, output, case.data - output, output - case.answer
        clip = figures.clip_level([case.answer], 97)
        for axes, section in zip(column, shown, strict=True):
            figures.draw_section(axes, section, clip, case.dt)
        column[0].set_title(case.name)
        column[-1].set_xlabel("Trace")
    for axes, title in zip(grid[:, 0], ("Input", "Output", "Removed", "Error"), strict=True):
        axes.set_ylabel(f"{title}\nTime (s)")
    return figure


def _called(
    method: Callable[..., np.ndarray], name: str, cases: Sequence[Case]
) -> tuple[list[np.ndarray], float]:
    began = time.perf_counter()
    with blamed_on(name):
        outputs = [call_method(method, case.data, **case.offered()) for case in cases]
    return outputs, time.perf_counter() - began


def _seen_by(method: Callable[..., np.ndarray], cases: Sequence[Case]) -> str:
    given = (x for x in OFFERED if x in wanted_by(method) and getattr(cases[0], x) is not None)
    return ", ".join(["data", *given])
