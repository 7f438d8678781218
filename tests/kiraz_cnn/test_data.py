from dataclasses import replace

import numpy as np
import pytest

from kiraz_cnn import data
from kiraz_cnn.evaluate import multiple_attenuation_db, multiple_window
from kiraz_cnn.physics import augment, earth
from kiraz_cnn.recipe import SIGSBEE

PAPER, LAPTOP, QUICK = SIGSBEE["paper"], SIGSBEE["laptop"], SIGSBEE["quick"]
MODELS = [f"models/{f}" for f in ("marmousi.npz", "marmousi2.bin", "seg_salt.dat", "sigsbee2a.npz")]


def sea_floor_coefficient(medium):
    impedance = (medium.velocity * medium.density)[:, round(640 / medium.spacing)]
    return (impedance - 1.5e6) / (impedance + 1.5e6)


@pytest.mark.parametrize(
    ("velocity", "ratio", "expected"), [(1500, 2, 0.33), (4500, 2, 0.89), (1500, 3, 0.5)]
)
def test_the_papers_sea_floor_coefficients(velocity, ratio, expected):
    medium = earth.under_water(np.full((600, 440), float(velocity)), PAPER, ratio)
    assert medium.velocity.shape == (600, 600)
    assert sea_floor_coefficient(medium) == pytest.approx(expected, abs=0.005)


def test_the_papers_survey():
    survey = data.acquisition(PAPER)
    assert survey.source == (25, 7)
    np.testing.assert_array_equal(survey.receivers, [(4 * i, 8) for i in range(600)])
    assert survey.start + (survey.samples - 1) * survey.dt == pytest.approx(2.75)


def test_no_sub_model_is_in_two_parts_or_among_the_tests():
    parts = data.split_media(QUICK)
    assert [len(media) for media in parts.values()] == [24, 8, 8]
    media = [m for part in parts.values() for m in part] + [*earth.example_media(QUICK).values()]
    assert len({medium.density.tobytes() for medium in media}) == 43


def test_the_test_model_cannot_be_trained_on():
    with pytest.raises(ValueError, match="test_model is among"):
        replace(PAPER, training_models=("sigsbee2a",), sub_models=(9,))


def test_the_public_sub_models(public_data):
    public_data(*MODELS)
    assert [len(media) for media in data.split_media(LAPTOP).values()] == [116, 38, 38]
    for medium, expected in zip(
        earth.example_media(LAPTOP).values(), (0.33, 0.33, 0.5), strict=True
    ):
        assert np.median(sea_floor_coefficient(medium)) == pytest.approx(expected, abs=0.02)
        assert medium.velocity.max() > 4400


def test_the_window_follows_the_multiple_which_only_the_input_has():
    recipe = replace(QUICK, samples=225)
    pairs = data.model_pairs([earth.under_water(np.full((150, 110), 1500.0), recipe)], recipe)
    window = multiple_window(recipe)
    after_primary = np.arange(225) >= window.argmax(axis=1)[:, None] - 20
    assert np.sum(pairs.inputs[window] ** 2) > 0.98 * np.sum(pairs.inputs[after_primary] ** 2)
    assert np.sum(pairs.labels[window] ** 2) < 1e-3 * np.sum(pairs.inputs[window] ** 2)


def test_attenuation_counts_only_the_window():
    label, window = np.zeros((1, 3)), np.array([[False, True, True]])
    found = multiple_attenuation_db(label, np.array([[9, 0.1, 0.1]]), np.array([[0, 1, 1]]), window)
    assert found == pytest.approx(20)


def test_a_batch_depends_on_seed_epoch_and_index_alone():
    traces = np.arange(1000.0)[:, None]

    def batch(seed, epoch, index):
        stream = data.TraceStream(data.Pairs(traces, -traces), QUICK, seed)
        stream.epoch = epoch
        inputs, labels = stream[index]
        np.testing.assert_array_equal(labels, -inputs)
        return inputs.tobytes()

    keys = (0, 0, 0), (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)
    assert len({batch(*key) for key in keys}) == 4


def test_blends_stay_at_one_receiver():
    receivers = np.tile(np.arange(150.0), 4)[:, None]
    shots = data.Pairs(receivers, np.repeat(np.arange(4.0), 150)[:, None])
    chosen, rng = np.arange(150), np.random.default_rng(0)
    blend = augment.blended(shots, chosen, replace(QUICK, mixup=1.0), rng)
    np.testing.assert_allclose(blend.inputs, receivers[:150], rtol=1e-6)
    assert 1 < blend.labels.max() <= 1.5
    assert not augment.blended(shots, chosen, replace(QUICK, mixup=0.0), rng).labels.any()


def test_an_extra_reflector_lies_below_the_sea_floor_in_input_and_label_alike():
    floor = np.round((np.hypot(np.arange(150) * 16 - 25, 1280) / 1500 - 0.75) / 0.008).astype(int)
    labels = np.eye(282, dtype=np.float32)[floor]
    shots, recipe = data.Pairs(-2 * labels, labels), replace(QUICK, extra_reflector=1.0)
    new = augment.with_extra_reflector(
        shots, shots, np.arange(150), recipe, np.random.default_rng(0)
    )
    np.testing.assert_allclose(new.inputs, -2 * new.labels)
    traces, samples = np.nonzero(new.labels - labels)
    assert len(traces) > 130
    assert (samples > floor[traces] + 10).all()
    assert 0.5 < np.abs(new.labels - labels).max() <= 0.6


def test_only_training_sub_models_are_shot_from_both_ends(plan):
    once, twice = plan(), plan("--set", "both_ends=true")
    forward, backward = np.split(data.load_part(twice, "training").inputs, 2)
    np.testing.assert_array_equal(forward, data.load_part(once, "training").inputs)
    assert not np.allclose(forward, backward, atol=0.01 * forward.max())
    np.testing.assert_array_equal(*(data.load_part(run, "held_out") for run in (once, twice)))
