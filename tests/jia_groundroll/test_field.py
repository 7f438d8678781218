from dataclasses import replace

import numpy as np
import pytest

from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.experiments import TABLE
from jia_groundroll.ours import bands
from jia_groundroll.ours.field import inputs, real, rolls
from jia_groundroll.ours.field.shots import draw_shot
from jia_groundroll.ours.field.spreads import Spread
from jia_groundroll.physics.spread import apparent_velocities
from shared.catalogue import RECORDS
from shared.errors import UserError
from shared.metrics import snr
from shared.runs import recipes
from shared.runs.results import read_results

RECIPE = replace(TABLE.paper.recipe("quick", "field"), samples=160)
RECORD = np.random.default_rng(0).standard_normal((21, 200), np.float32)


def test_some_shots_have_no_ground_roll_and_some_no_offsets():
    drawn = [draw_shot(RECIPE, np.random.default_rng(seed)) for seed in range(30)]
    assert all(np.isfinite(shot[:2]).all() for shot, _ in drawn)
    assert 3 <= sum(np.array_equal(shot.record, shot.label) for shot, _ in drawn) <= 14
    assert 8 <= sum(distances is None for _, distances in drawn) <= 22


def test_real_labels_and_cones_come_from_training_surveys_alone():
    assert {RECORDS[name].side for name in (*real.SHOTS, *real.CONES)} == {"training"}


def test_ground_roll_from_a_source_off_the_line_is_late_at_the_nearest_trace():
    recipe, offsets = replace(RECIPE, samples=640), 20.0 * np.arange(-20, 21)
    for seed in range(4):
        both = (Spread("aside", offsets, aside) for aside in (0, 300))
        on, off = (rolls.draw_roll(x, recipe, np.random.default_rng(seed)) for x in both)
        # No Rayleigh wave here is faster than 2,700 m/s.
        assert 0.004 * (np.abs(off[20]).argmax() - np.abs(on[20]).argmax()) > 300 / 2700


def test_only_the_bands_change_sign_with_the_record():
    velocities = apparent_velocities(30.0 * np.arange(21), 0.004 * np.arange(200))
    plain, turned = (inputs.network_input(x * RECORD, RECIPE, velocities)[0] for x in (1, -1e6))
    np.testing.assert_allclose(bands.with_polarity(plain, -1, RECIPE), turned, atol=1e-3)
    assert plain[20, 41, -1] > 0 > plain[20, 42, -1]  # 600 m at 1,200 m/s take 0.5 s.
    assert not inputs.network_input(RECORD, RECIPE)[0][..., -1].any()


def test_a_patch_that_the_levels_cannot_halve_is_refused():
    with pytest.raises(UserError, match="must halve the patch"):
        recipes.changed(RECIPE, {"patch": (44, 96)})


def test_a_small_run_learns_and_takes_a_shot_of_any_size(command, tmp_path):
    small = "levels=8,8", "patch=16,32", "samples=200", "traces=12,16", "training_gathers=12"
    brief = "epochs=1", "steps_per_epoch=60", "validation_gathers=1", "test_gathers=1"
    brief += "clean_share=0", "weakest_level=0"  # So few steps cannot teach restraint too.
    command("jia_groundroll.train", "--experiment", "field", "--set", *small, *brief, "--out", "r")
    short = read_results(tmp_path / "r")["metrics"]["snr_short"]
    assert short["value"] > short["input"] + 1 and "fk_on_answer" in short["baselines"]

    def cleaned(record, **options):
        return remove_ground_roll(record, 0.004, model=tmp_path / "r", time_axis=1, **options)

    assert snr(cleaned(RECORD), -cleaned(-RECORD[::-1])[::-1]) > 40
    offsets, order = 30.0 * np.arange(1, 22), np.random.default_rng(0).permutation(21)
    placed = cleaned(RECORD, offsets=offsets)
    assert snr(placed, cleaned(RECORD)) < 60
    assert snr(placed[order], cleaned(RECORD[order], offsets=offsets[order])) > 60
