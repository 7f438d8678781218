"""Studies: several variants of a recipe (arms), each trained with several seeds."""

import argparse
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import keras

from shared import cluster
from shared._files import read_json, require_own_folder, write_json
from shared._progress import say
from shared.errors import UserError
from shared.runs import recipes
from shared.runs.folders import Run, as_stored
from shared.runs.papers import Paper

_SCORES_FILE = "scores.json"


def plan_study(
    paper: Paper,
    name: str,
    base: Any,
    arms: Mapping[str, Mapping[str, Any]],
    seeds: int,
    arguments: argparse.Namespace,
    experiment: str | None = None,
) -> dict[str, list[Run[Any]]]:
    """Return the runs that a study's flags ask for. Each arm is a set of changes to `base`."""
    seeds = seeds if arguments.seeds is None else arguments.seeds
    if seeds < 1:
        raise UserError(f"--seeds {seeds} is too few; give 1 or more")
    if unknown := set(arguments.arms or []) - arms.keys():
        raise UserError(f"the study has no arm '{min(unknown)}'; choose from {', '.join(arms)}")
    base = recipes.with_settings(base, arguments.settings)
    settings = {name: getattr(base, name) for name in recipes.named_by(arguments.settings)}
    folder = (arguments.out or Path("runs", paper.name, f"{name}-{arguments.preset}")).resolve()
    if not arguments.dry_run:
        require_own_folder(folder, partial(_is_of_the_study, folder, name, arms), "this study")
    planned = {}
    for arm in arguments.arms or arms:
        own = arm if arm in paper.experiments else experiment or paper.default
        run = Run(paper, folder, own, arguments.preset, 0, recipes.changed(base, arms[arm]))
        run = replace(run, settings=settings)
        planned[arm] = [
            replace(run, seed=seed, folder=folder / f"{arm}-seed{seed}") for seed in range(seeds)
        ]
    return planned


def _is_of_the_study(folder: Path, name: str, arms: Iterable[str]) -> bool:
    if (folder / "results.json").exists():
        return read_json(folder / "results.json").get("experiment") == name
    return any(found for arm in arms for found in folder.glob(f"{arm}-seed*"))


def run_study(
    planned: Mapping[str, Sequence[Run[Any]]],
    train_and_score: Callable[[Run[Any]], dict[str, float]],
) -> dict[str, dict[str, list[float]]]:
    """Do the runs that are not done, seed by seed. A cluster's workers must see the folders."""
    order = [(arm, run) for arm, runs in planned.items() for run in runs]
    order.sort(key=lambda pair: pair[1].seed)
    if cluster.in_use():
        train_and_score = partial(cluster.in_own_process, train_and_score)
    done = cluster.ordered_map(partial(_once, train_and_score), [run for _, run in order])
    scores: dict[str, dict[str, list[float]]] = {arm: {} for arm in planned}
    for count, ((arm, run), found) in enumerate(zip(order, done, strict=True), 1):
        say(f"Done {count}/{len(order)}: {run.folder.name}")
        for metric, value in found.items():
            scores[arm].setdefault(metric, []).append(value)
    return scores


def _once(
    train_and_score: Callable[[Run[Any]], dict[str, float]], run: Run[Any]
) -> dict[str, float]:
    path = run.folder / _SCORES_FILE
    if path.exists():
        as_stored(run)  # Refuses another recipe.
    else:
        keras.backend.clear_session()
        write_json(path, train_and_score(run))
    return read_json(path)
