"""What a run will need, from a short trial that downloads and stores nothing."""

import contextlib
import math
import sys
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import keras
import numpy as np

from shared._progress import say
from shared.fast import swapping
from shared.runs import Run
from shared.runs.experiments import Training
from shared.training.devices import JIT_COMPILE, precision, sharing
from shared.training.own_network import network_of, with_suitable_start

_FIGURES = 10e6  # Bytes, at most, of a run's figures and small files.


class Needs(NamedTuple):
    """Seconds by stage, and bytes. `memory` is None where the system does not tell it."""

    seconds: Mapping[str, float]
    memory: float | None
    disk: float


def estimate(run: Run[Any], training: Training) -> Needs:
    """Time a few steps of the run's network on this machine, and add what its data need."""
    run = with_suitable_start(run, training.compiled_model)
    recipe, cost, rng = run.recipe, training.cost(run), np.random.default_rng(0)
    steps, (given, output) = recipe.epochs * cost.steps_per_epoch, recipe.shapes()[0]
    with precision(recipe):
        model = training.compiled_model(recipe, steps, network_of(run))
    shapes = (recipe.batch_size, *given), (recipe.batch_size, *recipe.label_shape(output))
    step = seconds_per_step(model, *(rng.random(shape, np.float32) for shape in shapes))
    seconds = {"modelling (unless cached)": cost.modelling} if cost.modelling else {}
    weights, optimizer = (
        4 * sum(math.prod(variable.shape) for variable in part.variables)
        for part in (model, model.optimizer)
    )
    checkpoint, memory = 2 * weights + optimizer, None
    with contextlib.suppress(ImportError):  # Windows has no such module.
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        memory = peak * (1 if sys.platform == "darwin" else 1024) + cost.held + checkpoint
    # There are two checkpoints while one replaces the other.
    disk = cost.cached + weights + 2 * checkpoint + _FIGURES
    return Needs(seconds | {"training": steps * step}, memory, disk)


def seconds_per_step(model: keras.Model, inputs: np.ndarray, labels: np.ndarray) -> float:
    """Time a compiled model's training step on one device's share of a batch, for two seconds.

    On a GPU it also says how our layers compare there with cuDNN's.
    """
    share = len(inputs) // len(sharing(len(inputs)))
    batch = inputs[:share], labels[:share]
    if swapping.on_gpu():
        times, stock = [], swapping.plain(model)
        for variant in swapping.with_cudnn(stock), swapping.with_ours(stock):
            optimizer = type(model.optimizer).from_config(model.optimizer.get_config())
            variant.compile(optimizer, model.loss, jit_compile=JIT_COMPILE)
            times.append(_timed(variant, *batch))
        theirs, ours = times
        say(
            f"A step takes {1e3 * theirs:.3g} ms in cuDNN's layers and {1e3 * ours:.3g} ms in ours"
            + "; SEISREPRO_LAYERS=ours uses those" * (ours < 0.9 * theirs)
        )
    return _timed(model, *batch)


def _timed(model: keras.Model, inputs: np.ndarray, labels: np.ndarray) -> float:
    model.train_on_batch(inputs, labels)  # The first step builds the graph.
    began, steps = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < 2:
        model.train_on_batch(inputs, labels)
        steps += 1
    return elapsed / steps
