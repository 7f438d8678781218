import numpy as np
import pytest

from durall_unet.apply import demultiple
from durall_unet.studies.field_gather import DT, far_primaries_kept, read_field_gather
from shared.classical.nmo import hyperbola
from shared.metrics import decibels, snr

pytestmark = pytest.mark.filterwarnings("error::shared.errors.DataWarning")


def event(time, moveout, traces=60):
    """A Ricker wavelet of 0.09 cycles a sample along a parabola."""
    arrivals = time + moveout * np.linspace(0, 1, traces)[:, None] ** 2
    phase = (np.pi * 0.09 * (np.arange(300) - arrivals)) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


@pytest.mark.parametrize("experiment", ["model_a", "field"])
def test_parabolas_go_and_primaries_stay_even_if_they_sag(experiment):
    primaries = event(60, 0) - event(130, 7) + event(200, -10)
    multiples = event(50, 60) + event(110, 35) - event(150, 120)
    assert snr(primaries, demultiple(primaries + multiples, experiment=experiment)) > 18


def test_the_cut_decides_whether_a_curved_event_stays():
    flat, curved = event(60, 0, 32) - event(170, 0, 32), event(110, 30, 32)
    assert snr(flat, demultiple(flat + curved, cut=15)) > 15
    assert snr(flat + curved, demultiple(flat + curved, cut=60)) > 15


def test_the_gulf_gather_loses_its_multiples_and_keeps_its_primaries(public_data):
    public_data("field/gom_cdp_nmo.su")
    gather, offsets = read_field_gather()
    cleaned = demultiple(gather, offsets)
    deep, shallow = (slice(round(a / DT), round(b / DT)) for a, b in ((3.8, 5.5), (1.8, 3.5)))
    # Flat events, which are to stay, cancel between neighbouring traces.
    dipping = (np.mean(np.diff(x[:, deep], axis=0) ** 2) for x in (gather, cleaned))
    assert decibels(*dipping) > 10
    assert snr(*(x[:, shallow].sum(axis=0) for x in (gather, cleaned))) > 10
    assert far_primaries_kept(gather, cleaned) > 0.8


def test_a_gather_of_sagging_primaries_alone_is_left_as_it_is():
    primaries = sum(
        sign * event(time, 16) for sign, time in ((1, 40), (-1, 110), (1, 170), (1, 240))
    )
    assert snr(primaries, demultiple(primaries)) > 20


@pytest.mark.parametrize("error", [0.95, 1, 1.05])
def test_picks_may_be_five_percent_out(error):
    offsets, times = 100 + 50.0 * np.arange(48), DT * np.arange(750)

    def arriving(picks):
        phase = (np.pi * 25 * (times - hyperbola(picks[0], offsets, picks[1])[..., None])) ** 2
        return np.sum((1 - 2 * phase) * np.exp(-phase), axis=1)

    picks = np.array([[0.6, 1.0, 1.4, 1.8, 2.2, 2.6], [1500, 1750, 2000, 2200, 2400, 2550]])
    primaries, multiples = (
        arriving(picks),
        arriving(np.array([[1.2, 1.6, 2.4], [1500, 1650, 1700]])),
    )
    velocity = picks.T * (1, error)
    assert snr(primaries, demultiple(primaries - multiples, offsets, dt=DT, velocity=velocity)) > 20
