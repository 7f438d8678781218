"""Why the paper's network blows up if its rate of 0.001 is held (section 2.3).

It trains in float32 on the shots of the `paper` run, and watches the layer at the bridge.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import shared.keras_setup

import keras
import numpy as np

from bao_unet import data
from bao_unet.model import build_model, smooth_l1
from bao_unet.physics import matching, surveys
from bao_unet.physics.selection import select_shots
from bao_unet.recipe import SIGSBEE2B
from shared._progress import say
from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.fast import accelerated
from shared.normalisation import peak
from shared.report import measurements

_RECIPE = replace(SIGSBEE2B.paper, bfloat16=False)
_EVERY = 10  # Steps.
_BLOWN = 100  # Times the error of an output of zeros.


def batches() -> data.TraceStream:
    shots = surveys.shoot(_RECIPE, select_shots(_RECIPE.shots, _RECIPE).training)
    shots = matching.filtered(shots, matching.matching_filter(shots, data.smaart()))
    real = matching.zero_offset_pairs(shots, data.smaart())[1]
    return data.TraceStream(shots, peak(shots.inputs).item(), _RECIPE, 0, real)


def watch(stream: data.TraceStream, steps: int) -> list[dict[str, float]]:
    """Return, every few steps, the error, the bridge's largest value, and its weights' step."""
    keras.utils.set_random_seed(0)
    model, rate = accelerated(build_model(_RECIPE)), _RECIPE.learning_rate
    bridge = max(model.layers, key=lambda layer: layer.count_params())
    probe = keras.Model(model.input, [model.output, bridge.output])
    model.compile(keras.optimizers.Adam(rate), smooth_l1, jit_compile=False)
    (inputs, labels), found = (x[:8] for x in stream[steps]), []
    for first in range(0, steps, _EVERY):
        before = bridge.get_weights()[0]
        for step in range(first, first + _EVERY):
            model.train_on_batch(*stream[step])
        output, inside = probe.predict_on_batch(inputs)
        moved = (bridge.get_weights()[0] - before).std() / (rate * _EVERY)
        error = np.mean((output - labels) ** 2) / np.mean(labels**2)
        values = {"step": step + 1, "error": error, "bridge": np.abs(inside).max(), "moved": moved}
        found.append({name: float(x) for name, x in values.items()})
        say(", ".join(f"{name} {x:.3g}" for name, x in found[-1].items()))
        if not error < _BLOWN:
            break
    return found


def main(arguments: argparse.Namespace) -> None:
    measurements.require_folder("held_rate", arguments.out)
    found = watch(batches(), arguments.steps)
    table = [["step", "error", "largest value at the bridge", "its weights' step, over the rate"]]
    for x in found[len(found) // 2], *found[-4:]:
        table.append([f"{x['step']:.0f}", *(f"{x[k]:.2g}" for k in ("error", "bridge", "moved"))])
    measurements.record("held_rate", arguments.out, table, {"smooth L1": found})


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("--steps", type=int, default=1500, metavar="N", help="default 1500")
    parser.add_argument("--out", type=Path, default=Path("runs", "held_rate"), metavar="DIR")
    launch(parser, main)
