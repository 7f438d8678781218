"""Seismic figures: true axes, a symmetric colour scale, and one clip across all panels."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure, SubFigure
from matplotlib.image import AxesImage

from shared._files import atomic
from shared.errors import UserError


class Panel(NamedTuple):
    """A measure over two axes, such as a semblance, for a figure or a page.

    Attributes
    ----------
    values
        (len(x), len(y)), coloured from the first of `limits` to the second.
    x, y
        The first of `y` is drawn at the top. Only `y` must be evenly spaced.
    labels
        Of x, y and the values.
    line
        An x for each y, which is drawn over the values.
    """

    title: str
    values: np.ndarray
    x: np.ndarray
    y: np.ndarray
    labels: tuple[str, str, str]
    limits: tuple[float, float]
    line: np.ndarray | None = None


PANEL_COLOURS = "magma_r"


def draw_panels(figure: Figure | SubFigure, row: Sequence[Axes], shown: Sequence[Panel]) -> None:
    """Draw panels of one kind into a row of axes, with one colour bar."""
    for axes, (title, values, x, y, labels, (low, high), line) in zip(row, shown, strict=True):
        image = axes.pcolormesh(
            x, y, values.T, cmap=PANEL_COLOURS, vmin=low, vmax=high, rasterized=True
        )
        axes.set(title=title, xlabel=labels[0], ylim=y[[-1, 0]] if len(y) > 1 else None)
        axes.grid(alpha=0.3)
        if line is not None:
            axes.plot(line, y, color="tab:cyan", linewidth=1)
    row[0].set_ylabel(labels[1])
    figure.colorbar(image, ax=list(row), label=labels[2], shrink=0.7, pad=0.01)


def clip_level(panels: Sequence[np.ndarray], percentile: float = 98.0) -> float:
    """The amplitude at which the strongest of the panels saturates."""
    sizes = [np.abs(panel[np.isfinite(panel)]) for panel in panels]
    sizes = [size for size in sizes if size.any()]
    level = max((np.percentile(size, percentile) or size.max() for size in sizes), default=1)
    return float(level)


def draw_section(
    axes: Axes,
    data: np.ndarray,
    clip: float,
    dt: float | None = None,
    start: float = 0.0,
    x: np.ndarray | None = None,
) -> AxesImage:
    """Draw (traces, samples) with time down and positive in black, at evenly spaced `x`."""
    x = np.arange(1, len(data) + 1) if x is None else x
    dx, step = (x[-1] - x[0]) / (len(x) - 1) if len(x) > 1 else 1, dt or 1
    extent = x[0] - dx / 2, x[-1] + dx / 2, start + (data.shape[1] - 0.5) * step, start - step / 2
    return axes.imshow(data.T, "gray_r", vmin=-clip, vmax=clip, extent=extent, aspect="auto")


def panels(
    sections: Mapping[str, np.ndarray],
    dt: float | None,
    start: float = 0.0,
    x: np.ndarray | None = None,
    x_label: str = "Trace",
    percentile: float = 98.0,
) -> Figure:
    """Titled sections side by side. Without `dt` the vertical axis counts samples."""
    figure = Figure((2.9 * len(sections) + 1.2, 5.2), layout="constrained")
    row = figure.subplots(1, len(sections), sharey=True, squeeze=False)[0]
    clip = clip_level(list(sections.values()), percentile)
    for axes, (title, data) in zip(row, sections.items(), strict=True):
        image = draw_section(axes, data, clip, dt, start, x)
        axes.set_title(title, fontsize=11, parse_math=False)
        axes.set_xlabel(x_label)
    row[0].set_ylabel("Time (s)" if dt else "Sample")
    figure.colorbar(image, ax=row, label="Amplitude", shrink=0.7, pad=0.01, extend="both")
    return figure


def draw_model(
    axes: Axes, values: np.ndarray, spacing: float, limits: tuple[float, float] | None = None
) -> AxesImage:
    """Draw an earth model of (x, z) square cells, with axes in km."""
    (width, depth), (low, high) = np.array(values.shape) * spacing / 1e3, limits or (None, None)
    extent = 0, width, depth, 0
    return axes.imshow(values.T, "viridis", aspect="auto", vmin=low, vmax=high, extent=extent)


def learning_curve(history: Mapping[str, Sequence[float]], loss: str) -> Figure:
    """Training and validation loss by epoch."""
    figure = Figure((6, 3.8), layout="constrained")
    axes = figure.subplots()
    axes.plot(history["epoch"], history["loss"], ".-", color="tab:red", label="Training")
    axes.plot(history["epoch"], history["val_loss"], ".-", color="tab:blue", label="Validation")
    is_positive = min(*history["loss"], *history["val_loss"]) > 0
    axes.set(xlabel="Epoch", ylabel=loss, yscale="log" if is_positive else "linear")
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    return figure


def check_format(path: Path) -> None:
    """Refuse a name whose suffix is no picture format."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise UserError(f"cannot draw into {path}; end the name with .png, .pdf or .svg")


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format of the path's suffix."""
    check_format(path)
    with atomic(path) as temporary:
        figure.savefig(temporary, dpi=90)
