from dataclasses import replace

import numpy as np

from bao_unet import data, surveys
from bao_unet.methods import load_method
from bao_unet.recipe import PAPER
from shared import runs
from shared.metrics import decibels, snr
from shared.modelling.shots import model_shots


def test_the_syncline_keeps_its_first_primary_and_loses_all_below_its_last():
    run = runs.load_run(PAPER, experiment="syncline")
    (shot,) = model_shots(surveys.spread_shots(run.recipe, [155], labels=False))
    before = shot[135:175]
    after = load_method(run, "network")(before)
    assert snr(before[:, :125], after[:, :125]) > 25
    assert decibels(*(np.mean(x[:, 450:].astype(float) ** 2) for x in (before, after))) > 10


def test_sigsbee_halves_the_error_of_a_new_shot_whose_multiples_are_weak(public_data):
    public_data("models/sigsbee2a.npz")
    run = runs.load_run(PAPER)
    shot = surveys.shoot(replace(run.recipe, traces=8, aperture=800.0), [44])
    after = load_method(run, "network")(shot.inputs)
    assert snr(shot.labels, after) > snr(shot.labels, shot.inputs) + 3


def test_pluto_gains_6_db_between_its_training_traces(public_data):
    public_data("pluto/with_multiples.bin", "pluto/without_multiples.bin")
    run = runs.load_run(PAPER, experiment="pluto")
    before, labels = data.load_sources(run).test.pairs.thinned(32)
    assert snr(labels, load_method(run, "network")(before)) > snr(labels, before) + 6
