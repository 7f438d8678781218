import keras
import numpy as np
import pytest
import tensorflow as tf
from keras.layers import Conv1D, Conv1DTranspose, Conv2D

from shared.fast import accelerated, fast, plain, swapping


def network(kind, taps, channels=128, filters=256, **options):
    given = keras.Input((*[None] * (2 if kind is Conv2D else 1), channels))
    options = {"padding": "same", "bias_initializer": "random_normal"} | options
    return keras.Model(given, kind(filters, taps, activation="elu", **options)(given))


def noise(model, *shape):
    return np.random.default_rng(0).normal(size=(*shape, model.input.shape[-1])).astype("f4")


def output_and_gradients(model, x):
    with tf.GradientTape() as tape:
        tape.watch(x := tf.constant(x))
        y = model(x)
    upstream = tf.constant(np.random.default_rng(1).normal(size=y.shape), y.dtype)
    found = y, *tape.gradient(y, [x, *model.trainable_variables], upstream)
    return [np.asarray(tf.cast(part, tf.float32)) for part in found]


@pytest.mark.parametrize(
    ("kind", "taps", "shape", "options"),
    [(Conv1D, taps, (2, n), {}) for n, taps in [(94, 5), (1, 5), (9, 3), (9, 4), (9, 6)]]
    + [(Conv1DTranspose, 5, (2, 11), {"strides": 2, "filters": n}) for n in (256, 8)]
    + [(Conv2D, 3, shape, {}) for shape in [(2, 8, 12), (2, 1, 1), (3, 7, 13)]]
    + [(Conv2D, 3, (2, 5, 2), {"use_bias": False})],
)
def test_winograds_method_has_the_stock_outputs_and_gradients(kind, taps, shape, options):
    stock = network(kind, taps, **options)
    ours, x = accelerated(stock), noise(stock, *shape)
    found, wanted = (output_and_gradients(model, x) for model in (ours, stock))
    assert type(ours.layers[1]) is not kind and type(plain(ours).layers[1]) is kind
    for a, b in zip([fast(stock)(x), *found], [wanted[0], *wanted], strict=True):
        np.testing.assert_allclose(a, b, atol=2e-4 * np.abs(b).max())


def test_among_bfloat16_layers_it_keeps_their_accuracy():
    exact, rounded = (network(Conv2D, 3, dtype=x) for x in ("float32", "mixed_bfloat16"))
    rounded.set_weights(exact.get_weights())
    x = noise(exact, 2, 6, 9)
    found, wanted = output_and_gradients(accelerated(rounded), x), output_and_gradients(exact, x)
    for a, b in zip(found, wanted, strict=True):
        assert np.linalg.norm(a - b) < 0.02 * np.linalg.norm(b)


@pytest.mark.parametrize(
    "options",
    [{"dilation_rate": 2}, {"strides": 2}, {"padding": "valid"}, {"dtype": "float64"}]
    + [{"groups": 2}, {"channels": 4, "filters": 4}],
)
def test_other_convolutions_stay_as_they_are(options):
    stock = network(Conv2D, 3, **options)
    assert accelerated(stock).layers[1] is stock.layers[1]


def test_a_gpu_gets_fused_batch_norm_and_never_winograds_method(monkeypatch):
    monkeypatch.setattr(swapping, "on_gpu", lambda: True)
    conv = network(Conv2D, 3)
    stock = keras.Model(conv.input, keras.layers.BatchNormalization()(conv.output))
    for model in accelerated(stock), swapping.with_ours(stock):
        assert [type(x).__module__.split(".")[0] for x in model.layers[1:]] == ["keras", "shared"]


def test_an_unknown_choice_of_layers_is_named_and_ignored(monkeypatch, capsys):
    monkeypatch.setenv("SEISREPRO_LAYERS", "fastest")
    assert type(accelerated(network(Conv2D, 3)).layers[1]) is not Conv2D
    assert "'fastest', not ours or stock" in capsys.readouterr().err
