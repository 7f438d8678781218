"""Up to which wavenumber a denoised section's slope spectrum can be trusted, by noise level."""

import argparse
import itertools
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from jun_dncnn.apply import denoise
from jun_dncnn.methods import BASELINES
from jun_dncnn.physics import noise
from jun_dncnn.physics.water_column import TRACE_SPACING, water_column
from jun_dncnn.recipe import AS_PUBLISHED
from jun_dncnn.studies.slope_spectrum import fitted_slopes, slope_spectrum, trusted_up_to
from shared import figures
from shared._progress import tracked
from shared.classical.tuning import best_settings
from shared.cli import parsers
from shared.cli.launching import launch
from shared.errors import DataWarning
from shared.normalisation import rms
from shared.report import measurements

LEVELS = 15, 10, 5, 0
"""dB of signal above the noise."""

COLUMNS = list(itertools.product((1.0, 2.0, 3.0), range(2)))
"""Each water column's displacement (samples) and seed."""

_SAMPLES = 248
_PREDICTED = "The best linear filter"


def spectra(
    clean: np.ndarray, level: float, recorded: np.ndarray, model: str | None
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The wavenumbers, and the slope spectrum of the clean section and after each method."""
    added = recorded / rms(recorded) * 10 ** (-level / 20)
    noisy, (fx, grid) = clean + added, BASELINES["fx"]
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        denoised = denoise(noisy, model=model, experiment=None if model else "d2", stretch=1)
    sections = {"Clean": clean, "Noisy": noisy, "The DnCNN": denoised}
    sections["The DnCNN, leaving a fifth"] = 0.8 * denoised + 0.2 * noisy
    settings = best_settings(fx, grid, noisy[:200], clean[:200])
    sections["f-x, tuned on the answer"] = fx(noisy, **settings)
    sections[_PREDICTED] = after_wiener(clean, added)
    found = {name: slope_spectrum(x, TRACE_SPACING) for name, x in sections.items()}
    return found["Clean"][0], {name: spectrum for name, (_, spectrum) in found.items()}


def after_wiener(clean: np.ndarray, added: np.ndarray) -> np.ndarray:
    """The best linear estimate, by a Wiener filter that knows both spectra.

    Where the signal has the power S and the noise N, that estimate has S^2 / (S + N). So whatever
    makes the squared error small must come out low wherever the noise is the stronger.
    """
    signal, rest = (
        ndimage.uniform_filter(np.abs(np.fft.fft2(x)) ** 2, 9, mode="wrap") for x in (clean, added)
    )
    return np.fft.ifft2(np.fft.fft2(clean + added) * signal / (signal + rest)).real


def draw(k: np.ndarray, errors: dict[float, dict[str, list[np.ndarray]]]) -> Figure:
    """Each method's spectrum over the clean one, as the median of the water columns."""
    figure = Figure((10, 7), layout="constrained")
    grid = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, (level, by_method) in zip(grid.flat, errors.items(), strict=True):
        axes.axhspan(-2, 2, color="0.9")
        for name, found in list(by_method.items())[1:]:
            style = "k:" if name == _PREDICTED else "-"
            axes.semilogx(k, np.median(found, axis=0), style, label=name)
        axes.set(title=f"S/N {level} dB", xlim=(0.001, 0.02), ylim=(-15, 15))
        axes.set(xlabel="Horizontal wavenumber (cycles/m)", ylabel="dB above the true spectrum")
        axes.set_xticks(ticks := (0.001, 0.002, 0.005, 0.01, 0.02), map(str, ticks))
        axes.minorticks_off()
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), ncols=3, loc="outside lower center")
    return figure


def main(arguments: argparse.Namespace) -> None:
    measurements.require_folder("slope_study", arguments.out)
    recorded = noise.recorded_noise()[2][:, :_SAMPLES]
    cases: dict[str, dict[float, list[list[float]]]] = defaultdict(lambda: defaultdict(list))
    errors: dict[float, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
    for level, (displacement, seed) in tracked(list(itertools.product(LEVELS, COLUMNS)), "Cases"):
        rng, shape = np.random.default_rng((seed, int(displacement))), (len(recorded), _SAMPLES)
        clean = water_column(shape, AS_PUBLISHED.mean_frequency, displacement, rng)
        k, found = spectra(clean / rms(clean), level, recorded, arguments.model)
        for name, spectrum in found.items():
            limit = trusted_up_to(k, spectrum, found["Clean"])
            cases[name][level].append([limit, *fitted_slopes(k, spectrum)])
            errors[level][name].append(10 * np.log10(spectrum / found["Clean"]))
    figures.save(draw(k, errors), arguments.out / "errors.png")

    table = [["section", *(f"S/N {level} dB" for level in LEVELS)]]
    for name, by_level in cases.items():
        medians = (np.median(found, axis=0) for found in by_level.values())
        table.append([name, *("{:.4f}; {:+.1f}, {:+.1f}".format(*x) for x in medians)])
    measurements.record("slope_study", arguments.out, table, cases)


if __name__ == "__main__":
    launch(parsers.measurement_parser(__doc__, Path("runs/jun_dncnn/slope_study")), main)
