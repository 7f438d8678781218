import math
from dataclasses import replace

import keras
import numpy as np
import pytest

from durall_unet.model import build_model, start_mirrored
from durall_unet.recipe import MODEL_A, PAPER
from durall_unet.studies import inspection
from durall_unet.studies.ablation import arms
from shared.fast import fast, without_batch_norm

NARROW = replace(MODEL_A["paper"], width=4)


def with_random_weights(model):
    """Small kernels and large shifts, so that no ReLU is dead."""
    rng = np.random.default_rng(0)
    for weight in model.weights:
        bounds = {"kernel": (-0.2, 0.2), "beta": (3, 4)}.get(weight.name, (0.5, 1.5))
        weight.assign(rng.uniform(*bounds, weight.shape))
    return model


@pytest.mark.parametrize(
    ("experiment", "count"),
    [
        ("model_a", 17_261_825),
        ("model_g", 1_034_753),
        ("model_f", 276_812_033),
        ("model_h", pytest.approx(7.2e6, abs=0.05e6)),
        ("model_i", pytest.approx(34.9e6, abs=0.05e6)),
    ],
)
def test_the_papers_parameter_counts(experiment, count, monkeypatch):
    # The weights' values are not needed, and those of the big U-net would take a gigabyte.
    monkeypatch.setattr(keras.Variable, "_initialize_with_initializer", lambda *_: None)
    model = build_model(PAPER.recipe("paper", experiment))
    assert sum(math.prod(weight.shape) for weight in model.trainable_weights) == count


@pytest.mark.parametrize(
    "arm", ["model_c", "model_h", "model_i", "strided", "transposed", "inverse"]
)
def test_every_variant_keeps_the_size_and_the_mute_and_folds_exactly(arm):
    recipe = replace(NARROW, blocks=5, **arms(NARROW)[arm])
    gather = np.random.default_rng(0).normal(size=(1, *recipe.fitting(21, 50))).astype(np.float32)
    gather[0, 10:, :7] = 0
    model = with_random_weights(build_model(recipe))
    result = fast(model)(gather)
    np.testing.assert_allclose(result, model(gather), atol=1e-4 * np.abs(result).max())
    np.testing.assert_array_equal(result != 0, gather != 0)


def test_folding_leaves_no_batch_norm_in_the_unet():
    layers = without_batch_norm(build_model(replace(NARROW, blocks=3))).layers
    assert not any(isinstance(layer, keras.layers.BatchNormalization) for layer in layers)


@pytest.mark.parametrize(("shift", "size"), [(0, 112), (3, 120)])
def test_the_receptive_field_depends_on_the_poolings_phase(shift, size):
    model = with_random_weights(build_model(NARROW))
    sensitive = inspection.sensitivity(model, NARROW, size=144, shift=shift)
    assert inspection.receptive_field(sensitive) == (size, size)


def test_mirrored_weights_start_a_block_as_a_linear_filter():
    model = build_model(replace(NARROW, blocks=3))
    start_mirrored(model, 0.5)
    a, b = np.random.default_rng(0).normal(size=(2, 8, 8)).astype(np.float32)
    maps = [inspection.feature_maps(model, replace(NARROW, blocks=3), x)[0] for x in (a, b, a + b)]
    first, second, both = (x[0] - x[1] for x in maps)
    np.testing.assert_allclose(first + second, both, atol=1e-5)
    assert both.std() > 0.01
