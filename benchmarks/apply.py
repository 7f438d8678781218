"""`apply` from file to file, against stock `model.predict` on the same data in memory.

Both are timed in a running process, so neither includes loading TensorFlow and the weights.
"""

import importlib
import os
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks._measure import in_turns, record
from benchmarks._stock import matmul_rate, operations
from durall_unet._commands.flags import apply_parser as durall_parser
from jia_groundroll._commands.flags import apply_parser as jia_parser
from jun_dncnn._commands.flags import apply_parser as jun_parser
from shared import cli, io, runs
from shared.errors import DataWarning
from shared.report.scoreboard import papers
from shared.training import load_weights
from shared.training.devices import has_bfloat16

_BAO_PARSER = partial(cli.apply_parser, papers()["bao_unet"], methods=["network"])

CASES: dict[str, tuple[Callable[[None], cli.Parser], tuple[int, ...], float, str]] = {
    "jun_dncnn": (jun_parser, (1, 600, 1000), 0.004, "--stretch 1 --experiment d2"),
    "durall_unet": (durall_parser, (32, 64, 1000), 0.004, "--stretch 1 --gather-size 64"),
    "bao_unet": (_BAO_PARSER, (696, 1504), 0.008, ""),
    "jia_groundroll": (
        jia_parser,
        (32, 240, 1500),
        0.004,
        "--gather-size 240 --experiment synthetic",
    ),
}
"""The parser, the data's shape as a batch, their interval, and flags that rule out resampling."""


def compare(name: str, folder: Path, precisions: list[str]) -> tuple[list[float], float]:
    """The seconds of the stock network and of `apply` in each precision, and the operations."""
    parser, shape, dt, flags = CASES[name]
    data = np.random.default_rng(0).standard_normal(shape, np.float32)
    io.write(folder / "in.sgy", io.Seismic(data.reshape(-1, shape[-1]), dt))
    files = str(folder / "in.sgy"), str(folder / "out.sgy")
    arguments = parser(None).parse_args([*files, "--force", *flags.split()])

    def apply(precision: str) -> None:
        with mock.patch.dict(os.environ, SEISREPRO_BFLOAT16=str(int(precision == "bfloat16"))):
            importlib.import_module(f"{name}.apply").main(arguments)

    run, build = runs.load_run(papers()[name]), importlib.import_module(f"{name}.model").build_model
    plain = load_weights(build(run.recipe), run.folder / "model.keras")
    if name == "jia_groundroll":  # The baseline is given its input filtered and decimated.
        prepare = importlib.import_module(f"{name}.bands").network_input
        data = np.array([prepare(shot, run.recipe)[0] for shot in data])
    works = [partial(plain.predict, data, verbose=0), *(partial(apply, x) for x in precisions)]
    return in_turns(works, repeats=5), operations(plain, data)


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
