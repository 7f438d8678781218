import numpy as np

from bao_unet import surveys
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
