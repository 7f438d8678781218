"""results.json: our scores beside the published ones, doing nothing, and the baselines."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shared._files import read_json, require_own_folder, write_json
from shared.errors import UserError
from shared.runs import migrate
from shared.runs._state import CHECKPOINT_FILE, read_notes
from shared.runs.folders import Run
from shared.runs.recipes import fields_of_the_run

_FORMAT = 1
_PROGRESS_FILE = "progress.json"

PAPERS_SCORES = "paper_network.json"
"""In the folder of a user's network: the scores of the paper's under the same recipe."""

STARTING_SCORES = "starting_weights.json"
"""In the folder of a fine-tuned run: the scores of the weights that it started from."""

STARTING_WEIGHTS = "starting_weights.keras"
"""In the same folder, until it has those scores: the weights themselves."""

Scores = Mapping[str, Mapping[str, float]]
"""By method, and then by metric."""

Metrics = dict[str, dict[str, Any]]
"""By metric: `value`, `published`, `input`, `baselines`, and any `others`' on their own data."""


def compare(run: Run[Any], scores: Scores) -> Metrics:
    """Arrange scores by metric. `scores` has "network", "input" and one entry for each baseline."""
    published = {} if run.files else run.paper.published.get(run.experiment, {})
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
    """Return the content of the run's results.json."""
    done, own = progress(run), fields_of_the_run(run.presets.origins)
    return {
        "format": _FORMAT,
        "paper": run.paper.name,
        "experiment": run.experiment,
        "preset": run.preset,
        "seed": run.seed,
        "commit": run.commit,
        "hardware": run.hardware,
        "train_seconds": done["seconds"],
        "share_done": share_trained(run),
        "legs": legs(run),
        "deviations": [record.text for record in run.deviations],
        "deviation_records": [record._asdict() for record in run.deviations],
        "settings": run.settings or {},
        "run_values": {name: getattr(run.recipe, name) for name in own},
        "metrics": metrics,
    }


def write_scores(run: Run[Any], scores: Scores, folder: Path) -> dict[str, Any]:
    """Write each method's scores into `folder`/results.json, and return what that holds."""
    return write_results(run, compare(run, scores), folder)


def write_results(
    run: Run[Any], metrics: Metrics, folder: Path, conclusions: Sequence[Mapping[str, str]] = ()
) -> dict[str, Any]:
    """Write `folder`/results.json, and return what it holds."""
    for path in (run.folder / name for name in (PAPERS_SCORES, STARTING_SCORES)):
        for name, value in read_json(path).items() if path.exists() else ():
            if name in metrics:
                metrics[name]["baselines"][path.stem] = value
    results = describe(run, metrics) | ({"conclusions": list(conclusions)} if conclusions else {})
    write_json(folder / "results.json", results)
    return results


def read_results(folder: Path) -> dict[str, Any]:
    """Read `folder`/results.json."""
    results = read_json(folder / "results.json")
    if results.get("format") != _FORMAT:
        raise UserError(
            f"{folder} has format {results.get('format')}; upgrade seisrepro to read it"
        )
    return migrate.results(results)


def read_history(run: Run[Any]) -> dict[str, list[float]]:
    """The columns of history.csv: one value an epoch."""
    return _history(run.folder)


def progress(run: Run[Any]) -> dict[str, float]:
    """The `epochs` and `seconds` of training that went into the run's model.keras."""
    noted = _noted(run.folder) or _progress(run.folder)
    return {name: noted[name] for name in ("epochs", "seconds")}


def is_finished(run: Run[Any]) -> bool:
    """Whether the run's model.keras has had all its training."""
    saved = all((run.folder / name).exists() for name in ("model.keras", "history.csv"))
    return saved and share_trained(run) >= 1


def has_levelled_off(validation_losses: Sequence[float], recipe: Any) -> bool:
    """Whether the last `patience` epochs, if a recipe has any, failed to gain 2 % on all before."""
    patience = getattr(recipe, "patience", None)
    if not patience or len(validation_losses) <= patience:
        return False
    return min(validation_losses[-patience:]) > 0.98 * min(validation_losses[:-patience])


def share_trained(run: Run[Any]) -> float:
    epochs = progress(run)["epochs"]
    losses = read_history(run)["val_loss"][: int(epochs)]
    return 1.0 if has_levelled_off(losses, run.recipe) else epochs / run.recipe.epochs


def legs(run: Run[Any]) -> list[dict[str, Any]]:
    """Each sitting that went into the run's model.keras, with what it ran on and its steps."""
    return _noted(run.folder).get("legs") or [unrecorded_leg(run)]


def unrecorded_leg(run: Run[Any], steps: int | None = None) -> dict[str, Any]:
    """What is known of the training that was done before legs were recorded."""
    return {"commit": run.commit, "hardware": run.hardware, "precision": None, "steps": steps}


def note_progress(folder: Path) -> None:
    """Record how far model.keras was trained: if the run goes on, history.csv runs ahead of it."""
    if (folder / "history.csv").exists():
        write_json(folder / _PROGRESS_FILE, _noted(folder) | _progress(folder) | _legs(folder))


def share_done(results: Mapping[str, Any]) -> float:
    """Return how much of its training a results.json reports, from 0 to 1."""
    return float(results.get("share_done", 1))


def run_name(experiment: str, preset: str, seed: int) -> str:
    """Name the default folder of a run that changes nothing else."""
    return f"{experiment}-{preset}" + f"-seed{seed}" * bool(seed)


def reference_name(results: Mapping[str, Any]) -> str:
    """Name a published run's folder. That of the laptop's first seed is just the experiment."""
    name = run_name(results["experiment"], results["preset"], results["seed"])
    return name.removesuffix("-laptop")


def evaluation_folder(run: Run[Any], out: Path | None, force: bool = False) -> Path:
    """Return where `evaluate` writes: `out`, or a folder in runs/. It holds nothing of others'."""
    folder = out or Path("runs", run.paper.name, f"{run.folder.resolve().name}-evaluation")
    if (folder / "recipe.json").exists():
        if not folder.samefile(run.folder):
            raise UserError(f"{folder} holds another run; choose another --out")
        return folder

    def is_of_the_run() -> bool:
        found, same = read_results(folder), {"paper": run.paper.name, "experiment": run.experiment}
        same |= {} if out is None else {name: getattr(run, name) for name in ("preset", "seed")}
        is_alike = out is None or found.get("settings", {}) == json.loads(
            json.dumps(run.settings or {})
        )
        return same.items() <= found.items() and is_alike and "arms" not in found

    require_own_folder(folder, is_of_the_run, "this run's scores", force)
    return folder


def _noted(folder: Path) -> dict[str, Any]:
    return read_json(folder / _PROGRESS_FILE) if (folder / _PROGRESS_FILE).exists() else {}


def _legs(folder: Path) -> dict[str, Any]:
    if not (folder / CHECKPOINT_FILE).exists():
        return {}
    return {"legs": read_notes(folder / CHECKPOINT_FILE)["legs"]}


def _history(folder: Path) -> dict[str, list[float]]:
    with (folder / "history.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def _progress(folder: Path) -> dict[str, float]:
    history = _history(folder)
    return {"epochs": history["epoch"][-1], "seconds": round(sum(history["seconds"]))}
