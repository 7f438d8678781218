"""A training step of four `paper` recipes: ours, stock Keras's, JAX's and PyTorch's.

Each rival is a process of its own, and they take turns. One that is not installed is left out.
"""

import importlib.util
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any
from unittest import mock

import numpy as np

from benchmarks._measure import record
from seisrepro.papers import papers, scripts

_BATCHES = {"kiraz_cnn": (32, 1126), "jun_dncnn": (128, 50, 50), "bao_unet": (32, 1504)}
_BATCHES["durall_unet"] = 8, 64, 256  # Half a batch, so that all four rivals fit in memory.
_ROUNDS = {"kiraz_cnn": 12, "jun_dncnn": 2, "bao_unet": 8, "durall_unet": 2}
# Left alone, the C library maps each large array anew, which costs PyTorch much of its speed.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(2**36)}
_ONEDNN = {"TF_ENABLE_ONEDNN_OPTS": "1"}  # PyTorch always uses it.
_RIVALS = {
    "ours": ("tensorflow", _ONEDNN),
    "stock Keras": ("tensorflow", _ONEDNN | {"SEISREPRO_LAYERS": "stock"}),
    "JAX": ("jax", {"KERAS_BACKEND": "jax"}),
    "PyTorch": ("torch", _KEEP_MEMORY),
}


def compiled(paper: str, recipe: Any) -> Any:
    table = scripts(paper).table
    return table.experiments[table.paper.default].training().compiled_model(recipe, 10_000, None)


def keras_step(paper: str, recipe: Any, batch: np.ndarray, bfloat16: bool) -> Callable[[], object]:
    import keras

    keras.config.set_dtype_policy("mixed_bfloat16" if bfloat16 else "float32")
    model = compiled(paper, recipe)
    return lambda: model.train_on_batch(batch, batch)


def serve(paper: str, rival: str, precision: str) -> None:
    """Take a step for each line that comes in, and answer with its seconds and the peak bytes."""
    if rival == "PyTorch":
        from benchmarks._torch_steps import step as make
    else:
        make = keras_step
    batch = 0.3 * np.random.default_rng(0).standard_normal(_BATCHES[paper], np.float32)
    recipe = papers()[paper].presets["paper"]
    step = make(paper, recipe, batch, precision == "bfloat16")
    for _ in sys.stdin:
        began = time.perf_counter()
        step()
        peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(time.perf_counter() - began, peak, flush=True)


def race(
    paper: str, precision: str, rivals: dict[str, tuple[str, dict[str, str]]] = _RIVALS
) -> dict[str, tuple[float, float]]:
    """Each rival's shortest step in seconds, and its peak memory in bytes."""
    with ExitStack() as stack:
        processes: dict[str, Any] = {}
        for rival, (package, variables) in rivals.items():
            if importlib.util.find_spec(package):
                command = [sys.executable, "-m", "benchmarks.training", paper, rival, precision]
                pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                process = subprocess.Popen(command, env=os.environ | variables, text=True, **pipes)
                processes[rival] = stack.enter_context(process)
        answers: dict[str, list[list[float]]] = {rival: [] for rival in processes}
        for _ in range(1 + _ROUNDS[paper]):
            for rival, process in processes.items():
                print(file=process.stdin, flush=True)
                answers[rival].append([float(x) for x in process.stdout.readline().split()])
                time.sleep(0.3)  # Its threads spin for a while.
    return {rival: (min(found[1:])[0], found[-1][1]) for rival, found in answers.items()}


def main() -> None:
    from benchmarks._stock import matmul_rate, operations
    from shared.training.devices import has_bfloat16

    rate, rows = matmul_rate(), []
    for paper, shape in _BATCHES.items():
        with mock.patch.dict(os.environ, SEISREPRO_LAYERS="stock"):
            model = compiled(paper, papers()[paper].presets.paper)
        work = 3 * operations(model, np.zeros(shape, np.float32))
        can_round = has_bfloat16() and paper != "kiraz_cnn"  # Its transforms need float32.
        for precision in ("float32", "bfloat16") if can_round else ("float32",):
            slow = (
                "JAX" if paper in ("jun_dncnn", "durall_unet") else None
            )  # It would take minutes.
            rivals = {name: x for name, x in _RIVALS.items() if name != slow}
            rows.append((paper, precision, work, race(paper, precision, rivals)))
            rate = max(rate, matmul_rate())

    share = f"share of {rate / 1e9:.0f} GFLOP/s"
    table = [["seconds a step", "in", *_RIVALS, "PyTorch over ours", share, "our memory (GB)"]]
    for paper, precision, work, found in rows:
        (ours, memory), torch = found["ours"], found.get("PyTorch")
        times = [f"{found[rival][0]:.3f}" if rival in found else "-" for rival in _RIVALS]
        lead = f"{torch[0] / ours:.2f}" if torch else "-"
        table.append(
            [paper, precision, *times, lead, f"{work / rate / ours:.0%}", f"{memory / 1e9:.1f}"]
        )
    record("training", table)


if __name__ == "__main__":
    serve(*sys.argv[1:]) if sys.argv[1:] else main()
