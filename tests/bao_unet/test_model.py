from dataclasses import replace

import keras
import numpy as np
import pytest

from bao_unet.model import build_model, smooth_l1
from bao_unet.recipe import SIGSBEE, TABLE_1
from bao_unet.studies.filter_study import ARMS
from bao_unet.train import compiled_model
from shared import metrics
from shared.fast import accelerated, fast
from shared.training import devices

PAPER = SIGSBEE["paper"]


def test_the_papers_parameter_count():
    assert build_model().count_params() == 4_795_937


@pytest.mark.parametrize("filters", TABLE_1, ids=ARMS)
def test_each_filter_list_of_table_1_takes_the_papers_traces(filters):
    recipe = replace(PAPER, filters=filters)
    shape = (1, recipe.fitting(650))
    assert build_model(recipe)(np.ones(shape, np.float32)).shape == shape


def test_the_fast_network_equals_one_of_stock_layers_with_its_weights(monkeypatch):
    recipe = replace(PAPER, filters=(8, 128, 256))
    stock = build_model(recipe)
    ours = accelerated(stock)
    assert sum(getattr(layer, "needs_float32", False) for layer in ours.layers) == 4
    x = np.random.default_rng(0).normal(size=(3, 52)).astype(np.float32)
    predict = fast(ours)
    for batch in x, x[:1]:
        np.testing.assert_allclose(predict(batch), stock(batch), atol=1e-4, strict=True)
    monkeypatch.delenv("SEISREPRO_BFLOAT16")
    if devices.has_bfloat16():
        assert metrics.snr(stock(x).numpy(), fast(ours, bfloat16=True)(x)) > 35


def test_a_weak_trace_outweighs_the_initial_biases_at_the_bridge():
    keras.utils.set_random_seed(0)
    model = build_model()
    bridge = [x for x in model.layers if getattr(x, "filters", 0) == 512][-1]
    x = np.random.default_rng(0).normal(0, 0.025, (1, 256)).astype(np.float32)  # Sigsbee's RMS.
    trace, silence = np.array(keras.Model(model.input, bridge.output)(np.vstack([x, 0 * x])))
    assert np.std(trace - silence) > 5 * np.std(silence)


def test_smooth_l1_is_equation_9():
    errors = np.array([[0.5], [-1.0], [3.0]], np.float32)
    np.testing.assert_allclose(smooth_l1(errors, 0 * errors), [0.125, 0.5, 2.5])


@pytest.mark.parametrize(
    ("schedule", "step", "later"),
    [
        ("inverse_root", 150, 5e-4),
        ("medium_root", 750, 5e-4),
        ("slow_root", 6000, 5e-4),
        ("constant", 150, 1e-3),
    ],
)
def test_the_rate_starts_as_stated_and_follows_its_schedule(schedule, step, later):
    optimizer = compiled_model(
        replace(PAPER, filters=(2, 2), schedule=schedule), 1000, None
    ).optimizer
    assert float(optimizer.learning_rate) == pytest.approx(1e-3)
    optimizer.iterations.assign(step)
    assert float(optimizer.learning_rate) == pytest.approx(later)
