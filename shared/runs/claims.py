"""What a paper claims, with the test and the bar for each claim."""

import math
from typing import NamedTuple

Cases = dict[str, dict[str, list[float]]]
"""By reading and then by method: a score for each test case.

The methods are "network", the controls "input" and "untrained", and any rivals.
"""


class Claim(NamedTuple):
    """The claim that a score lies between `low` and `high`.

    Attributes
    ----------
    readings
        The fair ways to take the test, as the package's `studies.claims` names them.
    against
        A method whose score on each case is taken off before the bar is applied.
    cost, missing
        Without its readings a claim is not run, at this cost; or not testable, for want of this.
    ours
        Whether the test is a harder one of ours, which says nothing against the paper.
    """

    section: str
    says: str
    test: str = ""
    readings: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    against: str | None = None
    cost: str = ""
    missing: str = ""
    ours: bool = False
