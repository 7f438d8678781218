import keras
import numpy as np
import pytest

from jun_dncnn.model import build_model, half_sum_of_squares
from jun_dncnn.recipe import D2
from jun_dncnn.train import compiled_model


@pytest.mark.parametrize("preset", ["paper", "laptop"])
def test_the_network_has_17_layers_and_the_authors_parameter_count(preset):
    model = build_model(D2[preset])
    assert sum(isinstance(layer, keras.layers.Conv2D) for layer in model.layers) == 17
    assert sum(np.prod(weight.shape) for weight in model.trainable_weights) == 556_096


def test_the_papers_budget_and_the_authors_schedule():
    recipe = D2["paper"]
    assert (recipe.epochs, recipe.steps_per_epoch * recipe.batch_size) == (40, 28_160)
    optimizer = compiled_model(recipe, 8800, None).optimizer
    for epoch, rate in (19, 1e-3), (21, 1e-4):
        optimizer.iterations.assign(epoch * 220)
        assert float(optimizer.learning_rate) == pytest.approx(rate)


def test_the_loss_is_equation_2():
    errors = np.stack([np.full((5, 5), 1.0), np.full((5, 5), 3.0)])
    assert np.mean(half_sum_of_squares(errors, 0 * errors)) == (25 + 225) / (2 * 2)


def test_the_output_is_the_input_minus_the_noise_estimate():
    noisy = np.random.default_rng(0).normal(size=(1, 11, 23)).astype(np.float32)
    model = build_model(D2["quick"])
    last = [layer for layer in model.layers if isinstance(layer, keras.layers.Conv2D)][-1]
    noise = np.asarray(keras.Model(model.input, last.output)(noisy))[..., 0]
    assert noise.std() > 1e-3
    np.testing.assert_allclose(model(noisy), noisy - noise, atol=1e-6)
