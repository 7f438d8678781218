import keras
import numpy as np
import pytest
import tensorflow as tf

from shared.errors import UserError
from shared.fast import _compiled_conv, accelerated, fast, plain


@pytest.fixture(autouse=True)
def asked_for(monkeypatch):
    monkeypatch.setenv("SEISREPRO_LAYERS", "compiled")


def network(**options):
    image = keras.Input((None, None, 64))
    options = {"padding": "same", "bias_initializer": "random_normal"} | options
    return keras.Model(image, keras.layers.Conv2D(64, 3, **options)(image))


def along_traces(kind, channels, filters, taps=5, **options):
    trace = keras.Input((None, channels))
    options = {"padding": "same", "bias_initializer": "random_normal"} | options
    return keras.Model(trace, kind(filters, taps, activation="elu", **options)(trace))


def assert_stock_outputs_and_gradients(stock, shape):
    ours, rng = accelerated(stock), np.random.default_rng(0)
    x = tf.constant(rng.normal(size=(*shape, stock.input.shape[-1])), tf.float32)
    upstream = tf.constant(rng.normal(size=stock(x).shape), tf.float32)

    def everything(model):
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = model(x)
        return [y, *tape.gradient(y, [x, *model.trainable_variables], upstream)]

    assert "PyFunc" in str(tf.function(ours).get_concrete_function(x).graph.as_graph_def())
    found = *everything(ours), *tf.function(everything, autograph=False)(ours)
    for own, expected in zip(found, everything(stock) * 2, strict=True):
        np.testing.assert_allclose(own, expected, atol=1e-4 * np.abs(expected).max())


@pytest.mark.parametrize("shape", [(3, 50, 50), (1, 1, 1), (2, 7, 13), (5, 11, 4)])
def test_it_has_the_stock_outputs_and_gradients(shape):
    assert_stock_outputs_and_gradients(network(), shape)


@pytest.mark.parametrize("shape", [(3, 301), (2, 2)])
@pytest.mark.parametrize(
    ("kind", "channels", "filters", "strides"),
    [(keras.layers.Conv1D, 32, 128, 1), (keras.layers.Conv1DTranspose, 64, 32, 2)],
)
def test_so_it_has_along_traces(kind, channels, filters, strides, shape):
    stock = along_traces(kind, channels, filters, strides=strides)
    assert_stock_outputs_and_gradients(stock, shape)


@pytest.mark.parametrize(
    "options", [{"filters": 24}, {"taps": 4}, {"dilation_rate": 2}, {"padding": "causal"}]
)
def test_other_convolutions_along_traces_keep_their_results(options):
    stock = along_traces(keras.layers.Conv1D, **{"channels": 32, "filters": 32} | options)
    x = np.random.default_rng(0).normal(size=(2, 20, 32))
    np.testing.assert_allclose(accelerated(stock)(x), stock(x), atol=1e-5)


@pytest.mark.parametrize(
    "options", [{"dilation_rate": 2}, {"strides": 2}, {"padding": "valid"}, {"dtype": "float64"}]
)
def test_other_convolutions_keep_their_results(options):
    stock, x = network(**options), np.random.default_rng(0).normal(size=(2, 6, 6, 64))
    np.testing.assert_array_equal(accelerated(stock)(x), stock(x))


@pytest.mark.parametrize(
    ("build", "shape"),
    [
        (network, (2, 6, 9)),
        (lambda: along_traces(keras.layers.Conv1D, 32, 128), (2, 9)),
        (lambda: along_traces(keras.layers.Conv1DTranspose, 64, 32, strides=2), (2, 9)),
    ],
)
def test_it_predicts_and_is_saved_as_the_stock_layer(build, shape):
    stock = build()
    x = np.random.default_rng(0).normal(size=(*shape, stock.input.shape[-1]))
    ours = accelerated(stock)
    np.testing.assert_allclose(fast(ours)(x), stock(x), atol=2e-4)
    assert type(plain(ours).layers[1]) is type(stock.layers[1])


def test_a_missing_compiler_is_named_before_training(monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    monkeypatch.setattr(_compiled_conv, "_library", _compiled_conv._library.__wrapped__)
    with pytest.raises(UserError, match="SEISREPRO_LAYERS=compiled needs a C compiler"):
        accelerated(network())
