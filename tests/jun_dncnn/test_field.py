import numpy as np
import pytest

from jun_dncnn import data
from jun_dncnn.experiments import TABLE
from jun_dncnn.ours import noises
from jun_dncnn.ours.balance import local_scale
from jun_dncnn.ours.coarse import coarse_factor, in_two_passes
from jun_dncnn.ours.data import load_sources
from jun_dncnn.ours.harder import without_the_weak
from jun_dncnn.ours.methods import _at_every_phase, _in_patches
from jun_dncnn.ours.model import build_model
from jun_dncnn.physics.noise import INPUT_RMS
from shared.errors import UserError
from shared.metrics import snr
from shared.normalisation import rms
from shared.runs import Run, recipes
from shared.signal.spectra import mean_frequency

RECIPE = recipes.changed(TABLE.paper.recipe("quick", "field"), {"tile_size": 100, "patch_size": 24})


def test_patches_run_from_no_noise_to_ten_times_the_signal():
    stacks = recipes.changed(RECIPE, {"gather_share": 0})
    source = load_sources(Run(TABLE.paper, None, "field", "quick", 0, stacks)).training
    inputs, labels = data.fixed_patches(source, 300, RECIPE)
    ratios = np.array([snr(*pair) for pair in zip(labels, inputs, strict=True)])
    assert 0.05 < np.mean(ratios > 100) < 0.15
    assert 0.1 < np.mean(ratios < -4) < 0.35
    assert np.median([rms(x[x != 0]) for x in inputs]) == pytest.approx(INPUT_RMS, rel=0.03)


def test_gathers_have_empty_stretches_and_amplitudes_over_60_db():
    only = recipes.changed(RECIPE, {"gather_share": 1})
    source = load_sources(Run(TABLE.paper, None, "field", "quick", 0, only)).training
    spans = [np.abs(x).max() / np.percentile(np.abs(x), 25).clip(1e-9) for x in source.gathers]
    assert np.median(spans) > 1000
    inputs, labels = data.fixed_patches(source, 200, only)
    assert 0.02 < np.mean(labels.std(axis=(1, 2)) < 0.1 * inputs.std(axis=(1, 2))) < 0.4
    assert np.median(inputs.std(axis=(1, 2))) == pytest.approx(INPUT_RMS, rel=0.1)


@pytest.mark.parametrize(("frequency", "factor"), [(0.022, 0.2), (0.055, 0.5), (0.1, 1)])
def test_a_second_pass_brings_a_low_band_to_the_middle_of_the_networks(frequency, factor):
    section = np.tile(np.sin(2 * np.pi * frequency * np.arange(1000)), (5, 1))
    assert coarse_factor(lambda x: x, section) == pytest.approx(factor, abs=0.02)


def test_a_second_pass_that_would_keep_more_noise_is_left_out():
    signal, hum = (np.tile(np.sin(2 * np.pi * f * np.arange(1000)), (5, 1)) for f in (0.055, 0.13))
    assert coarse_factor(lambda x: x - hum if x.shape == hum.shape else x, signal + hum) == 1


def test_a_second_pass_leaves_the_high_band_to_the_first():
    low, high = (np.sin(2 * np.pi * f * np.arange(400.0))[None] for f in (0.03, 0.35))
    found = in_two_passes(lambda x: x if x.shape[1] == 400 else x / 2, 0.3, low + high)
    assert snr((low / 2 + high)[:, 50:-50], found[:, 50:-50]) > 40


def test_noise_in_the_signals_band_has_its_mean_frequency():
    rng = np.random.default_rng(0)
    signal = np.sin(2 * np.pi * 0.15 * np.arange(512) + rng.uniform(0, 7, (30, 1)))
    noise = noises.steady_noise("in_band", (30, 512), noises.amplitude_spectrum(signal), None, rng)
    assert mean_frequency(noise, dt=1) == pytest.approx(0.15, abs=0.005)


def test_a_mute_does_not_change_the_scale_beside_it():
    section = np.full((40, 200), 3.0, np.float32)
    section[:, :80] = 0
    np.testing.assert_allclose(local_scale(section)[:, 80:], 3 / INPUT_RMS, 1e-5)


def test_a_survey_cannot_both_train_and_score():
    with pytest.raises(UserError, match="keep them apart"):
        recipes.changed(RECIPE, {"unseen_sections": ["f3"]})


def test_a_strided_network_gives_the_same_wherever_its_tile_begins():
    recipe = recipes.changed(RECIPE, {"depth": 3, "maps": 4, "levels": 1})
    model, far = build_model(recipe), recipe.reach
    section = np.random.default_rng(0).standard_normal((1, 37, 41), np.float32)
    whole, part = (_at_every_phase(model, recipe, x)[0] for x in (section, section[:, 3:, 5:]))
    np.testing.assert_allclose(part[far:, far:], whole[3 + far :, 5 + far :], atol=1e-5)


def test_the_unet_takes_any_size_and_starts_by_changing_nothing():
    section = np.random.default_rng(0).standard_normal((1, 37, 41), np.float32)
    np.testing.assert_allclose(
        _in_patches(build_model(RECIPE).predict_on_batch, RECIPE, section), section, atol=1e-6
    )


def test_cleaning_harder_takes_leftover_noise_and_spares_a_strong_event():
    event = np.sin(0.6 * (np.arange(70) - 0.5 * np.arange(45)[:, None]))
    noise = 0.3 * np.random.default_rng(0).standard_normal(event.shape)
    np.testing.assert_allclose(without_the_weak(event, 0 * noise, 4), event, atol=1e-6)
    assert (
        snr(event, without_the_weak(event + noise / 3, noise, 1))
        > snr(event, event + noise / 3) + 4
    )
