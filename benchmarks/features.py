"""Each thing that a user waits for: through the command, and in a Python that is already warm."""

import contextlib
import io as streams
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bao_unet import apply as bao
from benchmarks._measure import record
from durall_unet import apply as durall
from jia_groundroll import apply as jia
from jun_dncnn import apply as jun
from kiraz_cnn import apply as kiraz
from shared import datasets
from shared.bench import bench
from shared.bench.tasks import TASKS
from shared.classical import nmo


class Feature(NamedTuple):
    """`words` follow `seisrepro`, and any `data` go in as a file. `call` takes them in Python."""

    words: str
    data: np.ndarray | None = None
    call: Callable[..., Any] | None = None
    hidden: str = ""


def features() -> Iterator[Feature]:
    stack, shot = datasets.read_record("freeusp"), datasets.read_record("oz08")[:, :1000]
    for data in stack[:100, :500], stack[:800], stack[:800, :300].reshape(8, 100, 300):
        yield Feature("apply jun", data, partial(jun.denoise, anyway=True))
    long = np.tile(stack, (8, 1))
    yield Feature("apply jun --method fx", long, partial(jun.denoise, method="fx"))
    for picture in "png", "html":
        yield Feature(f"apply jun --method fx --plot check.{picture}", long)
    for count in 1, 40:
        clean = partial(jia.remove_ground_roll, dt=0.004, anyway=True)
        yield Feature("apply jia", np.array([shot] * count), clean)

    case = next(x for x in TASKS["moveout"].cases("validation") if "sagging" in x.name)
    flat, offsets = np.tile(case.data, 3), 150 + 40.0 * np.arange(len(case.data))
    curved = nmo.undo(flat, offsets, 0.004 * np.arange(flat.shape[1]), 2500.0)
    clean = partial(durall.demultiple, offsets=offsets, anyway=True, assume_flat=True)
    told = "--offsets 150,40 --assume-flat"
    for count in 1, 30:
        yield Feature("apply durall", np.array([flat] * count), clean, told)
    picked = partial(clean, velocity="0:2500", dt=0.004)
    yield Feature("apply durall --velocity 0:2500", np.array([curved] * 30), picked, told)

    traces = np.tile(datasets.read_record("oz32")[:, :1500], (20, 1))
    for name, paper, experiment in ("bao", bao, "varied"), ("kiraz", kiraz, "sigsbee"):
        call = partial(paper.remove_multiples, dt=0.004, experiment=experiment)
        yield Feature(f"apply {name}", traces, call, f"--experiment {experiment}")
    unchanged = partial(bench, "noise", np.copy, force=True)
    yield Feature("bench noise", call=unchanged, hidden="--method my.py:clean --out mine")
    yield Feature("evaluate durall", hidden="--experiment model_a")


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def row(feature: Feature) -> list[str]:
    words, data, call, hidden = feature
    command = [sys.executable, "-m", "seisrepro", *words.split(), *hidden.split()]
    if data is not None:
        np.save("in.npy", data)
        command[5:5] = "in.npy", "out.npy", "--dt", "0.004", "--time-axis", "1", "--anyway"
    Path("my.py").write_text("def clean(data): return data")
    by_command = timed(partial(subprocess.run, command, check=True, capture_output=True))
    in_python = "-"
    if call:
        with contextlib.redirect_stdout(streams.StringIO()):
            if data is not None:
                call(data[0] if data.ndim == 3 else data[:48], time_axis=1)
                call = partial(call, data, time_axis=1)
            in_python = f"{timed(call):.1f}"
    size = "-" if data is None else " x ".join(map(str, data.shape))
    return [words, size, f"{by_command:.1f}", in_python]


def main() -> None:
    table = [["seisrepro", "data", "seconds by the command", "in Python"]]
    for feature in features():
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.chdir(folder),
            warnings.catch_warnings(action="ignore"),
        ):
            table.append(row(feature))
    record("features", table)


if __name__ == "__main__":
    main()
