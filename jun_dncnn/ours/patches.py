"""Patches with any signal, and any noise at any level, none included."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from jun_dncnn.data import crop, flipped
from jun_dncnn.ours import noises
from jun_dncnn.ours.balance import local_scale
from jun_dncnn.ours.recipe import OurRecipe
from shared.normalisation import rms
from shared.signal.splines import affine_patch

_FAINT = 0.25  # Of a section's RMS. The noise does not fade with a signal that is weaker still.
_BLANK = 0.01  # The same for a gather, whose amplitudes span far more.


@dataclass(frozen=True, eq=False)
class BlindMixture:
    """Clean sections and gathers with an RMS of 1, and sections of recorded noise."""

    sections: Sequence[np.ndarray]
    recorded: Sequence[np.ndarray]
    recipe: OurRecipe
    gathers: Sequence[np.ndarray] = ()

    def draw(self, rng: np.random.Generator, augment: bool) -> tuple[np.ndarray, np.ndarray]:
        """A noisy patch at `INPUT_RMS`, and its label. Validation patches are as varied."""
        if self.gathers and rng.random() < self.recipe.gather_share:
            number = int(rng.integers(len(self.gathers)))
            label = self._part_of_gather(self.gathers[number], rng)
            # Noise does not grow with the signal, so the strongest events stand far above it.
            level = max(label.std(), _BLANK) ** rng.uniform(0.3, 1)
            noisy, live = self._noisy(label, level, self._spectra[len(self.sections) + number], rng)
            return _balanced(noisy, label, live)
        number = int(rng.integers(len(self.sections)))
        for _ in range(5):  # Blank patches are easy decibels, and would rule the loss.
            label = flipped(self._signal(self.sections[number], rng), self.recipe, rng)
            if rms(label) > _FAINT:
                break
        noisy, live = self._noisy(label, max(rms(label).item(), _FAINT), self._spectra[number], rng)
        return _balanced(noisy, label, live)

    def _noisy(
        self, label: np.ndarray, level: float, spectrum: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """The label under noise, whose S/N counts from `level`; and which samples are live."""
        noise = self._noise(label.shape, spectrum, rng)
        if rng.random() < 0.25:
            other = self._noise(label.shape, spectrum, rng)
            noise = (noise + rng.random() * other) / 1.15
        level *= 10 ** (-rng.uniform(*self.recipe.snr) / 20)
        noisy = label + noise * level * (rng.random() >= self.recipe.clean_share)
        return noisy, _live(label.shape, rng)

    def _part_of_gather(self, gather: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Time is never reversed, since a first arrival has nothing before it."""
        size, (across, sign) = self.recipe.patch_size, rng.choice((-1, 1), 2).tolist()
        if rng.random() < 0.1:  # The traces at the source are few, and look like a burst.
            strongest = np.unravel_index(np.abs(gather).argmax(), gather.shape)
            corner = strongest - rng.integers(size, size=2)
            i, j = corner.clip(0, np.subtract(gather.shape, size))
            patch = gather[i : i + size, j : j + size]
        else:
            patch = max((crop(gather, size, rng) for _ in range(rng.integers(1, 5))), key=np.std)
        return sign * patch[::across]

    def _signal(self, section: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        size = self.recipe.patch_size
        dip, throw = rng.normal(0, 0.6) * (rng.random() < 0.35), int(rng.integers(3, 20))
        room = section.shape[1] - (1 + abs(dip)) * size - 4
        if dip and room > 0:  # Read as a spline's coefficients, which smooths it a little.
            first = (
                rng.integers(2, len(section) - size - 2),
                2 + room * rng.random() + max(-dip, 0) * size,
            )
            return affine_patch(section, ((1, 0), (dip, 1)), (float(first[0]), first[1]), size)
        if rng.random() > 0.12 or min(section.shape) < size + throw:
            return crop(section, size, rng)
        both = crop(section, size + throw, rng)[:size]
        fault = rng.uniform(0.2, 0.8) * size + rng.normal(0, 0.3) * (np.arange(size) - size / 2)
        beyond = ndimage.gaussian_filter((np.arange(size)[:, None] > fault) * 1.0, (0.6, 1))
        return both[:, :size] * beyond + both[:, throw:] * (1 - beyond)

    def _noise(
        self, shape: tuple[int, ...], spectrum: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        kind = str(rng.choice(list(noises.KINDS), p=list(noises.KINDS.values())))
        recorded = self.recorded[int(rng.integers(len(self.recorded))) * (rng.random() < 0.75)]
        noise = noises.steady_noise(kind, shape, spectrum, recorded, rng)
        noise = flipped(noise, self.recipe, rng)
        noise = noises.uneven(noise, rng) if rng.random() < 0.3 else noise
        return noises.erratic(noise, rng) if rng.random() < 0.15 else noise

    @cached_property
    def _spectra(self) -> list[np.ndarray]:
        return [noises.amplitude_spectrum(section) for section in (*self.sections, *self.gathers)]


def _balanced(
    noisy: np.ndarray, label: np.ndarray, live: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    scale = live / local_scale((noisy * live).astype(np.float32))
    return noisy * scale, label * scale


def _live(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Now and then, a mute or dead traces."""
    live, (traces, samples) = np.ones(shape, bool), shape
    if rng.random() < 0.06:
        edge = rng.uniform(0, 0.6) * samples + rng.normal(0, 0.5) * (np.arange(traces) - traces / 2)
        live &= np.arange(samples) > edge.clip(max=0.8 * samples)[:, None]
    for _ in range(rng.integers(1, 4) * (rng.random() < 0.1)):
        first = rng.integers(traces)
        live[first : first + rng.choice((1, 1, 2, traces // 6))] = False
    return live
