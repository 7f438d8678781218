import numpy as np
import pytest

from bao_unet import data
from bao_unet.apply import remove_multiples
from bao_unet.methods import load_method
from bao_unet.physics import surveys
from bao_unet.recipe import PAPER
from shared import runs
from shared.metrics import correlation, decibels, snr
from shared.modelling.shots import model_shots


def test_the_syncline_keeps_its_first_primary_and_loses_all_below_its_last():
    run = runs.load_run(PAPER, experiment="syncline")
    (shot,) = model_shots(surveys.spread_shots(run.recipe, [155], labels=False))
    before = shot[135:175]
    after = load_method(run, "network")(before)
    assert snr(before[:, :125], after[:, :125]) > 25
    assert decibels(*(np.mean(x[:, 450:].astype(float) ** 2) for x in (before, after))) > 10


@pytest.mark.filterwarnings("ignore:these weights know")
def test_our_weights_reach_the_papers_correlation_on_real_shots_between_theirs(public_data):
    public_data(*(f"smaart/Sigsbee2B_ZeroOffset_{kind}.sgy" for kind in ("fs", "nfs")))
    real = data.smaart().of_shots(range(19, 496, 25))
    assert (
        correlation(real.labels, remove_multiples(real.inputs, 0.008, experiment="varied")) > 0.9662
    )


def test_pluto_gains_6_db_between_its_training_traces(public_data):
    public_data("pluto/with_multiples.bin", "pluto/without_multiples.bin")
    run = runs.load_run(PAPER, experiment="pluto")
    before, labels = data.load_sources(run).test.pairs.thinned(32)
    assert snr(labels, load_method(run, "network")(before)) > snr(labels, before) + 6
