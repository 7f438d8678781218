"""Run folders: claiming one, and opening it again."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from shared._files import read_json, remove_partial_files, write_json
from shared.errors import UserError
from shared.runs import _provenance, recipes
from shared.runs.recipes import Paper

_Recipe = TypeVar("_Recipe")

SHIPPED = "shipped"
"""In place of a run folder: the weights that come with the package."""

_FORMAT = 1
_IDENTITY = "paper", "experiment", "preset", "seed", "files", "start_from"


@dataclass(frozen=True)
class Run(Generic[_Recipe]):
    """One training of one recipe, as recipe.json records it.

    Attributes
    ----------
    files
        The user's own data by role ("input", "label"); empty for the paper's data.
    start_from
        The run whose weights this one started from.
    trained_on
        What `apply` must know of the training data, such as its normalisation and sampling.
    digests
        The SHA-256 of each of `files` when the run began.
    reading
        The keywords with which `shared.io.open_file` opens `files`.
    inherited
        Fields that were added or revised after the run began. A resumed run keeps its own values.
    time_limit
        Seconds of training after which this sitting stops. It is not stored.
    """

    paper: Paper
    folder: Path
    experiment: str
    preset: str
    seed: int
    recipe: _Recipe
    files: dict[str, str] = field(default_factory=dict)
    start_from: str | None = None
    trained_on: dict[str, Any] = field(default_factory=dict)
    commit: str = ""
    hardware: str = ""
    digests: dict[str, str] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    inherited: list[str] = field(default_factory=list)
    time_limit: float | None = None

    def changed(self, **values: Any) -> "Run[_Recipe]":
        """The run with other values in its recipe, such as those that a user's file dictates."""
        return dataclasses.replace(self, recipe=recipes.changed(self.recipe, values))

    @property
    def origins(self) -> dict[str, str]:
        """Where each of this run's values comes from."""
        full, found = (
            self.paper.recipe("paper", self.experiment),
            self.paper.origins(self.experiment),
        )
        for name, origin in found.items():
            if (value := getattr(full, name)) != getattr(self.recipe, name):
                found[name] = f"changed from the paper preset's {recipes.as_text(value)} ({origin})"
        return found

    @property
    def deviations(self) -> list[str]:
        """Every way in which this run departs from the paper."""
        full = self.paper.recipe("paper", self.experiment)
        notes = recipes.differences(self.recipe, full, self.paper.origins(self.experiment))
        if self.files:
            notes.append("your own data take the place of the paper's")
        else:
            notes += self.paper.stand_ins(self.recipe)
        if self.start_from:
            notes.append(f"starts from the weights of {Path(self.start_from).name}")
        return notes


def begin(run: Run[_Recipe], trained_on: dict[str, Any]) -> Run[_Recipe]:
    """Claim the run's folder, or take it up again. A folder that holds anything else is refused."""
    if (run.folder / "recipe.json").exists():
        run = as_stored(run)
        remove_partial_files(run.folder)
    elif any(run.folder.glob("[!.]*")):
        raise UserError(f"{run.folder} holds files that are not a run; choose another --out")
    else:
        run = dataclasses.replace(
            run, commit="", hardware=_provenance.hardware(), digests=_digests(run)
        )
    commits = _provenance.all_commits(run.commit, _provenance.commit())
    run = dataclasses.replace(run, commit=commits, trained_on=trained_on)
    write_json(run.folder / "recipe.json", _describe(run))
    return run


def as_stored(run: Run[_Recipe]) -> Run[_Recipe]:
    """The run as its folder has it. One with another recipe, seed or data is refused."""
    stored = _read(run.paper, run.folder)
    ours, theirs = _describe(run), _describe(stored)
    clashes = [name for name in _IDENTITY if ours[name] != theirs[name]]
    preset = run.paper.recipe(run.preset, run.experiment)
    for name, value in vars(run.recipe).items():
        left_alone = name in stored.inherited and value == getattr(preset, name)
        clashes += [name] * (value != getattr(stored.recipe, name) and not left_alone)
    # An interval that matters is in the recipe too.
    if _digests(run) != stored.digests or run.reading | {"dt": 0} != stored.reading | {"dt": 0}:
        clashes.append("content in its files")
    if clashes:
        raise UserError(
            f"{run.folder} holds a run with another {', '.join(clashes[:4])}; "
            "choose another --out, or delete that folder"
        )
    return dataclasses.replace(stored, time_limit=run.time_limit)


def load_run(
    paper: Paper, model: str | Path | None = None, experiment: str | None = None
) -> Run[Any]:
    """Open a finished run folder, or by default the shipped weights of an experiment."""
    if model is None or model == SHIPPED:
        folder = paper.folder / "pretrained" / (experiment or next(iter(paper.experiments)))
        if not folder.is_dir():
            raise UserError(f"no weights are shipped for {folder.name}; train, then give --model")
    else:
        folder = Path(model).parent if Path(model).name == "model.keras" else Path(model)
    run = _read(paper, folder)
    if experiment not in (None, run.experiment):
        raise UserError(f"{folder} is a run of {run.experiment}; leave out --experiment")
    if not (folder / "model.keras").exists():
        raise UserError(f"{folder} has not finished training; repeat its train command to resume")
    return dataclasses.replace(
        run, folder=folder.absolute()
    )  # A cluster's workers start elsewhere.


def load_to_apply(
    paper: Paper, model: str | Path | None, experiment: str | None, method: str
) -> Run[Any]:
    """`load_run`, but a shipped network is by default that of the paper's `to_apply`."""
    if model in (None, SHIPPED) and method == "network":
        experiment = experiment or paper.to_apply
    return load_run(paper, model, experiment)


def starting_point(paper: Paper, start_from: str, experiment: str) -> Run[Any]:
    """The run that `--from` names: a folder of any experiment, or this one's shipped weights."""
    return load_run(paper, start_from, experiment if start_from == SHIPPED else None)


def _digests(run: Run[Any]) -> dict[str, str]:
    return {role: _sha256(Path(path)) for role, path in run.files.items()}


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _describe(run: Run[Any]) -> dict[str, Any]:
    content = {"format": _FORMAT, **vars(run), "paper": run.paper.name}
    del content["folder"], content["time_limit"]
    content |= {"recipe": dataclasses.asdict(run.recipe), "origins": run.origins}
    return json.loads(json.dumps(content))


def _read(paper: Paper, folder: Path) -> Run[Any]:
    path = folder / "recipe.json"
    content = read_json(path)
    if content.get("format") != _FORMAT:
        raise UserError(f"{path} has format {content.get('format')}; upgrade seisrepro to open it")
    if content.get("paper") != paper.name:
        raise UserError(f"{folder} is a run of {content.get('paper')}, not of {paper.name}")
    if missing := {*_IDENTITY, "recipe", "trained_on"} - content.keys():
        raise UserError(f"{path} has lost its {min(missing)}; restore it or train again")
    stored = {f.name: content[f.name] for f in dataclasses.fields(Run) if f.name in content}
    stored |= _migrated(paper, stored)
    # Any other field that the file lacks takes the `paper` preset's value.
    recipe = recipes.changed(paper.presets["paper"], stored["recipe"])
    stored.update(paper=paper, folder=folder, recipe=recipe)
    return Run(**stored)


def _migrated(paper: Paper, stored: dict[str, Any]) -> dict[str, Any]:
    """The stored recipe, and for fields that were added since, what the code did without them."""
    fields, former = vars(paper.presets["paper"]), dict(paper.former)
    if "per_device" in fields:
        former["per_device"] = _provenance.several_devices(stored.get("hardware", ""))
    added = fields.keys() - stored["recipe"].keys()
    inherited = sorted(added.union(stored.get("inherited", former)))
    return {"recipe": former | stored["recipe"], "inherited": inherited}
