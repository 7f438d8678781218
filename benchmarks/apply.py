"""`apply` from file to file, against stock `model.predict` on the same data in memory.

Both are timed in a running process, so neither includes loading TensorFlow and the weights.
"""

import os
import tempfile
import warnings
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks._measure import in_turns, record
from benchmarks._stock import matmul_rate, operations
from seisrepro.papers import scripts
from shared import io
from shared.errors import DataWarning
from shared.training.devices import has_bfloat16
from shared.training.networks import load_network

CASES = {
    "jun_dncnn": ("d2", (1, 600, 1000), 0.004, "--stretch 1"),
    "durall_unet": ("model_a", (32, 64, 1000), 0.004, "--stretch 1 --gather-size 64"),
    "bao_unet": ("varied", (696, 1536), 0.008, ""),
    "jia_groundroll": ("reported", (2, 240, 1000), 0.002, "--gather-size 240"),
}
"""The weights, the data's shape as a batch, their interval, and flags that rule out resampling."""


def compare(name: str, folder: Path, precisions: list[str]) -> tuple[list[float], float]:
    """Return the seconds of the stock network and of `apply` in each precision, and the work."""
    (experiment, shape, dt, flags), script = CASES[name], scripts(name)
    data = np.random.default_rng(0).standard_normal(shape, np.float32)
    io.write(folder / "in.sgy", io.Seismic(data.reshape(-1, shape[-1]), dt))
    given = str(folder / "in.sgy"), str(folder / "out.sgy"), "--experiment", experiment, "--force"
    arguments = script.apply_parser().parse_args([*given, *flags.split()])

    def apply(precision: str) -> None:
        with mock.patch.dict(os.environ, SEISREPRO_BFLOAT16=str(int(precision == "bfloat16"))):
            script.apply(arguments)

    plain = load_network(script.table.paper.folder / "pretrained" / experiment / "model.keras")
    if name == "jia_groundroll":  # The baseline is given its two bands.
        data = np.stack([data, data], axis=-1)
    works = [partial(plain.predict, data, verbose=0), *(partial(apply, x) for x in precisions)]
    return in_turns(works, repeats=2), operations(plain, data)


def main() -> None:
    rates, found = [matmul_rate()], {}
    precisions = ["bfloat16"] * has_bfloat16() + ["float32"]
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=DataWarning),
    ):
        for name in CASES:
            found[name] = compare(name, Path(folder), precisions)
            rates.append(matmul_rate())

    rate = max(rates)
    share = f"share of {rate / 1e9:.0f} GFLOP/s"
    table = [["paper", "data", "stock predict (s)", "apply in", "its seconds", "ratio", share]]
    for name, ((plain, *times), work) in found.items():
        case = name, " x ".join(map(str, CASES[name][1])), f"{plain:.2f}"
        table += [
            [*case, kind, f"{ours:.2f}", f"{plain / ours:.2f}", f"{work / ours / rate:.0%}"]
            for kind, ours in zip(precisions, times, strict=True)
        ]
    record("apply", table)


if __name__ == "__main__":
    main()
