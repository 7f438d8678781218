import numpy as np

from kiraz_cnn.model import build_model
from kiraz_cnn.recipe import SIGSBEE
from shared.fast import accelerated, fast, fft_conv, plain


def test_the_network_has_the_papers_parameter_count_all_trainable():
    model = build_model()
    assert model.count_params() == 1_773_697
    assert not model.non_trainable_weights
    assert model.output_shape == (None, 1126)


def test_the_laptop_preset_keeps_the_papers_network():
    assert build_model(SIGSBEE["laptop"]).count_params() == 1_773_697


def test_the_network_is_the_same_in_frequency():
    stock = build_model(SIGSBEE["quick"])
    ours = accelerated(stock)
    assert sum(isinstance(layer, fft_conv.Conv1D) for layer in ours.layers) == 10
    x = np.random.default_rng(0).normal(size=(2, SIGSBEE["quick"].samples)).astype(np.float32)
    for output in ours(x), fast(stock)(x), plain(ours)(x):
        np.testing.assert_allclose(output, stock(x), atol=1e-4 * np.abs(stock(x)).max())
