"""results.json: our scores beside the published ones, doing nothing, and the baselines."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shared._files import read_json, write_json
from shared.errors import UserError
from shared.runs import Run

_FORMAT = 1

Metrics = dict[str, dict[str, Any]]
"""By metric: `value`, `published`, `input` and `baselines`."""


def compare(scores: Mapping[str, Mapping[str, float]], published: Mapping[str, float]) -> Metrics:
    """Arrange scores by metric. `scores` has "network", "input" and one entry for each baseline."""
    baselines = [method for method in scores if method not in ("network", "input")]
    return {
        name: {
            "value": value,
            "published": published.get(name),
            "input": scores["input"][name],
            "baselines": {m: scores[m][name] for m in baselines if name in scores[m]},
        }
        for name, value in scores["network"].items()
    }


def describe(run: Run[Any], metrics: Metrics) -> dict[str, Any]:
    """What a results.json holds."""
    return {
        "format": _FORMAT,
        "paper": run.paper.name,
        "experiment": run.experiment,
        "preset": run.preset,
        "seed": run.seed,
        "commit": run.commit,
        "hardware": run.hardware,
        "train_seconds": round(sum(read_history(run)["seconds"])),
        "deviations": run.deviations,
        "metrics": metrics,
    }


def write_results(run: Run[Any], metrics: Metrics, folder: Path) -> dict[str, Any]:
    """Write `folder`/results.json, and return what it holds."""
    write_json(folder / "results.json", results := describe(run, metrics))
    return results


def read_results(folder: Path) -> dict[str, Any]:
    """What `folder`/results.json holds."""
    results = read_json(folder / "results.json")
    if results.get("format") != _FORMAT:
        raise UserError(
            f"{folder} has format {results.get('format')}; upgrade seisrepro to read it"
        )
    return results


def read_history(run: Run[Any]) -> dict[str, list[float]]:
    """The columns of history.csv: one value an epoch."""
    with (run.folder / "history.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def evaluation_folder(run: Run[Any], out: Path | None) -> Path:
    """Where `evaluate` writes: `out`, or else a folder in runs/. Never over another run."""
    folder = out or Path("runs", run.paper.name, f"{run.folder.resolve().name}-evaluation")
    if (folder / "recipe.json").exists() and not folder.samefile(run.folder):
        raise UserError(f"{folder} holds another run; choose another --out")
    return folder
