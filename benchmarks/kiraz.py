"""The Kiraz network in our layers, against stock Conv1D in each of its two layouts."""

from collections.abc import Callable
from functools import partial

import keras
import numpy as np

from benchmarks._measure import in_turns, record
from benchmarks._stock import matmul_rate, operations
from kiraz_cnn.model import build_model
from kiraz_cnn.recipe import AS_PUBLISHED
from shared.apply.network import in_batches
from shared.fast import accelerated, fast

_RECIPE = AS_PUBLISHED
_TRACES = np.random.default_rng(0).standard_normal((192, _RECIPE.samples), np.float32)


def channels_last() -> keras.Model:
    """The network as one would first write it."""
    sizes = zip(_RECIPE.filters, _RECIPE.kernels, strict=True)
    hidden = [keras.layers.Conv1D(*size, padding="same", activation="relu") for size in sizes]
    first = keras.Input((_RECIPE.samples,)), keras.layers.Reshape((-1, 1))
    return keras.Sequential([*first, *hidden, keras.layers.Conv1D(1, 1), keras.layers.Flatten()])


def training_step(model: keras.Model, batch_size: int) -> Callable[[], object]:
    model.compile(keras.optimizers.SGD(1e-6, _RECIPE.momentum), "mse", jit_compile=False)
    return partial(model.train_on_batch, _TRACES[:batch_size], _TRACES[:batch_size])


def main() -> None:
    ours, direct = accelerated(build_model(_RECIPE)), build_model(_RECIPE)
    stock, rates = {"channels_last": channels_last(), "channels_first": direct}, [matmul_rate()]

    works = [partial(x.predict, _TRACES, 48, verbose=0) for x in stock.values()]
    times = in_turns([*works, partial(in_batches, fast(ours), _TRACES, 48)], repeats=8)
    predicting = [taken / len(_TRACES) for taken in times]
    rates.append(matmul_rate())

    # A whole batch of the stock layers can take minutes.
    sizes = 4, _RECIPE.batch_size, _RECIPE.batch_size
    times = in_turns(list(map(training_step, [*stock.values(), ours], sizes)), repeats=4)
    training = [taken / size for taken, size in zip(times, sizes, strict=True)]

    rate = max(*rates, matmul_rate())
    ideal, share = operations(direct, _TRACES[:1]) / rate, f"share of {rate / 1e9:.0f} GFLOP/s"
    table = [["work", "stock layout", "its ms a trace", "ours", "ratio", share]]
    for name, (*plain, b), passes in ("prediction", predicting, 1), ("training step", training, 3):
        own = f"{passes * ideal / b:.0%}"
        table += [
            [name, layout, f"{1e3 * a:.1f}", f"{1e3 * b:.2f}", f"{a / b:.0f}", own]
            for layout, a in zip(stock, plain, strict=True)
        ]
    record("kiraz", table)


if __name__ == "__main__":
    main()
