"""Shots before and after, and their f-k spectra."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from jia_groundroll.physics.bands import envelope
from jia_groundroll.physics.gathers import Shot
from shared import figures
from shared.classical.fk import fk_amplitude

_TITLES = {"network": "Network", "high_pass": "High-pass", "fk": "f-k"}


def with_spectra(sections: Mapping[str, np.ndarray], dt: float, start: float = 0.0) -> Figure:
    """Each section above its spectrum. All have the one gain that evens out the first two."""
    before, after = (envelope(x, 0.25 / dt) for x in list(sections.values())[:2])
    shown = {title: x / (np.sqrt(before) * np.sqrt(after)) for title, x in sections.items()}
    figure = Figure((4.4 * len(shown) + 1, 10), layout="constrained")
    top, bottom = figure.subplots(2, len(shown), sharey="row", height_ratios=(2.4, 1))
    for axes, (title, data) in zip(top, shown.items(), strict=True):
        section = figures.draw_section(axes, data, 3, dt, start)
        axes.set(title=title, xlabel="Trace")
    top[0].set_ylabel("Time (s)")
    figure.colorbar(section, ax=top, label="Amplitude after gain", shrink=0.5, extend="both")
    figures.draw_panels(figure, bottom, fk_panels(shown, dt))
    return figure


def fk_panels(sections: Mapping[str, np.ndarray], dt: float) -> list[figures.Panel]:
    """Return each section's f-k spectrum, up to where the first one's ends."""
    spectra = [fk_amplitude(x, dt) for x in sections.values()]
    powers = [ndimage.uniform_filter(spectrum[2] ** 2, 3).clip(1e-30) for spectrum in spectra]
    (wavenumbers, frequencies, _), total = spectra[0], powers[0].sum(axis=0)
    top = max(np.interp(0.99, np.cumsum(total) / total.sum(), frequencies), 80)
    kept = np.flatnonzero(frequencies <= top)[::-1]
    axes = wavenumbers, frequencies[kept], ("Wavenumber (cycles a trace)", "Frequency (Hz)", "dB")
    return [
        figures.Panel(f"{title}: f-k", 10 * np.log10(x[:, kept] / powers[0].max()), *axes, (-40, 0))
        for title, x in zip(sections, powers, strict=True)
    ]


def examples(
    shots: Sequence[Shot], cleaned: Mapping[str, Sequence[np.ndarray]], dt: float
) -> Figure:
    """The first two test shots, and what each method leaves wrong."""
    figure = Figure((15, 4.2 * len(shots[:2])), layout="constrained")
    grid = figure.subplots(len(shots[:2]), 6, sharey=True, squeeze=False)
    for i, (row, shot) in enumerate(zip(grid, shots, strict=False)):
        shown = {"Input": shot.record, "Label": shot.label, "Network": cleaned["network"][i]}
        shown |= {
            f"{title} error": cleaned[name][i] - shot.label for name, title in _TITLES.items()
        }
        for axes, (title, data) in zip(row, shown.items(), strict=True):
            image = figures.draw_section(axes, data, figures.clip_level([shot.label]), dt)
            axes.set_title(title if i == 0 else "", fontsize=11)
        figure.colorbar(image, ax=row, label="Amplitude", shrink=0.7, pad=0.01, extend="both")
    figure.supxlabel("Trace", fontsize=10)
    figure.supylabel("Time (s)", fontsize=10)
    return figure
