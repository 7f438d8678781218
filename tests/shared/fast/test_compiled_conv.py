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


@pytest.mark.parametrize("shape", [(3, 50, 50), (1, 1, 1), (2, 7, 13), (5, 11, 4)])
def test_it_has_the_stock_outputs_and_gradients(shape):
    stock = network()
    ours = accelerated(stock)
    x, upstream = tf.constant(np.random.default_rng(0).normal(size=(2, *shape, 64)), tf.float32)

    def everything(model):
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = model(x)
        return [y, *tape.gradient(y, [x, *model.trainable_variables], upstream)]

    assert type(ours.layers[1]) is _compiled_conv.Conv2D
    found = *everything(ours), *tf.function(everything, autograph=False)(ours)
    for own, expected in zip(found, everything(stock) * 2, strict=True):
        np.testing.assert_allclose(own, expected, atol=1e-4 * np.abs(expected).max())


@pytest.mark.parametrize(
    "options", [{"dilation_rate": 2}, {"strides": 2}, {"padding": "valid"}, {"dtype": "float64"}]
)
def test_other_convolutions_keep_their_results(options):
    stock, x = network(**options), np.random.default_rng(0).normal(size=(2, 6, 6, 64))
    np.testing.assert_array_equal(accelerated(stock)(x), stock(x))


def test_it_predicts_and_is_saved_as_the_stock_layer():
    stock, x = network(), np.random.default_rng(0).normal(size=(2, 6, 9, 64))
    ours = accelerated(stock)
    np.testing.assert_allclose(fast(ours)(x), stock(x), atol=2e-4)
    assert type(plain(ours).layers[1]) is keras.layers.Conv2D


def test_a_missing_compiler_is_named_before_training(monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    monkeypatch.setattr(_compiled_conv, "_library", _compiled_conv._library.__wrapped__)
    with pytest.raises(UserError, match="SEISREPRO_LAYERS=compiled needs a C compiler"):
        accelerated(network())
