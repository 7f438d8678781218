"""The parts of `seisrepro bench` that need a paper: its trained runs, and its training pairs."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bao_unet import apply as bao
from durall_unet import apply as durall
from jia_groundroll import apply as jia
from jun_dncnn import apply as jun
from kiraz_cnn import apply as kiraz
from seisrepro.papers import PACKAGES, scripts
from shared._files import read_json
from shared.bench import bench, exchange
from shared.bench.cases import Case
from shared.errors import UserError
from shared.runs import Run, packs


def run_bench(task: str, model: Path | None, preset: str | None, **options: Any) -> None:
    if task in PACKAGES:
        if options["training"] is None:
            raise UserError(f"{task} is a paper, not a task; add --export DIR --training N")
        pairs = own_pairs(PACKAGES[task], preset or "paper")
        exchange.export_pairs(pairs, options["training"], options["export"])
        return
    if preset:
        raise UserError("--preset is for a paper's own training pairs; leave it out")
    if model:
        options |= {"method": as_method(model), "name": options["name"] or str(model)}
    bench(task, **options)


def as_method(model: Path) -> Callable[..., np.ndarray]:
    """Return a run's network as its paper's `apply` uses it, but never refusing a result."""
    folder = packs.opened(pack) if (pack := packs.find_pack(model)) else model
    match read_json(folder / "recipe.json").get("paper"):
        case "bao_unet":
            return lambda data, dt: bao.remove_multiples(data, dt, model=model, time_axis=1)
        case "durall_unet":
            return lambda data, offsets=None: durall.demultiple(
                data, offsets, model=model, time_axis=1, assume_flat=True
            )
        case "jia_groundroll":
            return lambda data, dt, offsets=None: jia.remove_ground_roll(
                data, dt, model=model, time_axis=1, offsets=offsets
            )
        case "jun_dncnn":
            return lambda data, dt: jun.denoise(data, dt, model=model, time_axis=1)
        case "kiraz_cnn":
            return lambda data, dt: kiraz.remove_multiples(
                data, dt, model=model, time_axis=1, anyway=True
            )
    raise UserError(f"{model} is a run of no installed paper; name a folder that train wrote")


def own_pairs(package: str, preset: str) -> Iterator[Case]:
    """Yield what a paper's network trains on, scaled as it sees them, and in the same order."""
    table = scripts(package).table
    name = table.paper.default
    run = Run(table.paper, Path(), name, preset, 0, table.paper.recipe(preset, name))
    make = table.experiments[name].training().batches
    assert make
    batches = make(run)
    for batches.epoch in itertools.count():
        for index in range(len(batches)):
            for given, label in zip(*batches[index], strict=True):
                yield Case(name, np.atleast_2d(given), np.atleast_2d(label))
