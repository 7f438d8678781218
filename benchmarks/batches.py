"""Batches a second of the two `paper` recipes that synthesise theirs, against the workers."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import joblib

import durall_unet.data
import jun_dncnn.data
from benchmarks._measure import record
from durall_unet.physics.synthetic import Synthetics
from seisrepro.papers import papers
from shared.runs import Run
from shared.training.streams import SeededStream

_BATCHES = 60


def rate(stream: SeededStream, workers: int) -> float:
    batches = iter(stream.from_epoch(0, workers=workers))
    for _ in range(8):
        next(batches)
    began = time.perf_counter()
    for _ in range(_BATCHES):
        next(batches)
    return _BATCHES / (time.perf_counter() - began)


def main() -> None:
    jun, durall = (papers()[x].presets["paper"] for x in ("jun_dncnn", "durall_unet"))
    run = Run(papers()["jun_dncnn"], Path(), "d2", "paper", 0, replace(jun, built_in=True))
    patches = jun_dncnn.data.PatchStream(jun_dncnn.data.load_sources(run).training, jun, 0)
    durall = replace(durall, epochs=30)  # So many passes cache their gathers.
    gathers = durall_unet.data.GatherStream(Synthetics(durall, picks=False), durall, 0)
    streams = {"jun_dncnn": patches, "durall_unet, first epoch": gathers}
    streams["durall_unet, later epochs"] = gathers

    counts = [2**n for n in range(joblib.cpu_count().bit_length())]
    table = [["batches a second", *(f"{n} worker{'s' * (n > 1)}" for n in counts)]]
    table += [[name] for name in streams]
    for workers in counts:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            os.environ["SEISREPRO_CACHE"] = cache
            for row, stream in zip(table[1:], streams.values(), strict=True):
                row.append(f"{rate(stream, workers):.0f}")
    record("batches", table)


if __name__ == "__main__":
    main()
