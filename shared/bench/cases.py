"""What a task is made of."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from shared.catalogue import Side
from shared.io.pairs import Pairs


class Case(NamedTuple):
    """An input and its answer as (traces, samples). One that needs no cleaning is its own answer.

    Attributes
    ----------
    name
        Its survey, and then what kind of case it is, joined by hyphens.
    dt
        Seconds. Where a source gives none, 4 ms stands in.
    offsets, positions
        Of each trace from its source, and of its source along the line, in metres. An angle
        gather has degrees for offsets.
    examples, example_positions
        Traces of the same survey with their answers, and where those lie.
    scored
        The traces that count: by default all.
    theirs
        The S/N (dB) that the case's authors reach on it.
    """

    name: str
    data: np.ndarray
    answer: np.ndarray
    dt: float = 0.004
    offsets: np.ndarray | None = None
    positions: np.ndarray | None = None
    examples: Pairs | None = None
    example_positions: np.ndarray | None = None
    scored: Any = slice(None)
    theirs: float | None = None

    @property
    def is_clean(self) -> bool:
        return self.data is self.answer

    def offered(self) -> dict[str, Any]:
        """What a method may ask for by name."""
        return {name: getattr(self, name) for name in OFFERED}


OFFERED = "dt", "offsets", "positions", "examples", "example_positions"


class Task(NamedTuple):
    """Raise the `version` whenever a case changes: scores of different versions do not compare.

    `cases` takes a side of the catalogue, and `draw` makes one pair from its training surveys. A
    task with no `draw` has one fixed set of cases.
    """

    version: int
    cases: Callable[[Side], list[Case]]
    draw: Callable[[np.random.Generator], Case] | None = None
