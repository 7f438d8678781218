from dataclasses import replace

import keras
import numpy as np
import pytest
import tensorflow as tf

from bao_unet import model, winograd_conv
from bao_unet.filter_study import ARMS
from bao_unet.model import build_model, smooth_l1
from bao_unet.recipe import PRESETS, TABLE_1
from shared import devices, metrics
from shared.inference import fast

PAPER = PRESETS["paper"]


def test_the_papers_parameter_count():
    assert build_model().count_params() == 4_795_937


@pytest.mark.parametrize("filters", TABLE_1, ids=ARMS)
def test_each_filter_list_of_table_1_takes_the_papers_traces(filters):
    recipe = replace(PAPER, filters=filters)
    shape = (1, recipe.fitting(650))
    assert build_model(recipe)(np.ones(shape, np.float32)).shape == shape


@pytest.mark.parametrize(("samples", "taps"), [(94, 5), (12, 5), (1, 5), (9, 3), (9, 4), (9, 6)])
def test_winograds_method_has_the_outputs_and_gradients_of_conv1d(samples, taps):
    rng = np.random.default_rng(0)
    x, upstream = (tf.constant(rng.normal(size=(2, samples, n)), tf.float32) for n in (128, 256))
    weights = [rng.normal(size=(taps, 128, 256)) / 30, rng.normal(size=256)]

    def output_and_gradients(kind):
        layer = kind(256, taps, padding="same", activation="elu")
        layer.build(x.shape)
        layer.set_weights(weights)
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = layer(x)
        gradients = tape.gradient(y, [x, *layer.trainable_variables], upstream)
        return [y.numpy(), *(tf.convert_to_tensor(g).numpy() for g in gradients)]

    ours, stock = map(output_and_gradients, (winograd_conv.Conv1D, keras.layers.Conv1D))
    assert (ours[0] != stock[0]).any()  # So the stock layer did not do both.
    for found, wanted in zip(ours, stock, strict=True):
        np.testing.assert_allclose(found, wanted, atol=2e-4 * np.abs(wanted).max())


def test_the_fast_network_equals_one_of_stock_layers_with_its_weights(tmp_path, monkeypatch):
    recipe = replace(PAPER, filters=(8, 128, 256))
    ours = build_model(recipe)
    ours.set_weights([w + 0.1 * (w.ndim == 1) for w in ours.get_weights()])
    ours.save(tmp_path / "model.keras")
    monkeypatch.setattr(model, "Conv1D", keras.layers.Conv1D)
    stock = build_model(recipe)
    stock.load_weights(tmp_path / "model.keras")
    x = np.random.default_rng(0).normal(size=(3, 52)).astype(np.float32)
    np.testing.assert_allclose(fast(ours)(x), stock(x), atol=1e-4)
    monkeypatch.delenv("SEISREPRO_BFLOAT16")
    if devices.has_bfloat16():
        assert metrics.snr(stock(x).numpy(), fast(ours, bfloat16=True)(x)) > 35


def test_smooth_l1_is_equation_9():
    errors = np.array([[0.5], [-1.0], [3.0]], np.float32)
    np.testing.assert_allclose(smooth_l1(errors, 0 * errors), [0.125, 0.5, 2.5])
