"""The Kiraz network in our layers, against stock Conv1D in each of its two layouts."""

from dataclasses import replace
from functools import partial

import keras
import numpy as np

from benchmarks._measure import record, seconds
from benchmarks._stock import matmul_rate, operations
from kiraz_cnn.model import build_model
from kiraz_cnn.recipe import PRESETS
from shared.inference import fast

_RECIPE = PRESETS["paper"]
_TRACES = np.random.default_rng(0).standard_normal((48, _RECIPE.samples), np.float32)


def channels_last() -> keras.Model:
    """The network as one would first write it."""
    sizes = zip(_RECIPE.filters, _RECIPE.kernels, strict=True)
    hidden = [keras.layers.Conv1D(*size, padding="same", activation="relu") for size in sizes]
    first = keras.Input((_RECIPE.samples,)), keras.layers.Reshape((-1, 1))
    return keras.Sequential([*first, *hidden, keras.layers.Conv1D(1, 1), keras.layers.Flatten()])


def training_seconds(model: keras.Model, batch_size: int, repeats: int) -> float:
    """For one trace."""
    model.compile(keras.optimizers.SGD(1e-6, _RECIPE.momentum), "mse", jit_compile=False)
    batch = _TRACES[:batch_size]
    return seconds(lambda: model.train_on_batch(batch, batch), repeats) / batch_size


def main() -> None:
    ours, direct = build_model(_RECIPE), build_model(replace(_RECIPE, convolution="direct"))
    predict, work = fast(ours), operations(direct, _TRACES[:1]) / matmul_rate()
    predicting = seconds(lambda: predict(_TRACES), repeats=10) / len(_TRACES)
    training = training_seconds(ours, _RECIPE.batch_size, repeats=10)

    table = [["work", "stock layout", "its ms a trace", "ours", "ratio", "share of matmul rate"]]
    for layout, model in ("channels_last", channels_last()), ("channels_first", direct):
        plain = seconds(partial(model.predict_on_batch, _TRACES)) / len(_TRACES)
        rows = [("prediction", plain, predicting, work)]
        # A whole batch of the stock layers can take minutes.
        rows += [("training step", training_seconds(model, 4, repeats=1), training, 3 * work)]
        table += [
            [name, layout, f"{1e3 * a:.1f}", f"{1e3 * b:.2f}", f"{a / b:.0f}", f"{ideal / b:.0%}"]
            for name, a, b, ideal in rows
        ]
    record("kiraz", table)


if __name__ == "__main__":
    main()
