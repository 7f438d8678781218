"""Training gathers with any moveouts, offsets and waveforms, each split into its bands."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from durall_unet.ours import guide
from durall_unet.ours.recipe import OurRecipe
from durall_unet.physics.gather import BALANCE, Gather, GatherSource
from durall_unet.physics.real_traces import RealTraces
from durall_unet.physics.synthetic import Synthetics
from durall_unet.recipe import GENERATOR_FIELDS
from shared.modelling import cache
from shared.modelling.draws import log_uniform
from shared.modelling.moveout import OVERSAMPLING
from shared.normalisation import rms, time_varying_rms
from shared.runs import Run
from shared.runs.experiments import Cost
from shared.signal.resampling import read_at, stretched
from shared.training.streams import SeededStream

_SAMPLES = 320  # Of a gather that Radon splits. Training takes windows of it.
_MARGIN = 16  # Samples around a window, for the ends of its Hilbert transform.
_FIELDS = (*GENERATOR_FIELDS, "boundary", "largest_sag", "cut_share", "training_stacks", "built_in")


@dataclass(frozen=True)
class VariedGathers:
    """In each gather, primaries and multiples part at another moveout."""

    recipe: OurRecipe

    def draw(self, traces: int, samples: int, rng: np.random.Generator) -> Gather:
        recipe, boundary = self.recipe, log_uniform(self.recipe.boundary, rng)
        has_cut = rng.random() < recipe.cut_share
        sag = boundary * rng.choice((0, 0.2, 0.4, 0.6))
        least = boundary * (1.3 if has_cut else 1.0)
        varied = replace(
            recipe,
            primary_moveout=(-min(1.5 * sag, 25), sag),
            multiple_moveout=(least, min(least * rng.choice((2, 3, 4, 12)), 180)),
            irregularity=recipe.irregularity * rng.choice((0, 0.3, 0.6, 1, 1)),
        )
        rows = _rows(traces, rng)
        source = _source(varied, rng)
        gather = source.draw(rows[-1] + 1, samples, rng)
        both = np.stack(gather[:2])
        if has_cut and rng.random() < 0.6:  # What curves less than the user's cut must stay.
            kept = replace(
                varied,
                primary_moveout=(0, 0),
                multiple_moveout=(0.3 * boundary, 0.7 * boundary),
                clean_share=0,
                muted_share=0,
                gapped_share=0,
            )
            other = _source(kept, rng).draw(rows[-1] + 1, samples, rng)
            both += (other.input - other.label) * (both[0] != 0)
        x = (gather.offsets / gather.offsets[-1])[:, None]
        if rng.random() < 0.2:  # The primaries brighten, fade or turn over with offset.
            both += both[1] * rng.uniform(-2, 1) * x**2
        if rng.random() < 0.15:
            both = _sagged(both, rng.uniform(0, min(0.4 * boundary, 8)))
        if rng.random() < 0.35 and not has_cut:
            top, bottom = rng.uniform(-0.2, 1, 2) * (recipe.largest_sag - 0.5 * sag)
            both = _delayed(both, np.linspace(top, bottom, samples) * x**2)
        if rng.random() < 0.3:
            both = _under_water(both, x, rng)
        if rng.random() < 0.3:
            both *= _below_a_mute(x, samples, rng)
        if rng.random() < 0.25:
            both += (
                rng.standard_normal(both.shape[1:]) * log_uniform((0.01, 0.3), rng) * (both != 0)
            )
        given, label = both[:, rows] / rms(both[0, rows])
        return Gather(given, label, gather.offsets[rows], cut=boundary if has_cut else None)


def _source(recipe: OurRecipe, rng: np.random.Generator) -> GatherSource:
    kind = rng.random()
    if recipe.built_in or kind < 0.4:
        return Synthetics(recipe, picks=False)
    return RealTraces(
        recipe,
        ideal=kind > 0.92,
        stacks=recipe.training_stacks,
        drift=rng.choice((0, 0.5, 1, 1)),
        stretch=rng.choice((0.6, 0.75, 1, 1.3, 1.7)),
    )


def _delayed(both: np.ndarray, delays: np.ndarray) -> np.ndarray:
    """Delay (input, label) by so many samples at each place, under the same mutes."""
    places = OVERSAMPLING * (np.arange(both.shape[-1]) - delays)
    return np.array([read_at(stretched(x, OVERSAMPLING), places) for x in both]) * (both[0] != 0)


def _sagged(both: np.ndarray, samples: float) -> np.ndarray:
    """Make the last live traces late, as a velocity picked on the near ones leaves them."""
    live = both[0] != 0
    x = (np.arange(len(live)) / max(live.sum(axis=0).mean(), 1)).clip(max=1.2)
    return _delayed(both, samples * x[:, None] ** 4)


def _under_water(both: np.ndarray, x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Begin with quiet water and a strong sea floor, whose first multiple is strong too."""
    late = np.arange(both.shape[-1]) - rng.uniform(10, both.shape[-1] / 2)

    def from_onset(after: np.ndarray) -> np.ndarray:
        bell = np.exp(-0.5 * ((after - 8) / rng.uniform(4, 12)) ** 2)
        return (after / 6 + 1).clip(0.01, 1) * (1 + log_uniform((0.5, 8), rng) * bell)

    label = both[1] * from_onset(late)
    multiples = (both[0] - both[1]) * from_onset(late - rng.uniform(40, 200) - 50 * x**2)
    return np.stack([label + multiples, label])


def _below_a_mute(x: np.ndarray, samples: int, rng: np.random.Generator) -> np.ndarray:
    """Mark what NMO's stretch mute leaves: at the top, only a few near traces."""
    return np.arange(samples) >= log_uniform((120, 600), rng) * (x - rng.uniform(0, 0.4))


def _rows(traces: int, rng: np.random.Generator) -> np.ndarray:
    """Which traces of an evenly spaced gather are kept: now and then uneven, or not the nearest."""
    pool = round(traces * rng.uniform(1.2, 3)) if rng.random() < 0.25 else traces
    gap = int(pool * rng.uniform(0.1, 0.4)) if rng.random() < 0.15 else 0
    return gap + np.sort(rng.choice(pool, traces, replace=False))


def guided_pair(recipe: OurRecipe, gather: Gather) -> np.ndarray:
    """(traces, samples, channels): what the network sees, and then the label."""
    scale = time_varying_rms(gather.input, BALANCE)
    split = guide.bands(gather.input / scale, gather.offsets, gather.cut, recipe.largest_sag)
    seen = guide.channels(split, gather.offsets, gather.cut is not None)
    return np.concatenate([seen, (gather.label / scale)[..., None]], -1, dtype=np.float32)


class GuidedStream(SeededStream):
    """Radon is slow, so each of the `pairs` is kept, and comes back in other windows and phases."""

    def __init__(self, source: GatherSource, recipe: OurRecipe, seed: int) -> None:
        super().__init__(seed, recipe.steps_per_epoch)
        self.source, self.recipe = source, recipe

    def __getitem__(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        recipe, rng = self.recipe, self.rng(index)
        turns = len(recipe.training_traces)
        traces, samples = recipe.fitting(
            recipe.training_traces[index % turns], recipe.training_samples
        )
        numbers = rng.integers(max(recipe.pairs // turns, 1), size=recipe.batch_size)
        batch = np.zeros((recipe.batch_size, traces, samples, guide.CHANNELS + 1), np.float32)
        for place, number in zip(batch, numbers * turns + index % turns, strict=True):
            pair = self._pair(traces, max(samples, _SAMPLES), number)
            first = np.clip(rng.integers(-16, pair.shape[1] - samples + 16), 0, None)
            above = min(first, _MARGIN)
            window = _in_another_phase(pair[:, first - above : first + samples + _MARGIN], rng)
            window = window[:, above : above + samples]
            place[: len(window), : window.shape[1]] = window
        return batch[..., :-1], batch[..., -1]

    def _pair(self, most: int, samples: int, number: int) -> np.ndarray:
        def make() -> np.ndarray:
            rng = np.random.default_rng((self.recipe.data_seed, 0, number))
            traces = max(most - int(rng.integers(16)), 10)  # Most gathers need padding.
            return guided_pair(self.recipe, self.source.draw(traces, samples, rng)).astype(
                np.float16
            )

        if not isinstance(self.source, VariedGathers):
            return make()
        key = cache.recipe_key(self.source.recipe, _FIELDS, version=4)
        name = f"{self.recipe.data_seed}-{most}x{samples}-{number}"
        return cache.remembered(f"guided-{key}", name, make)


def cost(run: Run[OurRecipe]) -> Cost:
    """Estimate, for `--dry-run`, what `GuidedStream` keeps on disk."""
    recipe = run.recipe
    values = max(recipe.training_samples, _SAMPLES) * float(np.mean(recipe.training_traces))
    size = 2 * (guide.CHANNELS + 1) * recipe.pairs * values
    return Cost(recipe.steps_per_epoch, cached=size * (not run.files))


def _in_another_phase(pair: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    pair, waves = pair.astype(np.float32), [*range(guide.BANDS), -1]
    turn = np.complex64(np.exp(2j * np.pi * rng.random()))
    turned = (signal.hilbert(pair[..., waves], axis=1) * turn).real
    pair[..., waves] = turned * (pair[..., [guide.BANDS]] != 0)
    return pair
