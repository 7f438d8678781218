import numpy as np
import pytest

from durall_unet.experiments import TABLE
from durall_unet.ours import guide
from durall_unet.ours.gathers import GuidedStream, VariedGathers
from durall_unet.physics import modelled
from shared.errors import UserError
from shared.metrics import snr
from shared.runs import recipes

X = np.linspace(0.05, 1, 20)
RECIPE = recipes.changed(
    TABLE.paper.recipe("quick", "field"), {"training_traces": [16], "pairs": 2, "batch_size": 3}
)


def event(time, moveout):
    phase = (np.pi * 0.1 * (np.arange(160) - time - moveout * X[:, None] ** 2)) ** 2
    return ((1 - 2 * phase) * np.exp(-phase) + 1e-6).astype(np.float32)


def test_bands_add_up_and_part_events_by_moveout():
    flat, curved = event(40, 0), event(70, 60)
    split = guide.bands(flat + curved, X, None, RECIPE.largest_sag)
    np.testing.assert_allclose(split.sum(axis=-1), flat + curved, atol=1e-5)
    assert snr(flat, split[..., 1]) > 12 and snr(curved, split[..., -1]) > 15
    split = guide.bands(flat + curved, X, 120, RECIPE.largest_sag)
    assert snr(flat + curved, split[..., 1]) > 15 and not split[..., 2:-1].any()


def test_bands_count_from_the_least_curved_events_even_if_those_are_weak():
    sagging, curved = event(30, 15) - event(90, 15), 2 * event(50, 70)
    for sag, least, most in (RECIPE.largest_sag, 8, np.inf), (0, -np.inf, 1):
        assert least < snr(sagging, guide.bands(sagging + curved, X, None, sag)[..., 1]) < most
    flat = 0.4 * (event(35, 0) + event(100, 0))
    assert snr(flat, guide.bands(flat + sagging, X, None, RECIPE.largest_sag)[..., 1]) > 5


def test_a_turned_window_of_a_clean_gather_still_adds_up_to_its_label():
    recipe = recipes.changed(RECIPE, {"clean_share": 1, "cut_share": 0})
    seen, labels = GuidedStream(VariedGathers(recipe), recipe, seed=0)[0]
    assert seen.shape == (3, 16, 128, guide.CHANNELS)
    assert snr(labels, seen[..., : guide.BANDS].sum(axis=-1)) > 40


def test_a_stack_cannot_both_train_and_test():
    with pytest.raises(UserError, match="training_stacks"):
        recipes.changed(RECIPE, {"training_stacks": ["f3"]})


def test_nmo_flattens_the_modelled_sea_floor_and_only_the_input_has_its_multiple():
    (gather,) = modelled.modelled_gathers(1, seed=0, reach=800, samples=200)
    picks = np.abs(gather.label[:12]).argmax(axis=1)
    assert np.ptp(picks) <= 1
    early, late = slice(0, 2 * picks[0] - 20), slice(2 * picks[0] - 20, None)
    assert snr(gather.label[:12, early], gather.input[:12, early]) > 20
    assert snr(gather.label[:12, late], gather.input[:12, late]) < 5
