"""`seisrepro bench`: a method's scores on one task, beside those that are stored."""

import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from shared import figures
from shared._files import read_json, require_own_folder, together, write_json
from shared._user_code import blamed_on, call_method, load_function, wanted_by
from shared.bench import exchange, rows
from shared.bench.cases import OFFERED, Case, Task
from shared.bench.tasks import TASKS
from shared.errors import UserError
from shared.report import leaderboard
from shared.report.tables import print_table
from shared.runs import _provenance, migrate

_SHOWN = 5  # Cases with noise in a picture.


def bench(
    task: str,
    method: Callable[..., np.ndarray] | str | None = None,
    out: str | Path | None = None,
    export: str | Path | None = None,
    score: str | Path | None = None,
    force: bool = False,
    name: str | None = None,
    saw: str | None = None,
    validation: bool = False,
    training: int | None = None,
) -> dict[str, Any]:
    """Score a method on a task, print it beside the others, and return what results.json holds.

    Parameters
    ----------
    task
        "noise", "groundroll", "moveout", "labelled" or "surface".
    method
        A function, or its name as "FILE.py:NAME". It takes (traces, samples) and returns the same,
        cleaned. It is also given any of `dt`, `offsets`, `positions`, `examples` and
        `example_positions` that it names.
    out
        The folder for the method's row and picture, and the table of all that it holds. By default
        it is in runs/bench.
    export
        In place of a method: write the inputs into this folder, for another program.
    score
        In place of a method: score the files that another program wrote into this folder.
    force
        Write into `out` even if it holds other files than this task's results.
    name, saw
        What the row calls the method, and what that trained or was tuned on. A row replaces only
        one of the same name.
    validation
        Take the validation surveys, on which to choose a method's settings, and not the test's.
    training
        With `export`: write so many pairs from the training surveys, in place of the inputs.
    """
    chosen = _task(task, needs_sides=validation or training is not None)
    if sum(x is not None for x in (method, export, score)) > 1:
        raise UserError("give only one of --method, --model, --export and --score")
    if training is not None:
        exchange.export_pairs(training_pairs(task, training), training, export)
        return stored(task)
    title = f"{task}-validation" if validation else task
    results, folder = stored(title), Path(out or Path("runs", "bench", title))
    if export is not None:
        exchange.export(chosen.cases("validation" if validation else "test"), Path(export))
        return results
    if is_scored := method is not None or score is not None:
        require_own_folder(
            folder,
            lambda: read_json(folder / "results.json").get("task") == title,
            "this task's results",
            force,
        )
        cases = chosen.cases("validation" if validation else "test")
        called, outputs, row = _tried(cases, method, score)
        row = described(row, task, name or called) | {
            "saw": "; ".join(filter(None, [row["saw"], saw]))
        }
        results = _added(folder, results, row, picture(cases, outputs, row))
    elif (folder / "rows").is_dir():
        results = _with_yours(results, rows.read_rows(folder / "rows", chosen.version))
    heading = f"Task {title}, version {chosen.version}"
    if results["methods"]:
        print_table(f"{heading}: S/N (dB)", leaderboard.table(results))
        print_table("By case", leaderboard.by_kind(results))
    print("Harm is the share of a clean record's energy that changes; ± is 90 % over surveys.")
    if is_scored:
        print(f"results.json, and each method's row and picture, are in {folder}")
    return results


def training_pairs(task: str, count: int, seed: int = 0) -> Iterator[Case]:
    """Yield pairs that are made as the task's cases are, but from the training surveys.

    Each has `data` and its `answer` as (traces, samples), `dt`, and any `offsets`.
    """
    draw = _task(task, needs_sides=True).draw
    assert draw
    return (draw(np.random.default_rng((seed, number))) for number in range(count))


def stored(title: str) -> dict[str, Any]:
    """Return the project's own rows of a task. Its validation cases have none."""
    version = TASKS[title.removesuffix("-validation")].version
    methods = rows.read_rows(rows.STORED / title, version)
    return {"format": 2, "task": title, "version": version, "methods": methods}


def described(row: rows.Row, task: str, method: str) -> rows.Row:
    """Add to a row all that its file needs to stand alone."""
    about = {"format": 1, "task": task, "version": TASKS[task].version, "method": method}
    return about | {"commit": _provenance.commit(), "hardware": _provenance.hardware()} | row


def picture(cases: Sequence[Case], outputs: Sequence[np.ndarray], row: rows.Row) -> Figure:
    """Draw cases from the best S/N to the worst, and the clean one that changes most."""
    ranked = sorted(row["snr"], key=row["snr"].get, reverse=True)
    names = [ranked[round(i)] for i in np.linspace(0, len(ranked) - 1, min(len(ranked), _SHOWN))]
    names += [max(row["harms"], key=row["harms"].get)]
    found = {case.name: (case, output) for case, output in zip(cases, outputs, strict=True)}
    figure = Figure((2.7 * len(names) + 0.8, 11), layout="constrained")
    grid = figure.subplots(4, len(names), sharex="col", sharey="col", squeeze=False)
    for column, (case, output) in zip(grid.T, map(found.__getitem__, names), strict=True):
        shown = case.data, output, case.data - output, output - case.answer
        clip = figures.clip_level([case.answer], 97)
        for axes, section in zip(column, shown, strict=True):
            figures.draw_section(axes, section, clip, case.dt)
        score = (
            f"{row['snr'][case.name]:.1f} dB"
            if case.name in row["snr"]
            else f"{row['harms'][case.name]:.1%} harm"
        )
        column[0].set_title(f"{case.name}\n{score}", size="small")
        column[-1].set_xlabel("Trace")
    for axes, title in zip(grid[:, 0], ("Input", "Output", "Removed", "Error"), strict=True):
        axes.set_ylabel(f"{title}\nTime (s)")
    return figure


def _task(name: str, needs_sides: bool) -> Task:
    if name not in TASKS:
        raise UserError(f"no task is called '{name}'; use {', '.join(TASKS)}")
    if needs_sides and not TASKS[name].draw:
        raise UserError(f"{name} has no training or validation surveys; use another task")
    return TASKS[name]


def _tried(
    cases: Sequence[Case], method: Callable[..., np.ndarray] | str | None, score: str | Path | None
) -> tuple[str, list[np.ndarray], rows.Row]:
    """Return the name, the outputs and the row of a function, or of the files in `score`."""
    if method is None:
        outputs = exchange.outputs_in(Path(str(score)), cases)
        return str(score), outputs, rows.scored(cases, outputs, None, "the exported files")
    name = method if isinstance(method, str) else getattr(method, "__name__", "yours")
    function = load_function(method) if isinstance(method, str) else method
    outputs, seconds = _called(function, name, cases)
    return name, outputs, rows.scored(cases, outputs, seconds, _seen_by(function, cases))


def _added(folder: Path, results: dict[str, Any], row: rows.Row, drawn: Figure) -> dict[str, Any]:
    """Write a row and its picture into a user's folder, and the table of all the rows there."""
    earlier = folder / "results.json"
    new = migrate.bench_rows(read_json(earlier)) if earlier.exists() else []
    files = {folder / "rows" / rows.file_name(x["method"]): x for x in [*new, row]}
    yours = {row["method"]: row}
    others = {x["method"]: x for x in new if x["version"] == row["version"]}
    others |= rows.read_rows(folder / "rows", row["version"])
    own = rows.file_name(row["method"])
    results = _with_yours(
        results, yours | {k: x for k, x in others.items() if rows.file_name(k) != own}
    )
    pictures = folder / "cases.png", (folder / "rows" / own).with_suffix(".png")
    with together([*files, earlier, *pictures], force=True):
        for path, content in (*files.items(), (earlier, results)):
            write_json(path, content)
        for path in pictures:
            figures.save(drawn, path)
    return results


def _with_yours(results: dict[str, Any], yours: dict[str, rows.Row]) -> dict[str, Any]:
    marked = {f"yours: {name}": row for name, row in yours.items()}
    return results | {"methods": marked | results["methods"]}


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
