from dataclasses import replace

import numpy as np
import pytest

from durall_unet.studies import claims as durall
from kiraz_cnn.physics import crossings, earth
from kiraz_cnn.recipe import AS_PUBLISHED
from seisrepro.claims import judge_claims
from seisrepro.papers import papers, scripts
from shared.apply.network import predictor
from shared.errors import UserError
from shared.report import claims
from shared.report.words import metric_in_words
from shared.runs import load_run
from shared.runs.claims import Claim
from shared.training.untrained import untrained

CLAIM = Claim("1", "it works", "S/N", ("a", "b"), low=10)


def reading(network, untrained=0, rival=5):
    means = {"network": network, "untrained": untrained, "fx": rival, "input": 0}
    return {name: [x - 1, x, x + 1] for name, x in means.items()}


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        (reading(15), reading(20), "borne out"),
        (reading(5), reading(6), "contradicted"),
        (reading(15), reading(5), "open: 1 of 2 readings meet the bar"),
        (reading(10.5), reading(10.5), "open"),
        (reading(15, rival=12), reading(15, rival=12), "borne out: f-x meets it"),
        (reading(15, 11), reading(15, 11), "no evidence: the untrained network meets the bar"),
    ],
)
def test_a_verdict_takes_every_reading_its_interval_and_its_controls(a, b, words):
    assert claims.judge(CLAIM, {"a": a, "b": b}).words == words


def test_a_range_with_its_interval_and_a_bar_that_is_a_rivals_score():
    cases = {"a": reading(15), "b": reading(20)}
    assert claims.judge(CLAIM, cases).network == "15.0 to 20.0 ± 1.7"
    assert claims.judge(CLAIM._replace(low=9, against="fx"), cases).kind == "borne out"
    assert claims.judge(CLAIM._replace(low=16, against="fx"), cases).kind == "contradicted"
    assert claims.judge(CLAIM, cases, is_read=False).kind == "no verdict"


@pytest.mark.parametrize("paper", papers().values(), ids=lambda paper: paper.name)
def test_each_claim_is_tested_or_says_why_not(paper):
    cases = claims.shipped_cases(paper)
    for claim in paper.claims:
        assert claim.cost or claim.missing or cases.keys() >= {*claim.readings} != set(), claim


def test_a_short_run_judges_nothing(tiny_run, tmp_path):
    with pytest.raises(UserError, match="no finished run of the paper's own recipe"):
        judge_claims("jun_dncnn", tiny_run("jun_dncnn"), tmp_path, [])


def test_the_untrained_control_has_not_learnt(tiny_run):
    run = load_run(papers()["jun_dncnn"], tiny_run("jun_dncnn"))
    noise = np.random.default_rng(0).normal(0, 0.2, (2, 24, 24)).astype(np.float32)
    with untrained(run, scripts("jun_dncnn").table[run].training().compiled_model) as blank:
        assert predictor(run)(noise).std() < 0.8 * predictor(blank)(noise).std()


def test_a_flat_salt_top_under_rock_as_slow_as_water_gives_a_hyperbola():
    recipe = replace(AS_PUBLISHED, grid_spacing=8.0)
    rock = np.where(np.arange(220) < 80, 1500, 4500) * np.ones((300, 1), np.float32)
    medium = earth.under_water(rock, recipe)  # The salt lies at twice the water's depth.
    found = crossings.salt_times(medium, recipe)
    np.testing.assert_allclose(found, earth.sea_floor_times(recipe, bounces=2), atol=1e-3)
    assert crossings.overlap(medium, recipe).any(axis=1).all()


def test_metrics_in_words():
    assert metric_in_words("cc_smaart") == "correlation, on the real section"
    assert metric_in_words("test_6") == "S/N (dB) in test 6"
    assert metric_in_words("my_own") == "my own"


def test_duralls_claims_score_the_same_gathers_by_every_method(tiny_run, tmp_path):
    run = load_run(papers()["durall_unet"], tiny_run("durall_unet"))
    with untrained(run, scripts("durall_unet").table[run].training().compiled_model) as blank:
        errors = durall.measure(run, blank, tmp_path)["avo"]
    assert {len(x) for x in errors.values()} == {len(errors["input"])} != {0}
    assert errors["network"] != errors["untrained"]
