"""What every paper's recipe can do: record where each value comes from, and be changed."""

import dataclasses
import difflib
import importlib.util
import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, NamedTuple, Self, TypeVar, cast

import pydantic

from shared.errors import UserError

_Value = TypeVar("_Value")
_Recipe = TypeVar("_Recipe")

CHECKED = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False)
"""The `config` of a recipe's dataclass."""

KEPT: Any = ...
"""In `Overrides`, in place of a value: the preset's own, but from another origin."""

MADE_UP = "made-up"
"""The origin of a stand-in that is nothing like the paper's data."""

Change = Literal["method", "training", "data", "test", "nothing"]
"""What a deviation changes. The method is the network, its loss and its optimiser."""

_OF_THE_RUN = "the run's own"


class Overrides(dict[str, Any]):
    """The values that an experiment changes, each given as `stated(...)`, `chosen(...)` or so."""

    def __init__(self, **fields: Any) -> None:
        super().__init__({k: x.default for k, x in fields.items() if x.default is not KEPT})
        self.origins = {name: field.metadata["origin"] for name, field in fields.items()}


class StandIn(str):
    """A sentence on what takes the place of a part of the paper, with the same as a record."""

    replaces: str
    changes: Change
    made_up: bool

    def __new__(cls, text: str, replaces: str, changes: Change, made_up: bool = False) -> Self:
        note = super().__new__(cls, text)
        note.replaces, note.changes, note.made_up = replaces, changes, made_up
        return note


class Claim(NamedTuple):
    """A row of the README's table: an experiment's metric, and both in plain words."""

    experiment: str
    metric: str
    removes: str
    score: str


def _nothing(recipe: Any) -> tuple[()]:
    """A default for `Paper`, which must be pickled to reach a worker and so holds no lambda."""
    return ()


@dataclasses.dataclass(frozen=True)
class Paper:
    """All that the plumbing knows of a paper.

    Attributes
    ----------
    folder
        The package's folder, whose name is the paper's.
    presets
        The recipes `quick`, `laptop` and `paper`.
    experiments
        The fields that each experiment changes in a preset. The first is the default.
    stand_ins
        Says, in `StandIn`s, how a recipe differs from the paper in ways that no preset can mend.
    network_fields
        The fields that a run takes over from the one whose weights it starts from.
    adjustments
        Further changes for one (preset, experiment).
    headline
        Metrics that the scoreboard shows although none is published.
    lower_is_better
        The metrics that are errors.
    not_comparable
        By (experiment, metric): why our figure cannot be held against the published one.
    stand_in_scores
        The (experiment, metric) whose test data are neither the paper's nor their like.
    former
        For runs from before these fields were added or revised: the values that they had then.
    study
        The script that compares variants of the recipe, if there is one.
    front_page
        Its rows in the README's table.
    to_apply
        The experiment whose network `apply` takes by default, if not the first.
    long_runs
        The experiments whose `paper` preset gives a verdict, each with its place in the queue.
    is_ours
        Whether a recipe needs the code in the package's `ours`.
    changes
        What another value of a field changes, by the names of the fields. The rest change training.
    trial_shapes
        For a recipe: some shapes of one input that any network must take, each with its output's.
    plain_start
        The values with which a recipe leaves a network's initial weights alone.
    unused
        For a recipe: the fields that only another experiment reads.
    fine_tunes_on
        The roles of a user's files on which `--from` starts gently.
    variant
        For a recipe of ours: the package within `ours` whose modules come first, if any.
    other_studies
        Scripts like `study`. Each names its results after itself.
    """

    folder: Path
    presets: Mapping[str, Any]
    experiments: Mapping[str, Mapping[str, Any]]
    stand_ins: Callable[[Any], list[str]]
    network_fields: tuple[str, ...]
    adjustments: Mapping[tuple[str, str], Mapping[str, Any]] = dataclasses.field(
        default_factory=dict
    )
    headline: tuple[str, ...] = ()
    lower_is_better: tuple[str, ...] = ()
    not_comparable: Mapping[tuple[str, str], str] = dataclasses.field(default_factory=dict)
    stand_in_scores: tuple[tuple[str, str], ...] = ()
    former: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    study: str | None = None
    front_page: tuple[Claim, ...] = ()
    to_apply: str | None = None
    long_runs: Mapping[str, int] = dataclasses.field(default_factory=dict)
    is_ours: Callable[[Any], bool] | None = None
    changes: Mapping[Change, Iterable[str]] = dataclasses.field(default_factory=dict)
    trial_shapes: Callable[[Any], Iterable[tuple[tuple[int, ...], ...]]] = _nothing
    plain_start: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    unused: Callable[[Any], Iterable[str]] = _nothing
    other_studies: tuple[str, ...] = ()
    fine_tunes_on: tuple[str, ...] = ("input",)
    variant: Callable[[Any], str] | None = None

    @property
    def name(self) -> str:
        return self.folder.name

    def recipe(self, preset: str, experiment: str | None) -> Any:
        """A preset as an experiment uses it; with none, the first."""
        experiment = experiment or next(iter(self.experiments))
        for name, known in (preset, self.presets), (experiment, self.experiments):
            if name not in known:
                raise UserError(f"{self.name} has no '{name}'; choose from {', '.join(known)}")
        values = {**self.experiments[experiment], **self.adjustments.get((preset, experiment), {})}
        return changed(self.presets[preset], values)

    def origins(self, experiment: str) -> dict[str, str]:
        """Where each value of an experiment's `paper` preset comes from."""
        found = origins(self.presets["paper"])
        for changes in self.experiments[experiment], self.adjustments.get(("paper", experiment)):
            found |= dict.fromkeys(changes or (), "our choice: for this experiment")
            found |= getattr(changes, "origins", {})
        return found

    def module(self, name: str, recipe: Any) -> ModuleType:
        """The paper's module of this name, or that in `ours` if the recipe needs it.

        This is the one place where the two are told apart.
        """
        is_whole = type(recipe) is type(self.presets["paper"])
        if is_whole and self.is_ours and self.is_ours(recipe):
            for variant in self.variant(recipe) if self.variant else "", "":
                ours = ".".join(filter(None, (self.name, "ours", variant, name)))
                if importlib.util.find_spec(ours):
                    return importlib.import_module(ours)
        return importlib.import_module(f"{self.name}.{name}")

    def change_by(self, field: str) -> Change:
        """What a run changes by giving this field another value."""
        if field in fields_of_the_run(origins(self.presets["paper"])):
            return "nothing"
        return next((kind for kind, names in self.changes.items() if field in names), "training")


def stated(value: _Value, section: str) -> _Value:
    """A field whose value the paper gives."""
    return _field(value, f"stated: {section}")


def derived(value: _Value, how: str) -> _Value:
    """A field whose value follows from the paper's own numbers."""
    return _field(value, f"derived: {how}")


def from_code(value: _Value, what: str) -> _Value:
    """A field whose value is in the authors' public code."""
    return _field(value, f"authors' code: {what}")


def reported(value: _Value, source: str) -> _Value:
    """A field whose value a third party gives for a paper that we could not read."""
    return _field(value, f"reported: {source}")


def chosen(value: _Value, why: str) -> _Value:
    """A field that the paper leaves open."""
    return _field(value, f"our choice: {why}")


def of_the_run(value: _Value, what: str) -> _Value:
    """A field that is no part of a paper's recipe, such as the precision of the arithmetic.

    Another value is recorded, but is no deviation, and a run may change it from leg to leg.
    """
    return _field(value, f"{_OF_THE_RUN}: {what}")


def fields_of_the_run(sources: Mapping[str, str]) -> list[str]:
    """Of the fields whose origins are `sources`, those that were declared with `of_the_run`."""
    return [name for name, origin in sources.items() if origin.startswith(_OF_THE_RUN)]


def by_name(field: _Value) -> _Value:
    """A field that is given only by name, so that adding it shifts no other's position."""
    cast(dataclasses.Field[Any], field).kw_only = True
    return field


def _field(value: _Value, origin: str) -> _Value:
    return dataclasses.field(default=value, metadata={"origin": origin})


def origins(recipe: Any) -> dict[str, str]:
    """Where each field's default comes from. `Paper.origins` knows of experiments too."""
    return {field.name: field.metadata["origin"] for field in dataclasses.fields(recipe)}


def changed(recipe: _Recipe, values: Mapping[str, Any]) -> _Recipe:
    """A copy with other values, each converted to its field's type and checked."""
    fields = list(origins(recipe))
    for name in values.keys() - fields:
        near = difflib.get_close_matches(name, fields, n=1)
        cure = f"did you mean {near[0]}?" if near else "train --dry-run lists the fields"
        raise UserError(f"the recipe has no field '{name}'; {cure}")
    try:
        return type(recipe)(**{name: getattr(recipe, name) for name in fields} | dict(values))
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        reason = first["msg"].removeprefix("Value error, ")
        if not first["loc"]:
            raise UserError(reason) from None
        name = str(first["loc"][0])
        raise UserError(f"{name}={as_text(values[name])} is not allowed: {reason}") from None


def require_ranges(recipe: Any, *names: str) -> None:
    """For a recipe's `__post_init__`: each of these fields must be a pair from low to high."""
    for name in names:
        if getattr(recipe, name)[0] > getattr(recipe, name)[1]:
            raise ValueError(f"{name} must run from low to high")


def widened(recipe: Any, kind: type[_Recipe], **values: Any) -> _Recipe:
    """The same values in a subclass, whose further fields keep their defaults unless given."""
    return kind(**vars(recipe) | values)


def named_by(settings: Iterable[str]) -> list[str]:
    """The fields in `FIELD=VALUE` texts."""
    return [text.partition("=")[0].strip().replace("-", "_") for text in settings]


def with_settings(recipe: _Recipe, settings: Iterable[str]) -> _Recipe:
    """Apply `FIELD=VALUE` texts. A list is written `1,2,3` or `[1, 2, 3]`; nothing is `none`."""
    values: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise UserError(f"--set takes FIELD=VALUE, such as epochs=5, not '{setting}'")
        name = name.replace("-", "_")
        if isinstance(getattr(recipe, name, None), tuple):
            items = text.strip("[]()").rstrip(",")
            values[name] = [item.strip(" '\"") for item in items.split(",")] if items else []
        else:
            values[name] = None if text.lower() == "none" else text
    return changed(recipe, values)


def as_text(value: Any) -> str:
    """A value as `--set` takes it."""
    if isinstance(value, tuple | list):
        return ",".join(map(as_text, value))
    if value is None:
        return "none"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def differences(recipe: Any, paper: Any, sources: Mapping[str, str] | None = None) -> list[str]:
    """One line for each field that differs from the `paper` preset, whose origins are `sources`."""
    return [
        f"{name} = {as_text(getattr(recipe, name))} (paper preset: "
        f"{as_text(getattr(paper, name))}, {origin.partition(':')[0]})"
        for name, origin in (sources or origins(paper)).items()
        if getattr(recipe, name) != getattr(paper, name) and not origin.startswith(_OF_THE_RUN)
    ]
