"""Peak memory and time of `apply` as a file grows tenfold, and of the file handling alone."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks._measure import record
from shared import io

_SAMPLES, _BLOCK = 1000, 500

_FILES_ALONE = """
from shared.cli.parsers import apply_parser
from shared.apply import files
from jun_dncnn.recipe import PAPER
arguments = apply_parser(PAPER, None, ["copy"]).parse_args()
files.apply_by_blocks(arguments, lambda sample: lambda part: part.data)
"""
_SEGYIO_COPY = """
import sys, segyio
with segyio.open(sys.argv[1], ignore_geometry=True) as source:
    with segyio.create(sys.argv[2], segyio.tools.metadata(source)) as copy:
        copy.bin, copy.header, copy.trace = source.bin, source.header, source.trace
"""


def make_file(path: Path, traces: int) -> None:
    """One block of noise, many times over."""
    noise = np.random.default_rng(0).standard_normal((_BLOCK, _SAMPLES), np.float32)
    io.write(path, io.Seismic(noise, 0.002))
    block = path.read_bytes()[3600:]
    with path.open("ab") as file:
        for _ in range(traces // _BLOCK - 1):
            file.write(block)


def measure(program: list[str], source: Path, *options: str) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole process."""
    began, output = time.perf_counter(), source.with_name("out.sgy")
    process = subprocess.Popen(
        [sys.executable, *program, source, output, *options], stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    taken = time.perf_counter() - began
    if status:
        raise RuntimeError(f"{program} failed")
    output.unlink()
    return taken, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    table = [["work", "file (MB)", "seconds", "peak memory (MB)"]]
    with tempfile.TemporaryDirectory() as folder:
        if shutil.disk_usage(folder).free < 5e9:
            sys.exit(f"this needs 5 GB free in {folder}; set TMPDIR")
        for work, program, sizes in (
            (
                "kiraz_cnn.apply",
                ["-m", "kiraz_cnn.apply", "--experiment=sigsbee"],
                (500, 5000, 50_000),
            ),
            ("our file handling alone", ["-c", _FILES_ALONE], (50_000, 500_000)),
            ("a copy through segyio", ["-c", _SEGYIO_COPY], (50_000,)),
        ):
            for traces in sizes:
                make_file(source := Path(folder, "in.sgy"), traces)
                taken, memory = measure(program, source)
                table.append(
                    [work, f"{source.stat().st_size / 1e6:.0f}", f"{taken:.1f}", f"{memory:.0f}"]
                )
    record("streaming", table)


if __name__ == "__main__":
    main()
