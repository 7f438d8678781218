"""The run that a command line asks for."""

import argparse
import dataclasses
import hashlib
import os
from pathlib import Path
from typing import Any

from shared._files import read_json
from shared.errors import UserError
from shared.runs import _user_files, migrate, packs, recipes
from shared.runs.folders import FINE_TUNING_FILES, Run
from shared.runs.opening import SHIPPED, starting_point
from shared.runs.papers import Paper
from shared.runs.results import run_name


def plan_run(paper: Paper, arguments: argparse.Namespace, default: str | None = None) -> Run[Any]:
    """Return the run that `shared.cli.train_parser`'s arguments ask for. Nothing is written yet.

    `default` is the experiment, unless the arguments name or imply another.
    """
    leg: dict[str, Any] = {"time_limit": arguments.time_limit, "scored": not arguments.no_score}
    if arguments.resume:
        return dataclasses.replace(_resumed(paper, arguments), **leg)
    if (arguments.input is None) != (arguments.label is None):
        raise UserError("--input and --label go together; give both")
    if not 0 <= arguments.seed < 2**31:
        raise UserError(f"--seed {arguments.seed} is out of range; use 0 to {2**31 - 1}")
    experiment = arguments.experiment or _implied(paper, arguments, default or paper.default)
    recipe = paper.recipe(arguments.preset, experiment)
    start_from, gentle = arguments.start_from, {}
    if start_from is not None:
        earlier = starting_point(paper, start_from, experiment)
        start_from = start_from if start_from == SHIPPED else str(earlier.folder.resolve())
        # The weights fit only the network that they were trained in.
        if type(earlier.recipe) is not type(recipe):
            raise UserError(
                f"{arguments.start_from} holds the network of {earlier.experiment}, which is not "
                f"that of {experiment}; leave out --from, or the flag that chooses {experiment}"
            )
        kept = {name: getattr(earlier.recipe, name) for name in recipe.NETWORK.split()}
        recipe = recipes.changed(recipe, kept)
        if _files(arguments).keys() & FINE_TUNING_FILES:
            gentle = _gentle(recipe, earlier.recipe)
    recipe = recipes.with_settings(recipe, arguments.settings)
    if _files(arguments) and "gather_key" in arguments:
        grouping = {name: getattr(arguments, name) for name in ("gather_key", "gather_size")}
        recipe = recipes.changed(recipe, {k: v for k, v in grouping.items() if v is not None})
    files, name = _files(arguments), run_name(experiment, arguments.preset, arguments.seed)
    folder = arguments.out or _default_folder(paper, name, arguments.settings, files, start_from)
    if gentle and (folder / "recipe.json").exists():  # It may be from before runs began gently.
        stored = read_json(folder / "recipe.json").get("recipe", {})
        gentle = {x: stored[x] for x in gentle.keys() & stored.keys()}
    asked = recipes.named_by(arguments.settings)
    recipe = recipes.changed(recipe, {x: value for x, value in gentle.items() if x not in asked})
    run = Run(
        paper, folder, experiment, arguments.preset, arguments.seed, recipe, files, start_from
    )
    return dataclasses.replace(run, reading=reading_options(arguments) if files else {}, **leg)


def _implied(paper: Paper, arguments: argparse.Namespace, default: str) -> str:
    """Return the experiment of the run that goes on, or of the weights that it starts from."""
    if arguments.out and (arguments.out / "recipe.json").exists():
        stored = read_json(arguments.out / "recipe.json")
        if stored.get("paper") == paper.name and {"format", "experiment", "recipe"} <= set(stored):
            return migrate.experiment_of(stored)
    if arguments.start_from is None:
        return default
    earlier = starting_point(paper, arguments.start_from, paper.to_apply or default)
    return (
        default
        if type(earlier.recipe) is type(paper.recipe("paper", default))
        else earlier.experiment
    )


def _gentle(recipe: Any, earlier: Any) -> dict[str, Any]:
    """Fine-tuning takes a tenth of the rate, fixes batch norm, and keeps the best weights."""
    own = vars(recipe)
    rates = {x: min(own[x], getattr(earlier, x)) / 10 for x in own if x.endswith("learning_rate")}
    return rates | {x: y for x, y in {"frozen_share": 1.0, "keep_last": False}.items() if x in own}


def _files(arguments: argparse.Namespace) -> dict[str, str]:
    return {
        role: str(path.resolve())
        for role, path in vars(arguments).items()
        if isinstance(path, Path) and role not in ("out", "resume", "layers")
    }


def _default_folder(
    paper: Paper, name: str, settings: list[str], files: dict[str, str], start_from: str | None
) -> Path:
    """Name a run's folder. The suffix follows what the files hold, so it survives their moving."""
    plain = Path("runs", paper.name, name)
    if not (settings or files or start_from):
        return plain

    def suffixed(*variation: Any) -> Path:
        suffix = hashlib.sha256(repr((sorted(settings), *variation)).encode()).hexdigest()[:6]
        return plain.with_name(f"{name}-{suffix}")

    by_path = suffixed(files, start_from)  # As earlier releases named it.
    if by_path.exists() or not all(Path(path).exists() for path in files.values()):
        return by_path
    start = start_from and (start_from if start_from == SHIPPED else os.path.relpath(start_from))
    return suffixed(_user_files.digests(files), start)


def _resumed(paper: Paper, arguments: argparse.Namespace) -> Run[Any]:
    """Return the run in `--resume`'s pack. Other flags may repeat its recipe, but not change it."""
    pack = packs.find_pack(arguments.resume)
    if pack is None:
        raise UserError(f"{arguments.resume} is no pack; seisrepro pack RUN FILE writes one")
    run = packs.packed_run(paper, pack)
    recipe = recipes.with_settings(run.recipe, arguments.settings)
    free = recipes.fields_of_the_run(run.presets.origins)
    clashes = [x for x, value in vars(recipe).items() if value != getattr(run.recipe, x)]
    clashes = [name for name in clashes if name not in free]
    for name, unsaid in ("experiment", None), ("preset", "quick"), ("seed", 0):
        clashes += [name] * (getattr(arguments, name) not in (unsaid, getattr(run, name)))
    clashes += ["start"] * bool(arguments.start_from and not run.start_from)
    clashes += ["set of files"] * bool(_files(arguments).keys() - run.files.keys())
    if clashes:
        raise UserError(f"{pack} holds a run with another {clashes[0]}; give only --out with it")

    files = run.files | _files(arguments)
    for role, path in files.items():
        if not _user_files.holds(Path(path), run.digests.get(role)):
            flag = "--" + role.replace("_", "-")
            raise UserError(f"{path} is not the file that trained {pack}; name it with {flag}")
    name = run_name(run.experiment, run.preset, run.seed)
    settings = [f"{x}={recipes.as_text(value)}" for x, value in (run.settings or {}).items()]
    folder = arguments.out or _default_folder(paper, name, settings, files, run.start_from)
    return dataclasses.replace(run, folder=folder, recipe=recipe, files=files, pack=pack)


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `shared.io.open_file` that the user gave."""
    names = (
        "dt",
        "sample_format",
        "shape",
        "dataset",
        "label_dataset",
        "time_axis",
        "axes",
        "header_columns",
    )
    return {name: value for name in names if (value := vars(arguments).get(name)) is not None}
