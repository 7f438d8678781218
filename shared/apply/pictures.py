"""The picture of `apply --plot`: input, output and removed part, a pixel or more to a trace."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import ndimage

from shared import figures, io
from shared.normalisation import time_varying_rms

_DPI = 90  # As `figures.save` has it.
_WIDTHS, _HEIGHTS = (330, 2400), (560, 1500)  # Pixels of a panel.
_MARGIN = 130  # Pixels around it, for its labels.
_WINDOW = 60  # Samples: the standard deviation of a gain's window.


class Style(NamedTuple):
    """How a method's results are best seen.

    Attributes
    ----------
    gain
        The default of `--gain`.
    order
        Gives the order in which to show a gather's traces.
    panels
        Gives measures of its own, one for each of the first sections, which it gets without gain.
    """

    gain: str = "balance"
    order: Callable[[io.Seismic], np.ndarray] | None = None
    panels: Callable[[Mapping[str, np.ndarray], io.Seismic], list[figures.Panel]] | None = None


def gain_for(given: np.ndarray, output: np.ndarray, part: io.Seismic, gain: str) -> np.ndarray:
    """The one factor by which all panels are multiplied, for a value of `--gain`."""
    if gain == "balance":
        return 1 / time_varying_rms(given, _WINDOW)
    if gain == "agc":  # The input's would leave a hole in the output wherever noise was strong.
        return 1 / _envelope(output).clip(1e-3 * _envelope(given))
    times = float(np.min(part.start)) + (part.dt or 1) * np.arange(1, given.shape[1] + 1)
    return (times.clip(0) / np.abs(times).max()) ** (0 if gain == "none" else float(gain))


def draw(
    sections: Mapping[str, np.ndarray],
    part: io.Seismic,
    title: str,
    style: Style,
    gain: str | None = None,
    clip: float | None = None,
) -> Figure:
    """All under one gain, and one clip at a percentile of the input or, under AGC, the output."""
    (traces, samples), gain = part.data.shape, gain or style.gain
    factor = gain_for(sections["Input"], sections["Output"], part, gain)
    order = style.order(part) if style.order else slice(None)
    shown = {name: (data * factor)[order] for name, data in sections.items()}
    level = figures.clip_level([shown["Output" if gain == "agc" else "Input"]], clip or 98)

    width, height = (np.clip(n, *x) + _MARGIN for n, x in ((traces, _WIDTHS), (samples, _HEIGHTS)))
    columns = len(shown) if traces < 700 else 2
    rows = -(-len(shown) // columns)
    heights = [rows * height, *[620] * bool(style.panels)]
    figure = Figure(((columns * width + _MARGIN) / _DPI, sum(heights) / _DPI), layout="constrained")
    top, *bottom = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    grid = top.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    for axes, (name, data) in zip(grid.flat, shown.items(), strict=False):
        image = figures.draw_section(axes, data, level, part.dt, float(np.min(part.start)))
        axes.set(title=name, xlabel="Trace", ylabel="Time (s)" if part.dt else "Sample")
        axes.label_outer()
    label = "Amplitude" if gain == "none" else f"Amplitude after --gain {gain}"
    top.colorbar(image, ax=grid, label=label, shrink=0.5, pad=0.01, aspect=40, extend="both")
    top.suptitle(title, parse_math=False)
    if style.panels:
        panels = style.panels(sections, part)
        figures.draw_panels(bottom[0], bottom[0].subplots(1, len(panels), sharey=True), panels)
    return figure


def _envelope(traces: np.ndarray) -> np.ndarray:
    power = np.square(traces, dtype=float)
    floor = 1e-6 * power.mean(axis=1, keepdims=True) + 1e-100
    return np.sqrt(ndimage.gaussian_filter1d(power, _WINDOW) + floor)
