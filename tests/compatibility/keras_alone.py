"""A user's program that applies the shipped weights with no part of the project."""

import itertools
import json
from pathlib import Path

import keras
import numpy as np
from scipy import fft, ndimage, signal


def load(folder):
    stored = json.loads(Path(folder, "recipe.json").read_text())
    model = keras.saving.load_model(Path(folder, "model.keras"))
    return model.predict_on_batch, stored["recipe"], stored["trained_on"]


def rms(x, axis=None):
    return np.sqrt(np.mean(x**2, axis, keepdims=True))


def jun(section, folder):
    """For `field`, 16 divides both sizes, and they are no larger than a patch of 64 x 64.

    For the others, the signal centres on 0.055 cycles a sample.
    """
    predict, recipe, seen = load(folder)
    if not recipe.get("blind"):
        scale = rms(section) / seen["rms"]
        return predict(section[None] / scale)[0] * scale
    scale = np.sqrt(ndimage.gaussian_filter(section**2, (10, 24))) / 0.19
    return predict((section / scale)[None])[0] * scale


def kiraz(traces, folder):
    """1126 samples at 2 ms, from 0.75 s, with nothing above 50 Hz."""
    predict, _, _ = load(folder)
    scale = rms(traces, axis=1)
    return predict(traces / scale) * scale


def bao(traces, folder):
    """Whole shots, sampled at `seen["dt"]`, whose length is a multiple of 16 (`varied`: 128)."""
    predict, recipe, seen = load(folder)
    scale = rms(traces) / seen["rms"] * seen["largest_amplitude"] / recipe["largest_amplitude"]
    return predict(traces / scale) * scale


def durall(gather, folder):
    """`model_a`. From near to far, up to 96 traces. Both sizes are multiples of 8."""
    predict, _, _ = load(folder)
    sums = np.sum(gather**2, axis=0), np.sum(gather != 0, axis=0, dtype=float)
    energy, count = ndimage.gaussian_filter1d(sums, 48, mode="constant")
    scale = np.sqrt(energy / count + 1e-4 * rms(gather) ** 2)
    return predict(gather[None] / scale)[0] * scale


def jia(shot, folder):
    """`reported` at 2 ms; `field` at 4 ms, with multiples of 16 traces and 48 samples."""
    predict, recipe, _ = load(folder)
    samples = shot.shape[1]
    f = np.arange(samples) / (2 * samples * recipe["dt"] * recipe["cutoff"])

    def below(data, end):
        taper = np.sin(np.pi / 2 * (4 * (end - f)).clip(0, 1)) ** 2
        return fft.idct(fft.dct(data) * taper)

    low = below(shot, 1)
    if not recipe.get("levels"):
        bands = np.dstack([low, shot - low]) / rms(shot)
        return shot - low + predict(bands[None])[0, ..., 1] * rms(shot)
    high, low = (shot - low).reshape(len(shot), -1, 3), low[:, ::3]
    gain = np.sqrt(ndimage.gaussian_filter1d(low**2, 0.1 / 0.012) + 1e-6 * rms(low, 1) ** 2)
    bands = np.dstack([low / gain, np.arcsinh(high / gain[..., None])])
    reflections = jia_u_net(predict, shot, bands, gain) * gain
    return shot - below(signal.resample_poly(low - reflections, 3, 1, axis=1), 1.25)


def jia_u_net(predict, shot, bands, gain):
    power = ndimage.gaussian_filter1d(shot**2, 5) + 1e-6 * rms(shot, 1) ** 2
    so_far = np.cumsum(np.sqrt(power[:, ::3]), axis=1)
    loudness, arrived = np.log(gain / rms(shot) + 1e-4) / 3, 2 * np.sqrt(so_far / so_far[:, -1:])
    pace = 0 * gain  # With offsets: 2 tanh(log(offset / time / 1200 + 0.001)).
    outputs = []
    for order, sign in itertools.product((1, -1), (1, -1)):  # One is enough for a look.
        channels = np.dstack([sign * bands, loudness, arrived, pace])[::order]
        outputs.append(sign * predict(channels[None])[0, ::order, :, 1])
    return np.mean(outputs, axis=0)
