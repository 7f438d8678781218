"""A run, and the recipe.json that records it in its folder."""

import dataclasses
import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from shared._files import read_json, write_json
from shared.errors import UserError
from shared.runs import _user_files, deviations, migrate, recipes
from shared.runs.deviations import Deviation
from shared.runs.papers import Paper

_Recipe = TypeVar("_Recipe", covariant=True)

FINE_TUNING_FILES = {"input", "noise_from"}
"""The roles of a user's files on which `--from` starts gently."""

_FORMAT = 2
_IDENTITY = "paper", "experiment", "preset", "seed"
_OF_THE_LEG = "time_limit", "scored", "pack", "build", "saved"
_OWN_DATA = recipes.StandIn(
    "your own data take the place of the paper's", "the paper's data", "data"
)

Fingerprint = dict[str, dict[str, Any]]
"""For "layers", "loss" and "optimizer": a `name`, and a `value` that any change alters."""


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
        Seconds of training after which this leg stops. Like the next two, it is not stored.
    scored
        Whether this leg ends by saving model.keras and scoring it.
    pack
        The pack that this leg goes on from. `begin` opens it into the folder.
    settings
        The values that differed from the preset's when the run began. None until then.
    network
        The `name`, `digest` and Keras `config` of a user's network that replaces the paper's.
    build
        What makes that network from the recipe, in the leg that was given it. It is not stored.
    saved
        A .keras file or a Keras model that `apply` runs in place of the folder's. Nor is this.
    method_settings
        Values that `apply` gives a classical method in place of the tuned ones. Nor are these.
    script
        The `name` and `digest` of a changed copy of train.py, if one trains the run.
    fingerprint
        Of the layers, loss and optimiser that the run really has. None until it begins.
    edited
        The parts of the fingerprint in which the run's code is not the project's.
    optimizer
        The name of one that a stored run has in place of its experiment's.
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
    scored: bool = True
    pack: Path | None = None
    settings: dict[str, Any] | None = None
    network: dict[str, Any] | None = None
    build: Callable[[Any], Any] | None = None
    saved: Any = None
    method_settings: dict[str, float] = field(default_factory=dict)
    script: dict[str, str] | None = None
    fingerprint: Fingerprint | None = None
    edited: list[str] = field(default_factory=list)
    optimizer: str | None = None

    def changed(self, **values: Any) -> "Run[_Recipe]":
        """Return the run with other values in its recipe, such as a user's file dictates."""
        return dataclasses.replace(self, recipe=recipes.changed(self.recipe, values))

    @property
    def presets(self) -> recipes.Presets[Any]:
        """The recipes of the run's experiment."""
        return self.paper.presets_of(self.experiment)

    @property
    def is_fine_tuned(self) -> bool:
        return bool(self.start_from and self.files.keys() & FINE_TUNING_FILES)

    @property
    def origins(self) -> dict[str, str]:
        """Where each of this run's values comes from."""
        found = self.presets.origins
        for name, origin in found.items():
            if (value := getattr(self.presets.paper, name)) != getattr(self.recipe, name):
                found[name] = f"changed from the paper preset's {recipes.as_text(value)} ({origin})"
        return found

    @property
    def changes(self) -> dict[str, Any]:
        """The values that differ from those which the run's preset has today."""
        preset = vars(self.presets[self.preset])
        return {name: x for name, x in vars(self.recipe).items() if x != preset[name]}

    @property
    def deviations(self) -> list[Deviation]:
        """Every way in which this run departs from the paper."""
        recipe: Any = self.recipe
        found = deviations.of_values(recipe, self.presets)
        found += map(deviations.of_stand_in, [_OWN_DATA] if self.files else recipe.stand_ins())
        if start := self.start_from and Path(self.start_from).name:
            text = f"starts from the weights of {start}"
            found.append(Deviation("start_from", start, "derived", "training", text))
        if self.script:
            text = "trained by {name}, a changed copy of train.py ({digest:.6})"
            name, text = self.script["name"], text.format_map(self.script)
            found.append(Deviation("script", name, "derived", "training", text))
        replaced = {"optimizer": self.optimizer} if self.optimizer else {}
        for part in self.edited:
            replaced[part] = "{name} ({value:.6})".format_map((self.fingerprint or {})[part])
        if self.network:
            replaced["layers"] = "{name} ({digest:.6})".format_map(self.network)
        for part, value in replaced.items():
            text = f"{part} = {value}, in place of the recipe's own"
            found.append(Deviation(part, value, "stated", "method", text))
        return found


def differing_parts(first: Fingerprint, second: Fingerprint) -> list[str]:
    """Return which of the layers, the loss and the optimiser are not the same in both."""

    def same(a: Any, b: Any) -> bool:
        return a == b if isinstance(a, str) else math.isclose(a, b, rel_tol=2e-5)

    return [part for part in first if not same(first[part]["value"], second[part]["value"])]


def as_stored(run: Run[_Recipe]) -> Run[_Recipe]:
    """Return the run as its folder has it. One with another recipe, seed or data is refused."""
    stored = read_run(run.paper, run.folder)
    if run.experiment != stored.experiment:
        raise UserError(
            f"{run.folder} holds a run of another experiment; choose another --out, or go on "
            f"with --experiment {stored.experiment}"
        )
    clashes = [name for name in ("preset", "seed") if getattr(run, name) != getattr(stored, name)]
    if not _user_files.same_start(run.start_from, stored.start_from):
        clashes.append("start_from")
    for name in "network", "script":
        clashes += [name] * (
            len({(getattr(x, name) or {}).get("digest") for x in (run, stored)}) > 1
        )
    free, asked = recipes.fields_of_the_run(run.presets.origins), run.changes
    for name, value in vars(run.recipe).items():
        left_alone = name in stored.inherited and name not in asked
        if value != getattr(stored.recipe, name) and not left_alone and name not in free:
            clashes.append(name)
    # An interval that matters is in the recipe too.
    read_alike = run.reading | {"dt": 0} == stored.reading | {"dt": 0}
    if run.files.keys() != stored.files.keys():
        clashes.append("set of files")
    elif _user_files.digests(run.files) != stored.digests or not read_alike:
        clashes.append("content in its files")
    refuse_clashes(run.folder, clashes)
    wanted = {x: getattr(run.recipe, x) for x in free if x in asked or x not in stored.inherited}
    now = {name: getattr(run, name) for name in (*_OF_THE_LEG, "files", "start_from")}
    return dataclasses.replace(stored.changed(**wanted), **now)


def refuse_clashes(place: Path, clashes: list[str]) -> None:
    """Stop if the run that is asked for differs in anything from the one that is stored there."""
    if clashes:
        listed = ", ".join(x.replace("layers", "set of layers") for x in clashes[:4])
        raise UserError(
            f"{place} holds a run with another {listed}; go on with the same, or start anew in "
            "another --out"
        )


def write_run(run: Run[Any]) -> None:
    """Write the run's recipe.json."""
    content = {"format": _FORMAT, **vars(run), "paper": run.paper.name}
    for name in "folder", *_OF_THE_LEG:
        del content[name]
    content |= {"recipe": dataclasses.asdict(run.recipe), "origins": run.origins}
    write_json(run.folder / "recipe.json", json.loads(json.dumps(content)))


def read_run(paper: Paper, folder: Path) -> Run[Any]:
    return from_description(paper, read_json(folder / "recipe.json"), folder / "recipe.json")


def from_description(paper: Paper, content: dict[str, Any], path: Path) -> Run[Any]:
    """Return the run that the content of a recipe.json describes. It was read from `path`."""
    folder = path.parent if path.name == "recipe.json" else path
    if content.get("format") not in (1, _FORMAT):
        raise UserError(f"{path} has format {content.get('format')}; upgrade seisrepro to open it")
    if content.get("paper") != paper.name:
        raise UserError(f"{folder} is a run of {content.get('paper')}, not of {paper.name}")
    if missing := {*_IDENTITY, "files", "start_from", "recipe", "trained_on"} - content.keys():
        raise UserError(f"{path} has lost its {min(missing)}; restore it or train again")
    if content["format"] < _FORMAT:
        content = migrate.description(content, paper)
    names = {x.name for x in dataclasses.fields(Run)} - set(_OF_THE_LEG)
    stored = {name: content[name] for name in names & content.keys()}
    # A field that the file lacks takes its default, which must be what the code did without it.
    defaults = type(paper.recipe("paper", content["experiment"]))()
    stored.update(paper=paper, folder=folder, recipe=recipes.changed(defaults, stored["recipe"]))
    run = Run(**stored)
    # What differs from the preset, but was not set by the user, has been revised since.
    inherited = sorted({*run.inherited, *run.changes.keys() - (run.settings or {}).keys()})
    files = _user_files.found_again(run.files, run.digests, folder)
    return dataclasses.replace(run, files=files, inherited=inherited)
