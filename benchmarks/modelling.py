"""One shot in our engine against Devito, and several shots on one core and on two."""

import os
import tempfile
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np

from benchmarks import _devito
from benchmarks._measure import in_turns, record
from shared.modelling import geology
from shared.modelling.acoustic import Acquisition, Medium, simulate
from shared.modelling.shots import Shot, model_shots
from shared.modelling.wavelets import ricker


def uncached(shots: list[Shot], workers: int) -> None:
    with tempfile.TemporaryDirectory() as os.environ["SEISREPRO_CACHE"]:
        model_shots(shots, workers)


def main() -> None:
    rng = np.random.default_rng(0)
    velocity = geology.add_salt(geology.sediments((300, 300), 8.0, rng), 8.0, rng)
    medium = Medium(velocity, 310 * velocity**0.25, 8.0)
    receivers = np.column_stack([np.arange(600) * 4.0, np.full(600, 8.0)])
    survey = Acquisition((25.0, 7.0), receivers, ricker(15, 0.002), 0.002, 1500)

    shoot = partial(simulate, medium, survey, free_surface=True)
    by_devito = mock.patch("shared.modelling._engine.propagate", _devito.propagate)(lambda: shoot())
    plain, fast = in_turns([by_devito, shoot], repeats=5)
    shots = [Shot(medium, replace(survey, source=(25.0 + x, 7.0)), True) for x in range(16)]
    lines = in_turns([partial(uncached, shots, workers) for workers in (1, 2)], repeats=5)
    one, two = (taken / len(shots) for taken in lines)
    rows = [
        ("300 x 300 cells, 3 s", "Devito", plain, fast),
        ("16 such shots on two cores", "one core", one, two),
    ]
    table = [
        [work, against, f"{a:.2f}", f"{b:.2f}", f"{a / b:.2f}"] for work, against, a, b in rows
    ]
    record("modelling", [["work", "baseline", "its seconds a shot", "ours", "ratio"], *table])


if __name__ == "__main__":
    main()
