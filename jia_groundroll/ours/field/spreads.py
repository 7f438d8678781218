"""Where the receivers of a land shot lie."""

from typing import NamedTuple

import numpy as np

from shared.modelling.draws import log_uniform

KINDS = {"line": 0.32, "coarse": 0.22, "aside": 0.21, "short": 0.19, "cdp": 0.06}
"""With how often training draws each. A source lies `aside` of the line in a 3D survey."""

WIDEST = 125.0
"""Metres between traces."""


class Spread(NamedTuple):
    """Rising `offsets` along the line from the source, which lies `aside` of it. In metres."""

    kind: str
    offsets: np.ndarray
    aside: float

    @property
    def distances(self) -> np.ndarray:
        return np.hypot(self.offsets, self.aside)

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.offsets)))


def draw_spread(kind: str, rng: np.random.Generator) -> Spread:
    """An end-on or split spread of one of `KINDS`. That of a CDP gather has gaps."""
    counts, spacings = {
        "line": ((32, 200), (7, 55)),
        "coarse": ((22, 96), (50, WIDEST)),
        "aside": ((40, 140), (18, 65)),
        "short": ((16, 96), (1.5, 10)),
        "cdp": ((16, 64), (25, 120)),
    }[kind]
    steps = np.full(round(log_uniform(counts, rng)), log_uniform(spacings, rng))
    if kind == "cdp":
        steps *= rng.lognormal(0, rng.uniform(0, 0.8), len(steps))
    places, is_split = np.cumsum(steps), rng.random() < (0.35 if kind == "short" else 0.65)
    source = rng.uniform(0.15, 0.85) * places[-1] if is_split else -rng.uniform(-1, 5) * steps[0]
    return Spread(kind, places - source, log_uniform((50, 1400), rng) * (kind == "aside"))
