"""`fit` on each paper's stream, against the same steps on batches that are held in memory."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import keras
import numpy as np

import bao_unet.train
import durall_unet.train
import jia_groundroll.train
import jun_dncnn.train
import kiraz_cnn.train
from benchmarks._measure import record
from seisrepro.papers import papers
from shared.io.pairs import Pairs
from shared.runs import Run
from shared.runs.recipes import changed
from shared.training.devices import precision
from shared.training.streams import SeededStream

_STEPS, _ROUNDS = 12, 11  # Short rounds, so that both halves of one meet the same machine.


def laptop_run(name: str, **changes: Any) -> Run[Any]:
    paper = papers()[name]
    experiment = paper.default
    recipe = changed(paper.recipe("laptop", experiment), changes | {"steps_per_epoch": _STEPS})
    return Run(paper, Path(), experiment, "laptop", 0, recipe)


def noise(traces: int, samples: int) -> np.ndarray:
    """Inputs and labels. In place of modelled shots, whose values do not change the time."""
    return np.random.default_rng(0).standard_normal((2, traces, samples), np.float32)


def models_and_streams() -> Iterator[tuple[str, keras.Model, SeededStream]]:
    recipe = replace(laptop_run("kiraz_cnn").recipe, learning_rate=1e-6)
    pairs = Pairs(*noise(20 * recipe.receivers, recipe.samples))
    model = kiraz_cnn.train.compiled_model(recipe, _STEPS, None)
    yield "kiraz_cnn", model, kiraz_cnn.data.TraceStream(pairs, recipe, 0)

    run = laptop_run("jun_dncnn", built_in=True)
    patches = jun_dncnn.data.load_sources(run).training
    model = jun_dncnn.train.compiled_model(run.recipe, _STEPS, None)
    yield "jun_dncnn", model, jun_dncnn.data.PatchStream(patches, run.recipe, 0)

    run = laptop_run("durall_unet", built_in=True)
    gathers = durall_unet.data.load_sources(run).training
    with precision(run.recipe):
        model = durall_unet.train.compiled_model(run.recipe, _STEPS, None)
    yield "durall_unet", model, durall_unet.data.GatherStream(gathers, run.recipe, 0)

    recipe = laptop_run("bao_unet").recipe
    count = recipe.training_shots * recipe.traces
    traces = bao_unet.physics.surveys.Traces(*noise(count, recipe.samples), *np.zeros((3, count)))
    model = bao_unet.train.compiled_model(recipe, _STEPS, None)
    yield "bao_unet", model, bao_unet.data.TraceStream(traces, 5.0, recipe, 0)

    run = laptop_run("jia_groundroll")
    shots = jia_groundroll.data.load_sources(run).training
    with precision(run.recipe):
        model = jia_groundroll.train.compiled_model(run.recipe, _STEPS, None)
    yield "jia_groundroll", model, jia_groundroll.data.Patches(shots, run.recipe, 0)


def step_seconds(model: keras.Model, stream: SeededStream) -> tuple[float, float]:
    """From memory and from the stream, in the round whose ratio is the median; one warms up."""
    batches, stamps = [stream[i] for i in range(_STEPS)], []
    stamp = keras.callbacks.LambdaCallback(
        on_train_batch_end=lambda batch, logs: stamps.append(time.perf_counter())
    )
    held, streamed = [], []
    for _ in range(_ROUNDS + 1):
        began = time.perf_counter()
        for batch in batches:
            model.train_on_batch(*batch)
        held.append((time.perf_counter() - began) / _STEPS)
        model.fit(
            stream.from_epoch(0),
            steps_per_epoch=_STEPS,
            callbacks=[stamp],
            shuffle=False,
            verbose=0,
        )
        # Starting `fit` is paid once a run, so the clock runs from the fourth step.
        streamed.append((stamps[-1] - stamps[3 - _STEPS]) / (_STEPS - 4))
    rounds = sorted(zip(held[1:], streamed[1:], strict=True), key=lambda pair: pair[0] / pair[1])
    return rounds[_ROUNDS // 2]


def main() -> None:
    table = [["paper", "ms a step from memory", "from the stream", "share"]]
    for name, model, stream in models_and_streams():
        held, streamed = step_seconds(model, stream)
        table.append([name, f"{1e3 * held:.0f}", f"{1e3 * streamed:.0f}", f"{held / streamed:.0%}"])
    record("streams", table)


if __name__ == "__main__":
    main()
