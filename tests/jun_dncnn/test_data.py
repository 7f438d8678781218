from dataclasses import replace

import numpy as np
import pytest
from made_runs import planned

from jun_dncnn import data
from jun_dncnn.data import three_noises
from jun_dncnn.experiments import TABLE
from jun_dncnn.physics import ground_truth, noise
from jun_dncnn.recipe import D2
from jun_dncnn.scores import patch_scores
from shared import datasets
from shared.io.pairs import Pairs
from shared.metrics import snr
from shared.signal.spectra import mean_frequency

PAPER = D2["paper"]
AUTHORS = [f"jun2020/section_{kind}.bin" for kind in ("noisy", "clean", "dncnn")]


def test_tiles_are_clipped_at_one_percent_normalised_and_never_blank():
    section = np.random.default_rng(0).normal(size=(600, 900))
    section[:300, :300] = 0
    tiles = ground_truth.cut_tiles(section, PAPER)
    assert [tile.shape for tile in tiles] == [(300, 300)] * 5
    for tile in tiles:
        assert np.abs(tile).max() == 1
        assert np.mean(tile == tile.max()) == pytest.approx(0.01, abs=1e-4)
        assert np.mean(tile == tile.min()) == pytest.approx(0.01, abs=1e-4)


def test_equation_3():
    mixture = data.Mixture([np.ones((300, 300))], np.full((99, 99), -1.0), PAPER)
    noisy, r1 = data.fixed_patches(mixture, 500, PAPER)
    assert noisy.shape == (500, 50, 50)
    np.testing.assert_allclose(noisy, r1 - (1 - r1), atol=1e-6)
    assert (r1.min(), r1.max()) == pytest.approx((0.3, 0.8), abs=0.01)


def test_patches_are_zoomed_rotated_and_flipped_within_the_recipes_limits():
    ramp = np.broadcast_to(np.arange(300.0), (300, 300))
    recipe = replace(PAPER, signal_share=(0.5, 0.5), rotation=10.0, quarter_turns=False)
    _, labels = data.PatchStream(data.Mixture([ramp], np.zeros((99, 99)), recipe), recipe, 0)[0]
    across, down = (2 * np.median(np.diff(labels, axis=axis), axis=(1, 2)) for axis in (1, 2))
    assert set(np.round(1 / np.hypot(across, down), 2)) == set(np.float32([0.9, 1.0, 1.1]))
    assert 8 < np.degrees(np.arctan(np.abs(across / down))).max() < 10.01
    assert set(np.sign(down)) == {-1, 1}


def test_every_epoch_has_new_patches_and_every_rerun_the_same(plan):
    run = plan()
    stream = data.PatchStream(data.load_sources(run).training, run.recipe, 0)
    first = stream[3][0]
    np.testing.assert_array_equal(stream[3][0], first)
    stream.epoch = 1
    assert not np.allclose(stream[3][0], first)


def test_synthetic_sections_have_the_recipes_mean_frequency():
    velocity = 2000 * np.exp(np.random.default_rng(0).normal(0, 0.01, (50, 2000)).cumsum(axis=1))
    section = ground_truth.synthetic_section(velocity, PAPER)
    assert mean_frequency(section, 1) == pytest.approx(0.055, rel=0.03)


def test_scores_by_hand():
    labels = np.zeros((2, 9, 9))
    scores = patch_scores(
        Pairs(labels + 0.4, labels), labels + np.array([0.2, 0.02])[:, None, None]
    )
    assert scores["psnr"] == pytest.approx((20 + 40) / 2)
    assert scores["nrms"] == pytest.approx(np.sqrt((0.2**2 + 0.02**2) / 2) / 0.4)


def test_the_noise_that_scores_is_never_trained_on(public_data):
    public_data(*AUTHORS)
    noisy, clean, theirs = (noise.authors_section(kind) for kind in ("noisy", "clean", "dncnn"))
    training, validation, test = noise.recorded_noise()
    np.testing.assert_allclose(np.vstack([training, validation]), (noisy - clean)[:1000], atol=1e-6)
    np.testing.assert_allclose(test, (noisy - clean)[1000:], atol=1e-6)
    assert snr(clean[1000:], theirs[1000:]) == pytest.approx(14.28, abs=0.005)


@pytest.mark.parametrize("name", list(datasets.STACKS))
def test_stacks_are_resampled_to_one_band(public_data, name):
    public_data(datasets.RECORDS[name].file)
    assert mean_frequency(ground_truth.load_stack(name, PAPER), 1) == pytest.approx(0.055, rel=0.03)


def test_the_authors_whole_noise_files_take_the_place_of_our_stand_in(command, tmp_path):
    rng, paths = np.random.default_rng(0), [tmp_path / f"noise0{n}.norm" for n in (1, 2)]
    for path, traces in zip(paths, (600, 700), strict=True):
        rng.standard_normal((traces, 740), np.float32).tofile(path)
    flags = ["--preset", "paper", "--noise-from", *map(str, paths)]
    run = planned(TABLE, *flags)
    assert [x.shape for x in three_noises(run.recipe)] == [(1040, 740), (130, 740), (130, 740)]
    assert [x for x in run.deviations if x.changes == "data"] == []
    paths[0].write_bytes(paths[0].read_bytes()[:-8])
    done = command("jun_dncnn.train", "--noise-from", paths[0], status=2)
    assert "740 samples" in done.stderr
