from dataclasses import replace

import keras
import numpy as np
import pytest
import tensorflow as tf

from kiraz_cnn import fft_conv
from kiraz_cnn.fourier import Fourier
from kiraz_cnn.model import build_model
from kiraz_cnn.recipe import PRESETS
from shared.inference import fast


def test_the_network_has_the_papers_parameter_count_all_trainable():
    model = build_model()
    assert model.count_params() == 1_773_697
    assert not model.non_trainable_weights
    assert model.output_shape == (None, 1126)


def test_the_laptop_preset_keeps_the_papers_network():
    assert build_model(PRESETS["laptop"]).count_params() == 1_773_697


@pytest.mark.parametrize(
    ("samples", "taps"), [(1126, 1125), (1126, 101), (64, 1), (63, 2), (50, 8), (20, 77)]
)
def test_fft_convolution_has_the_outputs_and_gradients_of_conv1d(samples, taps):
    rng = np.random.default_rng(0)
    x = tf.constant(rng.normal(size=(2, 3, samples)), tf.float32)
    upstream = rng.normal(size=(2, 4, samples)).astype(np.float32)
    weights = [rng.normal(size=(taps, 3, 4)) / np.sqrt(taps), rng.normal(size=4)]

    def output_and_gradients(kind):
        layer = kind(4, taps, padding="same", data_format="channels_first", activation="tanh")
        layer.build(x.shape)
        layer.set_weights(weights)
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = layer(x)
        return [y, *tape.gradient(y, [x, *layer.trainable_variables], tf.constant(upstream))]

    pairs = zip(*map(output_and_gradients, (fft_conv.Conv1D, keras.layers.Conv1D)), strict=True)
    for fft, stock in pairs:
        np.testing.assert_allclose(fft, stock, atol=2e-5 * np.abs(stock).max())


@pytest.mark.parametrize("samples", [1, 2, 17, 300])
def test_the_fourier_transform_has_numpys_values_and_is_undone(samples):
    signal, fourier = np.random.default_rng(0).normal(size=(samples, 1)), Fourier(samples + 3)
    spectrum = fourier.forward(tf.constant(signal, tf.float32))
    ours = spectrum.numpy()[..., 0] @ (1, 1j)
    gaps = np.abs(np.fft.fft(signal[:, 0], fourier.length) - np.r_[ours, ours.conj()][:, None])
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-4
    np.testing.assert_allclose(fourier.inverse(spectrum, samples), signal, atol=1e-5)


def test_fft_convolution_refuses_what_it_does_not_do():
    with pytest.raises(ValueError, match="no stride"):
        fft_conv.Conv1D(4, 3, 2, padding="same", data_format="channels_first").build((1, 2, 30))


@pytest.mark.parametrize(("saved", "loaded"), [("fft", "direct"), ("direct", "fft")])
def test_weights_load_into_either_kind_of_convolution(tmp_path, saved, loaded):
    first, second = (build_model(replace(PRESETS["quick"], convolution=c)) for c in (saved, loaded))
    first.save(tmp_path / "model.keras")
    second.load_weights(tmp_path / "model.keras")
    x = np.random.default_rng(0).normal(size=(2, PRESETS["quick"].samples)).astype(np.float32)
    for output in second(x), fast(second)(x):
        np.testing.assert_allclose(output, first(x), atol=1e-4 * np.abs(first(x)).max())
