"""What every paper's recipe can do: record where each value comes from, and be changed."""

import dataclasses
import difflib
import inspect
import json
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

import pydantic

from shared.errors import UserError

_Value = TypeVar("_Value")
_Recipe = TypeVar("_Recipe")

CHECKED = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False)
"""The `config` of a recipe's dataclass."""

KEPT: Any = ...
"""In `Presets.varied`, in place of a value: the preset's own, but from another origin."""

PRESET_NAMES = "quick", "laptop", "paper"

Change = Literal["method", "training", "data", "test", "nothing"]
"""What a deviation changes. The method is the network, its loss and its optimiser."""

Shape = tuple[int, ...]

_OF_THE_RUN = "the run's own"


class StandIn(NamedTuple):
    """What takes the place of a part of the paper. It is `made_up` if it is nothing like it."""

    text: str
    replaces: str
    changes: Change
    made_up: bool = False


def ours(parts: str) -> StandIn:
    """Mark an experiment that is not the paper's, by the `parts` in which it differs."""
    text = f"this experiment is ours: its {parts} are not the paper's"
    return StandIn(text, "the paper's method", "method")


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


def _field(value: _Value, origin: str) -> _Value:
    return dataclasses.field(default=value, metadata={"origin": origin})


@pydantic.dataclasses.dataclass(frozen=True, kw_only=True, config=CHECKED)
class BaseRecipe:
    """The values that any run has for its hardware, and what the plumbing asks of any recipe."""

    mixed_precision: bool = of_the_run(False, "true trains in bfloat16 on a GPU")
    bfloat16: bool = of_the_run(False, "true trains in it, if the processor has it")
    per_device: bool = chosen(False, "true lets each device clip and normalise its own share")

    CHANGES: ClassVar[Mapping[Change, str]] = {}
    """The names of the fields that change the method, the data and so on. Others tune training."""

    NETWORK: ClassVar[str] = ""
    """The names of the fields that a run must share with any weights that it starts from."""

    PLAIN_START: ClassVar[Mapping[str, Any]] = {}
    """The values with which training leaves a network's initial weights alone."""

    def shapes(self) -> list[tuple[Shape, Shape]]:
        """Return shapes of one input and its output that a network must take, training's first."""
        raise NotImplementedError

    def label_shape(self, output: Shape) -> Shape:
        """Return the shape of the label with which the loss compares one output."""
        return output

    def stand_ins(self) -> list[StandIn]:
        """Return what takes the place of the paper's private data, or of its method."""
        return []


@pydantic.dataclasses.dataclass(frozen=True, kw_only=True, config=CHECKED)
class GatherRecipe(BaseRecipe):
    """The recipe of an experiment that parts a user's files into gathers."""

    gather_key: str = chosen("fldr", "set from --gather-key")
    gather_size: pydantic.PositiveInt | None = chosen(None, "set from --gather-size")


@dataclasses.dataclass(frozen=True)
class Presets(Generic[_Recipe]):
    """One experiment's recipe in three sizes.

    `own_origins` are those of the `paper` preset's values where they are not its class's defaults.
    """

    quick: _Recipe
    laptop: _Recipe
    paper: _Recipe
    own_origins: Mapping[str, str] = dataclasses.field(default_factory=dict)

    def __getitem__(self, preset: str) -> _Recipe:
        if preset not in PRESET_NAMES:
            raise UserError(f"there is no preset '{preset}'; choose from {', '.join(PRESET_NAMES)}")
        return getattr(self, preset)

    @property
    def origins(self) -> dict[str, str]:
        """Where each value of the `paper` preset comes from."""
        return origins(self.paper) | dict(self.own_origins)

    def varied(
        self,
        quick: Mapping[str, Any] = {},
        laptop: Mapping[str, Any] = {},
        paper: Mapping[str, Any] = {},
        **fields: Any,
    ) -> "Presets[_Recipe]":
        """Return the presets of another experiment with the same network.

        The `fields` change every preset, and `paper` only that one. Both are given with their
        origins, as `stated(...)` or so. `quick` and `laptop` hold plain values.
        """

        def values(given: Mapping[str, Any]) -> dict[str, Any]:
            return {name: x.default for name, x in given.items() if x.default is not KEPT}

        return Presets(
            changed(self.quick, {**values(fields), **quick}),
            changed(self.laptop, {**values(fields), **laptop}),
            changed(self.paper, values({**fields, **paper})),
            dict(self.own_origins)
            | {k: x.metadata["origin"] for k, x in {**fields, **paper}.items()},
        )

    def extended_to(self, kind: type[_Value]) -> "Presets[_Value]":
        """Return these presets in a subclass, whose own fields all take its defaults."""
        own = inspect.get_annotations(kind)
        quick, laptop, paper = (
            kind(**{name: x for name, x in vars(self[preset]).items() if name not in own})
            for preset in PRESET_NAMES
        )
        return Presets(
            quick, laptop, paper, {k: x for k, x in self.own_origins.items() if k not in own}
        )


def origins(recipe: Any) -> dict[str, str]:
    """Return where each field's default comes from, with the fields that all papers share last."""
    common = {field.name for field in dataclasses.fields(GatherRecipe)}
    fields = sorted(dataclasses.fields(recipe), key=lambda field: field.name in common)
    return {field.name: field.metadata["origin"] for field in fields}


def fields_of_the_run(sources: Mapping[str, str]) -> list[str]:
    """Return the fields, of those with these origins, that were declared with `of_the_run`."""
    return [name for name, origin in sources.items() if origin.startswith(_OF_THE_RUN)]


def change_by(recipe: BaseRecipe, field: str) -> Change:
    """Return what a run changes by giving this field another value."""
    return next((kind for kind, x in recipe.CHANGES.items() if field in x.split()), "training")


def changed(recipe: _Recipe, values: Mapping[str, Any]) -> _Recipe:
    """Return a copy with other values, each converted to its field's type and checked."""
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


def named_by(settings: Iterable[str]) -> list[str]:
    """Return the fields in `FIELD=VALUE` texts."""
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
    """Write a value as `--set` takes it."""
    if isinstance(value, tuple | list):
        return ",".join(map(as_text, value))
    if value is None:
        return "none"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
