"""Each way in which a run departs from its paper, as a record from which verdicts are computed."""

from typing import Any, NamedTuple

from shared.runs.recipes import Change, Presets, StandIn, as_text, change_by, fields_of_the_run

MADE_UP = "made-up"
"""The origin of a stand-in that is nothing like the paper's data."""


class Deviation(NamedTuple):
    """A value that is not the `paper` preset's or, with no `field`, something that stands in.

    Attributes
    ----------
    value
        As `--set` takes it. For a stand-in, what it replaces.
    origin
        Of the `paper` preset's value, such as "stated". For a stand-in, "stand-in" or "made-up".
    changes
        "method" (the network, loss or optimiser), "training", "data", "test" or "nothing".
    text
        The same in a sentence, for readers only.
    """

    field: str | None
    value: str
    origin: str
    changes: Change
    text: str


def of_values(recipe: Any, presets: Presets[Any]) -> list[Deviation]:
    """Return a record for each value of the recipe that is not the `paper` preset's."""
    found, free = [], fields_of_the_run(presets.origins)
    for name, origin in presets.origins.items():
        value, full = getattr(recipe, name), getattr(presets.paper, name)
        if value != full and name not in free:
            kind = origin.partition(":")[0]
            text = f"{name} = {as_text(value)} (paper preset: {as_text(full)}, {kind})"
            found.append(Deviation(name, as_text(value), kind, change_by(recipe, name), text))
    return found


def of_stand_in(note: StandIn) -> Deviation:
    origin = MADE_UP if note.made_up else "stand-in"
    return Deviation(None, note.replaces, origin, note.changes, note.text)
