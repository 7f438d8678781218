"""A row: one method's scores on each case of one task, which is one small file."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from shared import metrics
from shared._files import read_json
from shared.bench.cases import Case
from shared.classical.filters import low_pass
from shared.errors import UserError
from shared.normalisation import time_varying_rms

Row = dict[str, Any]
"""Each of `SCORES` and `harms` by case; `mean_snr`, `harm` and `seconds`; and what it `saw`."""

STORED = Path(__file__).with_name("results")
SCORES = "snr", "cc", "snr_gained", "snr_low", "snr_middle", "snr_high"
BAND_EDGES = 0.06, 0.14
"""Cycles a sample, which at 4 ms are 15 and 35 Hz."""

_GAIN_WINDOW = 60  # Samples.


def scored(
    cases: Sequence[Case], outputs: Sequence[np.ndarray | None], seconds: float | None, saw: str
) -> Row:
    """Score each case. One whose output is None has no score."""
    row: Row = {name: {} for name in (*SCORES, "harms")}
    for case, output in zip(cases, outputs, strict=True):
        if output is None:
            continue
        if not np.isfinite(output).all():
            raise UserError(f"the output for {case.name} has NaN or infinity; give finite numbers")
        answer, output = case.answer[case.scored], output[case.scored]
        if case.is_clean:
            found = {"harms": metrics.mse(answer, output) / metrics.mse(answer, 0 * answer)}
        else:
            found = dict(zip(SCORES, _scores(answer, output), strict=True))
        for name, value in found.items():
            row[name][case.name] = round(float(value), 6 if name in ("cc", "harms") else 3)
    is_whole = len(row["snr"]) == sum(not case.is_clean for case in cases)
    return row | {
        "mean_snr": float(np.mean(list(row["snr"].values()))) if is_whole else None,
        "harm": float(np.mean(list(row["harms"].values()))) if row["harms"] else None,
        "seconds": seconds,
        "saw": saw,
    }


def file_name(method: str) -> str:
    """Name a method's file, with nothing in it that a file system could refuse."""
    return re.sub(r"\W+", "_", method.lower()).strip("_")[-80:] + ".json"


def read_rows(folder: Path, version: int) -> dict[str, Row]:
    """Return the rows in a folder that are of this version of their task, by their methods."""
    found = {}
    for path in sorted(folder.glob("[!.]*.json")):
        row = read_json(path)
        if not (isinstance(row.get("method"), str) and isinstance(row.get("snr"), dict)):
            raise UserError(f"{path} is no row of the benchmark; move it away")
        if row.get("version") == version:
            found[row["method"]] = row
    return found


def _scores(answer: np.ndarray, output: np.ndarray) -> list[float]:
    both = np.stack([answer, output])
    low, below_high = (low_pass(both, 1, 0.8 * edge, 1.2 * edge) for edge in BAND_EDGES)
    parts = both / time_varying_rms(answer, _GAIN_WINDOW), low, below_high - low, both - below_high
    whole = metrics.snr(answer, output), metrics.correlation(answer, output)
    return [*whole, *(metrics.snr(*part) for part in parts)]
