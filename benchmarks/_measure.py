"""Timing, and the results.json from which the docs take a benchmark's table."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from shared import _provenance
from shared._files import write_json
from shared.tables import print_table


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of some runs, after one that warms up."""
    times = []
    for _ in range(repeats + 1):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times[1:])


def record(name: str, table: Sequence[Sequence[str]]) -> None:
    """Print a table, the header first, and store it."""
    print_table(name, table)
    content = {"format": 1, "commit": _provenance.commit(), "hardware": _provenance.hardware()}
    write_json(
        Path(__file__).parent / "results" / name / "results.json", content | {"table": table}
    )
