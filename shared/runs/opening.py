"""Opening a run: to train in its folder, or to use its weights."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from shared._files import atomic, remove_partial_files, require_own_folder
from shared.errors import UserError, warn
from shared.runs import _provenance, _user_files, packs, results
from shared.runs.folders import Run, as_stored, read_run, write_run
from shared.runs.papers import Paper

_Recipe = TypeVar("_Recipe")

SHIPPED = "shipped"
"""In place of a run folder: the weights that come with the package."""


def claimed(run: Run[_Recipe]) -> Run[_Recipe]:
    """Return the run as it is to train: new, or as stored. A folder of other files is refused."""
    commits, is_stored = [run.commit] if run.pack else [], (run.folder / "recipe.json").exists
    require_own_folder(run.folder, is_stored, "a run")
    if is_stored():
        run = as_stored(run)
        commits.insert(0, run.commit)
    elif not run.pack:
        digests = _user_files.digests(run.files)
        run = replace(run, hardware=_provenance.hardware(), digests=digests, settings=run.changes)
    return replace(run, commit=_provenance.all_commits(*commits, _provenance.commit()))


def begin(run: Run[Any]) -> None:
    """Record a `claimed` run in its folder, and open into that any pack that it goes on from.

    A fine-tuned run keeps its starting weights until they are scored, so it can end anywhere.
    """
    remove_partial_files(run.folder)
    write_run(run)
    if run.pack:
        packs.unpack(run.pack, run)
    kept = run.folder / results.STARTING_WEIGHTS
    if run.is_fine_tuned and not (kept.exists() or (run.folder / results.STARTING_SCORES).exists()):
        with (
            suppress(UserError),
            atomic(kept) as temporary,
        ):  # An older pack may have left them behind.
            start = starting_point(run.paper, str(run.start_from), run.experiment)
            shutil.copyfile(start.folder / "model.keras", temporary)


def load_run(
    paper: Paper, model: str | Path | None = None, experiment: str | None = None
) -> Run[Any]:
    """Open a finished run's folder or pack, or by default an experiment's shipped weights."""
    if model is None or model == SHIPPED:
        shipped = paper.shipped_weights()
        if experiment not in (None, *shipped):
            raise UserError(
                f"no weights are shipped for {experiment}; use those of {' or '.join(shipped)}, "
                "or train and give --model"
            )
        folder = paper.folder / "pretrained" / (experiment or shipped[0])
    else:
        folder = Path(model).parent if Path(model).name == "model.keras" else Path(model)
        if folder.suffix == ".keras" and not folder.is_dir():
            raise UserError(f"{folder} holds only a network; here, name a folder that train wrote")
        if pack := packs.find_pack(folder):
            folder = packs.opened(pack)
    run = read_run(paper, folder)
    if experiment not in (None, run.experiment):
        raise UserError(f"{folder} is a run of {run.experiment}; leave out --experiment")
    if not (folder / "model.keras").exists():
        raise UserError(f"{folder} has not finished training; repeat its train command to resume")
    return replace(run, folder=folder.absolute())  # A cluster's workers start elsewhere.


def load_to_apply(paper: Paper, model: Any, experiment: str | None, default: str) -> Run[Any]:
    """Open a run as `load_run` does, but by default the shipped weights of `default`.

    `model` may also be a .keras file or a Keras model. It is given data as the run that it lies
    in was, or else as the experiment's shipped weights are.
    """
    run = _to_apply(paper, model, experiment or (default if _is_shipped(model) else None))
    share = results.share_trained(run) if (run.folder / "history.csv").exists() else 1
    if share < 1:
        warn(f"{model} has had only {share:.0%} of its training; repeat its train command to go on")
    elif run.preset == "quick":
        warn(f"{model} is a quick run, which is only a first try; train with --preset laptop")
    return run


def with_settings(run: Run[Any], method: str, settings: Mapping[str, float] | None) -> Run[Any]:
    """Return the run with a user's settings for its classical `method`, which are checked."""
    if not settings:
        return run
    if method == "network":
        raise UserError("--set is for a classical --method, such as those that --help lists")
    from shared.classical.tuning import stored_settings  # SciPy would slow `--help` down.

    stored_settings(run.folder, method, dict(settings))
    return replace(run, method_settings=dict(settings))


def are_default(paper: Paper, model: Any, experiment: str | None, method: str) -> bool:
    """Tell whether `apply` takes the network that it takes when it is told nothing."""
    return method == "network" and _is_shipped(model) and experiment in (None, paper.to_apply)


def _is_shipped(model: Any) -> bool:
    return model is None or (isinstance(model, str) and model == SHIPPED)


def _to_apply(paper: Paper, model: Any, experiment: str | None) -> Run[Any]:
    if _is_shipped(model):
        return load_run(paper, model, experiment)
    if isinstance(model, str | os.PathLike):
        if (model := Path(model)).suffix != ".keras" or model.is_dir():
            return load_run(paper, model, experiment)
        if not model.is_file():
            raise UserError(f"{model} is not a file; check the path")
        if (model.parent / "recipe.json").exists():
            return replace(load_run(paper, model.parent, experiment), saved=model)
    elif not hasattr(model, "predict_on_batch"):
        raise UserError(
            f"model is a run's folder, a .keras file or a Keras model, not {type(model)}"
        )
    run = load_run(paper, None, experiment)
    if experiment is None:
        warn(
            "the network comes with no recipe.json, so its data are scaled and sampled as for the "
            f"shipped weights of {run.experiment} (--experiment)"
        )
    return replace(run, saved=model)


def starting_point(paper: Paper, start_from: str, experiment: str) -> Run[Any]:
    """Open the run that `--from` names: a folder, or this experiment's shipped weights."""
    return load_run(paper, start_from, experiment if start_from == SHIPPED else None)
