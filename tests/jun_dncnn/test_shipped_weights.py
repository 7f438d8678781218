import numpy as np
import pytest

from jun_dncnn.apply import denoise
from jun_dncnn.physics import ground_truth, noise
from jun_dncnn.physics.water_column import TRACE_SPACING, water_column
from jun_dncnn.recipe import D2
from jun_dncnn.studies.slope_spectrum import slope_spectrum
from shared import datasets
from shared.classical.filters import gaussian_smooth
from shared.metrics import snr
from shared.normalisation import rms

AUTHORS = [f"jun2020/section_{kind}.bin" for kind in ("noisy", "clean", "dncnn")]

pytestmark = pytest.mark.filterwarnings("error::shared.errors.DataWarning")


@pytest.mark.parametrize(("experiment", "least"), [("d2", 14.28), ("d1", 12)])
def test_the_authors_section_needs_no_resampling(public_data, experiment, least):
    public_data(*AUTHORS)
    noisy, clean = (noise.authors_section(kind)[1400:1600] for kind in ("noisy", "clean"))
    assert snr(clean, denoise(noisy, experiment=experiment)) > least


def test_steep_events_of_an_unseen_stack_survive_better_than_under_any_gaussian(public_data):
    public_data(*AUTHORS, "field/f3_il362.txt")
    clean = ground_truth.load_stack("f3", D2["laptop"])[600:800, 450:750]
    added = noise.recorded_noise()[2][:200, :300]
    noisy = clean + added * rms(clean) / rms(added)
    best = max(
        snr(clean, gaussian_smooth(noisy, x, t)) for x in (0.7, 1, 1.5, 2) for t in (0.5, 1, 1.5)
    )
    assert snr(clean, denoise(noisy, experiment="d2")) > best + 1


def test_the_internal_wave_spectrum_comes_back_from_under_the_noise(public_data):
    public_data(*AUTHORS)
    rng = np.random.default_rng(0)
    clean = water_column((512, 160), 0.055, 3, rng)
    added = noise.recorded_noise()[2][:512, :160]
    noisy = clean + added * rms(clean) / rms(added)
    (k, truth), (_, hidden), (_, found) = (
        slope_spectrum(x, TRACE_SPACING) for x in (clean, noisy, denoise(noisy, experiment="d1"))
    )
    band = (k > 0.003) & (k < 0.005)
    assert hidden[band].sum() / truth[band].sum() > 2.5
    assert found[band].sum() / truth[band].sum() == pytest.approx(1, abs=0.3)


def test_more_strength_removes_more():
    rng = np.random.default_rng(0)
    clean = water_column((48, 200), 0.055, 2, rng)
    noisy = clean + rms(clean) * rng.normal(size=clean.shape)
    removed = [rms(noisy - denoise(noisy, stretch=1, strength=x)).item() for x in (0, 0.5, 1, 2)]
    assert removed[0] < 1e-6 < removed[1] < removed[2] < removed[3]


@pytest.mark.parametrize("level", [20, 0])
def test_the_default_beats_any_gaussian_on_an_unseen_stack_at_any_level(public_data, level):
    public_data("surveys/petrel_cube.zip")
    clean = datasets.read_stack("petrel")[100:180, 100:200]
    white = np.random.default_rng(0).normal(size=clean.shape)
    noisy = clean + white * rms(clean) * 10 ** (-level / 20)
    widths = 0, 0.4, 0.7, 1, 1.5, 2
    best = max(snr(clean, gaussian_smooth(noisy, x, t)) for x in widths for t in widths)
    assert snr(clean, denoise(noisy)) > best


def test_the_default_keeps_the_traces_at_a_shots_source(public_data):
    names = [f"labelled/msmha_{kind}.npy" for kind in ("noisy", "clean")]
    noisy, clean = (np.load(public_data(x) / x)[:400, 80:128].T for x in names)
    assert snr(clean, denoise(noisy, time_axis=1)) > snr(clean, noisy) + 6


def test_the_default_finds_a_few_low_events_in_strong_noise():
    times = np.arange(400) - np.hypot(np.array([90, 250])[:, None], 3.0 * np.arange(48))[..., None]
    phase = (np.pi * 0.03 * times) ** 2
    clean = np.sum((1 - 2 * phase) * np.exp(-phase), axis=0)
    noisy = clean + rms(clean) * np.random.default_rng(0).normal(size=clean.shape)
    assert snr(clean, denoise(noisy, time_axis=1)) > 17
