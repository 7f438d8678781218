"""Whether the paper's network blows up if its rate of 0.001 is held (section 2.3).

It trains in float32 on the real zero-offset traces, and watches the layer at the bridge.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import shared.keras_setup

import keras
import numpy as np

from bao_unet import data
from bao_unet.model import build_model, smooth_l1
from bao_unet.recipe import AS_PUBLISHED
from shared._progress import say
from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.normalisation import peak
from shared.report import measurements

LOSSES = {"smooth L1": smooth_l1, "L1": "mae"}
_BATCH, _SAMPLES, _EVERY = 8, slice(384, 896), 25  # From the sea floor to its first multiple.
_BLOWN = 100  # Times the error of an output of zeros.


def watch(loss: Any, steps: int) -> list[dict[str, float]]:
    """Return, every few steps, the error, the bridge's largest value, and its weights' step."""
    keras.utils.set_random_seed(0)
    model, real = build_model(replace(AS_PUBLISHED, bfloat16=False)), data.smaart()
    inputs, labels = (x[:, _SAMPLES] / peak(real.inputs) for x in real.pairs)
    bridge = max(model.layers, key=lambda layer: layer.count_params())
    probe = keras.Model(model.input, [model.output, bridge.output])
    model.compile(keras.optimizers.Adam(AS_PUBLISHED.learning_rate), loss, jit_compile=False)
    rng, found = np.random.default_rng(0), []
    for step in range(_EVERY, steps + 1, _EVERY):
        for rows in rng.integers(len(inputs), size=(_EVERY, _BATCH)):
            before = bridge.get_weights()[0]
            model.train_on_batch(inputs[rows], labels[rows])
        output, inside = probe.predict_on_batch(inputs[::32])
        moved = (bridge.get_weights()[0] - before).std() / AS_PUBLISHED.learning_rate
        error = np.mean((output - labels[::32]) ** 2) / np.mean(labels[::32] ** 2)
        values = {"step": step, "error": error, "bridge": np.abs(inside).max(), "moved": moved}
        found.append({name: float(x) for name, x in values.items()})
        say(", ".join(f"{name} {x:.3g}" for name, x in found[-1].items()))
        if not error < _BLOWN:
            break
    return found


def main(arguments: argparse.Namespace) -> None:
    measurements.require_folder("held_rate", arguments.out)
    cases = {name: watch(loss, arguments.steps) for name, loss in LOSSES.items()}
    table = [["loss", "steps", "least error", "last error", "bridge, first and largest"]]
    table[0].append("its weights' step over the rate, median and largest")
    for name, found in cases.items():
        steps, error, bridge, moved = np.array([list(x.values()) for x in found]).T
        table.append([name, f"{steps[-1]:.0f}", f"{error.min():.2g}", f"{error[-1]:.2g}"])
        table[-1] += [
            f"{a:.2g}; {x.max():.2g}" for a, x in ((bridge[0], bridge), (np.median(moved), moved))
        ]
    measurements.record("held_rate", arguments.out, table, cases)


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("--steps", type=int, default=1200, metavar="N", help="default 1200")
    parser.add_argument("--out", type=Path, default=Path("runs", "held_rate"), metavar="DIR")
    launch(parser, main)
