"""Sections of noise alone, each normalised to its largest value (section 2.4)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shared import datasets
from shared.classical.filters import band_pass
from shared.errors import UserError
from shared.normalisation import peak, rms

UNSEEN_TRACES = slice(1000, 2000)
"""The part of the authors' section whose noise only ever scores."""

INPUT_RMS = 0.19
"""The RMS amplitude of the paper's noisy patches, to which other inputs are scaled."""

RECORDED_RMS, RECORDED_MEAN_FREQUENCY = 0.24, 0.11  # Of the authors' noise, whose peak is 1.
_NOISE_SAMPLES, _FEWEST_TRACES = 740, 500


def authors_section(kind: str) -> np.ndarray:
    """The authors' test section: "noisy", "clean", or their network's output, "dncnn"."""
    return datasets.read_raw(datasets.fetch(f"jun2020/section_{kind}.bin"), 496)


def recorded_noise() -> list[np.ndarray]:
    """The authors' noise for training, validation and test."""
    noise = authors_section("noisy") - authors_section("clean")
    return np.split(noise / peak(noise), [850, UNSEEN_TRACES.start])


def whole_noise(files: Sequence[str]) -> list[np.ndarray]:
    """The same from the authors' noise01.norm and noise02.norm. Each part has some of each."""
    parts = []
    for path in map(Path, files):
        size = path.stat().st_size
        if size % (4 * _NOISE_SAMPLES) or size < 4 * _NOISE_SAMPLES * _FEWEST_TRACES:
            raise UserError(
                f"{path} is not {_FEWEST_TRACES} or more traces of {_NOISE_SAMPLES} samples, as "
                "the authors' noise is; for other noise, give --noise-window too"
            )
        if not np.isfinite(noise := datasets.read_raw(path, _NOISE_SAMPLES)).all():
            raise UserError(f"{path} holds NaN or infinity; download it again")
        parts.append(np.split(noise / peak(noise), [len(noise) * n // 10 for n in (8, 9)]))
    return [np.concatenate(part) for part in zip(*parts, strict=True)]


def synthetic_noise(shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """White noise through section 2.3's band-pass, 60-80-250-300 Hz at 0.5 ms."""
    noise = band_pass(rng.standard_normal(shape), 0.0005, (60, 80, 250, 300))
    return noise * (RECORDED_RMS / rms(noise))
