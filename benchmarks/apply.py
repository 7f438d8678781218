"""`apply` from file to file, against stock `model.predict` on the same data in memory.

Both are timed in a running process, so neither includes loading TensorFlow and the weights.
"""

import importlib
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from bao_unet._arguments import apply_parser as bao_parser
from benchmarks._measure import record, seconds
from benchmarks._stock import matmul_rate, operations, stock
from durall_unet._arguments import apply_parser as durall_parser
from jia_groundroll._arguments import apply_parser as jia_parser
from jun_dncnn._arguments import apply_parser as jun_parser
from shared import cli, io, runs
from shared.errors import DataWarning
from shared.scoreboard import papers
from shared.training import load_weights

CASES: dict[str, tuple[Callable[[None], cli.Parser], tuple[int, ...], float, str]] = {
    "jun_dncnn": (jun_parser, (1, 600, 1000), 0.004, "--stretch 1"),
    "durall_unet": (durall_parser, (32, 64, 1000), 0.004, "--stretch 1 --gather-size 64"),
    "bao_unet": (bao_parser, (696, 1504), 0.008, ""),
    "jia_groundroll": (jia_parser, (32, 240, 1500), 0.004, "--gather-size 240"),
}
"""The parser, the data's shape as a batch, their interval, and flags that rule out resampling."""


def compare(name: str, folder: Path) -> tuple[float, float, float]:
    """The seconds of the stock network and of `apply`, and the network's operations."""
    parser, shape, dt, flags = CASES[name]
    data = np.random.default_rng(0).standard_normal(shape, np.float32)
    io.write(folder / "in.sgy", io.Seismic(data.reshape(-1, shape[-1]), dt))
    files = str(folder / "in.sgy"), str(folder / "out.sgy")
    arguments = parser(None).parse_args([*files, "--force", *flags.split()])
    apply = partial(importlib.import_module(f"{name}.apply").main, arguments)

    run, build = runs.load_run(papers()[name]), importlib.import_module(f"{name}.model").build_model
    plain = stock(load_weights(build(run.recipe), run.folder / "model.keras"))
    if name == "jia_groundroll":  # The baseline is given its input filtered and decimated.
        prepare = importlib.import_module(f"{name}.bands").network_input
        data = np.array([prepare(shot, run.recipe)[0] for shot in data])
    return seconds(partial(plain.predict, data, verbose=0)), seconds(apply), operations(plain, data)


def main() -> None:
    rate = matmul_rate()
    share = f"share of {rate / 1e9:.0f} GFLOP/s"
    table = [["paper", "data", "stock predict (s)", "apply (s)", "ratio", share]]
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=DataWarning),
    ):
        for name, (_, shape, _, _) in CASES.items():
            plain, ours, work = compare(name, Path(folder))
            times = (f"{x:.2f}" for x in (plain, ours, plain / ours))
            table.append([name, " x ".join(map(str, shape)), *times, f"{work / ours / rate:.0%}"])
    record("apply", table)


if __name__ == "__main__":
    main()
