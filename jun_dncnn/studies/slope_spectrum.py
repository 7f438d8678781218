"""The data slope spectrum of section 4, for any section."""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage, signal

from shared import figures, io
from shared._files import atomic, refuse_to_overwrite, together
from shared.apply.arrays import as_traces, time_window
from shared.cli import parsers
from shared.cli.launching import launch
from shared.errors import UserError
from shared.runs.planning import reading_options

# Klymak and Moum (2007), drawn over the wavenumbers at which section 4 finds each.
_GUIDES = [
    (r"Internal waves, $k_x^{-1/2}$", -1 / 2, (0.0015, 0.006), "tab:olive"),
    (r"Turbulence, $k_x^{1/3}$", 1 / 3, (0.009, 0.015), "tab:purple"),
    (r"Noise, $k_x^2$", 2, (0.02, np.inf), "tab:gray"),
]


def slope_spectrum(
    section: np.ndarray, dx: float, segment: int = 256
) -> tuple[np.ndarray, np.ndarray]:
    """The horizontal power spectrum of the amplitudes, averaged over time, times (2 pi k)^2.

    A reflector that is displaced by much less than a wavelength changes the amplitude in
    proportion, so this has the shape of the reflectors' own slope spectrum. Noise that is
    independent from trace to trace rises as k^2.

    Parameters
    ----------
    section
        (traces, samples), evenly spaced.
    dx
        Trace spacing, m.
    segment
        Traces in each of Welch's half-overlapping Hann windows.

    Returns
    -------
    Wavenumbers in cycles a metre, and the spectrum in (amplitude / m)^2 per cycle a metre.
    """
    section = as_traces(section).astype(np.float64)
    if not 0 < dx < np.inf:
        raise UserError(f"a trace spacing of {dx:g} makes no sense; give metres, such as 12.5")
    if min(len(section), segment) < 16 or not np.isfinite(section).all() or not section.any():
        raise UserError("a slope spectrum needs 16 or more finite traces that are not all zero")
    k, power = signal.welch(section, 1 / dx, nperseg=min(segment, len(section)), axis=0)
    # The first wavenumber is bent by the window, and the last has half the weight of the others.
    return k[2:-1], ((2 * np.pi * k) ** 2 * power.mean(axis=1))[2:-1]


def fitted_slopes(k: np.ndarray, spectrum: np.ndarray) -> list[float]:
    """The power of k in section 4's two ranges, where it expects -1/2 and 1/3. NaN if unknown."""
    slopes = []
    for _, _, (low, high), _ in _GUIDES[:2]:
        band = (k >= low) & (k <= high) & (spectrum > 0)
        line = np.polyfit(np.log(k[band]), np.log(spectrum[band]), 1) if band.sum() > 2 else None
        slopes.append(np.nan if line is None else float(line[0]))
    return slopes


def trusted_up_to(k: np.ndarray, spectrum: np.ndarray, truth: np.ndarray) -> float:
    """The wavenumber up to which a spectrum stays within 2 dB of the true one, over five bins."""
    smooth = (ndimage.uniform_filter1d(x, 5) for x in (spectrum, truth))
    is_off = np.abs(10 * np.log10(np.divide(*smooth))) > 2
    return float(k[is_off.argmax()] if is_off.any() else k[-1])


def plot_spectra(spectra: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Figure:
    """Figure 19d. The guides are placed just under the last spectrum."""
    figure = Figure((7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    lines = [axes.loglog(k, spectrum)[0] for k, spectrum in spectra.values()]
    labels = [name.replace("$", r"\$") for name in spectra]
    k, spectrum = list(spectra.values())[-1]
    for label, power, (low, high), colour in _GUIDES:
        band = (k >= low) & (k <= high)
        if band.sum() < 2:  # The survey does not reach these scales, but the slope still guides.
            band = k >= k[-1] / 3
        level = 0.5 * np.median(spectrum[band] / k[band] ** power)
        lines += axes.loglog(k[band], level * k[band] ** power, "--", color=colour)
        labels.append(label)
    axes.set(xlabel="Horizontal wavenumber (cycles/m)", ylabel="Data slope spectrum")
    axes.set_ylim(max(axes.get_ylim()[0], np.percentile(spectrum, 10) / 100), None)
    axes.grid(which="both", alpha=0.3)
    axes.legend(lines, labels)
    return figure


def parser() -> parsers.Parser:
    parser = parsers.Parser(__doc__)
    add = parser.add_argument
    add("sections", type=Path, nargs="+", metavar="IN", help="seismic files; one curve each")
    add("--dx", type=float, required=True, metavar="METRES", help="the trace spacing")
    add("--window", type=float, nargs=2, metavar=("FROM", "TO"), help="seconds (default: all)")
    parsers.add_reading_arguments(parser)
    add("--segment", type=int, default=256, metavar="N", help="traces in a window (default 256)")
    add("--plot", type=Path, default=Path("slope_spectrum.png"), metavar="PNG", help="the figure")
    add("--csv", type=Path, metavar="FILE", help="also write the numbers")
    add("--force", action="store_true", help="replace output files that exist")
    return parser


def main(arguments: argparse.Namespace) -> None:
    outputs = [path for path in (arguments.plot, arguments.csv) if path]
    spectra = {}
    for path in arguments.sections:
        file = io.open_file(path, **reading_options(arguments))
        refuse_to_overwrite(file.sources, outputs, arguments.force)
        seismic = file.read()
        section = time_window(seismic, *arguments.window) if arguments.window else seismic.data
        spectra[str(path)] = slope_spectrum(section, arguments.dx, arguments.segment)
    rows = [
        np.column_stack([np.full(len(k), i + 1), k, s]) for i, (k, s) in enumerate(spectra.values())
    ]
    with together(outputs, arguments.force):
        figures.save(plot_spectra(spectra), arguments.plot)
        if arguments.csv:
            with atomic(arguments.csv) as temporary:
                header = "section,wavenumber,spectrum"
                np.savetxt(temporary, np.vstack(rows), "%.6g", ",", header=header, comments="")
    for name, curve in spectra.items():
        waves, turbulence = (f"{x:+.2f}".replace("+nan", "unknown") for x in fitted_slopes(*curve))
        print(f"{name}: slope {waves} for internal waves (-1/2), {turbulence} for turbulence (1/3)")
    print(f"Wrote {', '.join(map(str, outputs))}")


if __name__ == "__main__":
    launch(parser(), main)
