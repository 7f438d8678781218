from dataclasses import replace

import numpy as np
import pytest

from bao_unet import data, scores
from bao_unet.physics import earth, surveys
from bao_unet.physics.selection import select_shots
from bao_unet.recipe import PAPER
from bao_unet.scores import trace_scores
from shared import metrics
from shared.errors import UserError
from shared.metrics import snr
from shared.signal.spectra import highest_frequency


def test_training_shots_are_evenly_spaced_and_the_laptop_scores_midway():
    training, _, test = select_shots(500, PAPER.recipe("laptop", "sigsbee"))
    assert np.diff(training).tolist() == [25] * 19
    assert len(test) == 20
    assert set(np.abs(np.subtract.outer(test, training)).min(axis=1)) <= {12, 13}
    assert select_shots(500, PAPER.recipe("laptop", "first_shots")).training == list(range(10))


@pytest.mark.parametrize("experiment", PAPER.experiments)
def test_the_paper_preset_uses_every_shot_once(experiment):
    recipe = replace(PAPER.recipe("paper", experiment), test_shots=None)
    numbers = [number for part in select_shots(recipe.shots, recipe) for number in part]
    assert sorted(numbers) == list(range(recipe.shots))


def test_too_many_training_shots_are_named():
    with pytest.raises(UserError, match="lower training_shots"):
        select_shots(24, PAPER.recipe("paper", "sigsbee"))


def test_the_wavelet_ends_at_the_papers_highest_frequency():
    assert 34 < highest_frequency(surveys.wavelet(PAPER.presets["paper"]), 0.008) < 40


def test_a_label_keeps_its_ghosts_and_loses_only_the_multiples():
    recipe = replace(PAPER.recipe("quick", "sigsbee"), traces=6, shots=8, samples=160)
    shot = surveys.shoot(recipe, [3])
    floor = np.abs(shot.inputs[0]).argmax()
    before, multiple = np.s_[:, : 2 * floor - 16], np.s_[:, 2 * floor - 6 : 2 * floor + 6]
    assert snr(shot.inputs[before], shot.labels[before]) > 35
    assert (shot.inputs - shot.labels)[multiple].std() > 0.1 * shot.inputs[
        :, floor - 6 : floor + 6
    ].std()
    np.testing.assert_allclose(shot.offsets, 22.86 * np.arange(6))


def test_a_marchenko_label_keeps_two_primaries_and_loses_the_bounce_between_them(monkeypatch):
    monkeypatch.setattr(earth, "SYNCLINE_ROCKS", [(2000, 1000), (2000, 3000), *[(2000, 1000)] * 3])
    recipe = replace(PAPER.recipe("quick", "syncline"), shots=51, samples=160)
    shot = surveys.shoot(recipe, [25])
    given, label = shot.inputs[25], shot.labels[25]
    assert snr(given[:100], label[:100]) > 25
    assert np.abs(label[112:140]).max() < 0.5 * np.abs(given[112:140]).max()


def test_sigsbee_gets_a_hard_sea_floor(public_data):
    public_data("models/sigsbee2a.npz")
    medium = earth.marine(replace(PAPER.recipe("laptop", "sigsbee"), cell=30), 1000)
    floor = (medium.density[400] > 1000).argmax()
    impedance = medium.velocity[400] * medium.density[400]
    above, below = impedance[floor - 2], impedance[floor + 2]
    assert (below - above) / (below + above) == pytest.approx(0.34, abs=0.02)


def test_equation_8_and_padding():
    found = data.for_network(np.array([[2.0, -4, 1]], np.float32), 4, PAPER.presets["paper"])
    assert found.tolist() == [[0.5, -1, 0.25, *[0] * 13]]


def test_blank_traces_do_not_count_in_the_correlation():
    labels = np.array([[1.0, -1, 0, 0], [1e-6, 0, 0, 0]])
    scores = trace_scores(labels, np.array([[0.5, -0.5, 0, 0], [0, 1e-6, 0, 0]]))
    assert scores == pytest.approx({"cc": 1, "snr": 6.0206, "mae": 0.125}, rel=1e-4)


def test_scores_by_groups_are_the_scores_of_all_the_traces():
    labels, errors = np.random.default_rng(0).normal(size=(2, 9, 50))
    labels[:3] *= 1e-5  # Blank, but only beside the other groups.
    groups = np.split(labels, 3), np.split(labels + errors, 3)
    found = scores.pooled([scores.tally(*pair) for pair in zip(*groups, strict=True)])
    assert found["cc"] == pytest.approx(metrics.correlation(labels[3:], (labels + errors)[3:]))
    assert found["snr"] == pytest.approx(metrics.snr(labels, labels + errors))
    assert found["mae"] == pytest.approx(np.abs(errors).mean() / np.abs(labels).max())


def test_the_late_window_follows_the_first_multiple_and_a_mute_scores_nothing_in_it():
    labels = np.zeros((2, 100), np.float32)
    labels[:, [20, 70]] = 1
    shot = surveys.Traces(labels, labels, np.zeros(2), np.zeros(2), np.array([0, 450.0]))
    late = scores.from_first_multiple(shot, dt=0.01)
    assert late.argmax(axis=1).tolist() == [40, 50]  # 450 m of water take 30 samples.
    assert scores.pooled([scores.tally(labels, labels * ~late, late)])["snr_late"] == 0
