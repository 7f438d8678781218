"""The figures of "Numerical examples"."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from kiraz_cnn.recipe import PaperRecipe
from shared import figures, metrics
from shared.io.pairs import Pairs
from shared.modelling.acoustic import Medium

_STYLES = {
    "input": ("Input", "tab:blue"),
    "linear_filter": ("Linear filter", "tab:orange"),
    "network": ("Network", "black"),
}


def gathers(
    label: np.ndarray,
    estimates: Mapping[str, np.ndarray],
    recipe: PaperRecipe,
    offsets: np.ndarray | None,
) -> Figure:
    """Figures 12, 16 and 19, and the baseline. Offsets are in km."""
    sections = {
        "(a) Input": estimates["input"],
        "(b) Label": label,
        "(c) Network": estimates["network"],
        "(d) Label minus network": label - estimates["network"],
        "(e) Label minus linear filter": label - estimates["linear_filter"],
    }
    x_label = "Trace" if offsets is None else "Offset (km)"
    return figures.panels(sections, recipe.dt, recipe.start, offsets, x_label, percentile=96)


def traces(
    label: np.ndarray, estimates: Mapping[str, np.ndarray], recipe: PaperRecipe, offsets: np.ndarray
) -> Figure:
    """Figures 14, 18 and 21 (near, middle and far traces) over 13, 17 and 20 (correlation)."""
    figure = Figure((10, 9), layout="constrained")
    *rows, bottom = figure.subplots(4)
    times = recipe.times
    for axes, share in zip(rows, (0, 0.5, 0.96), strict=True):
        i = np.abs(offsets - share * offsets.max()).argmin()
        axes.plot(times, estimates["input"][i], "tab:blue", linewidth=0.9, label="Input")
        axes.plot(times, label[i], "tab:red", linewidth=2, label="Label")
        axes.plot(times, estimates["network"][i], "black", linewidth=0.9, label="Network")
        difference = label[i] - estimates["network"][i]
        axes.plot(times, difference, "tab:green", linewidth=0.9, label="Label minus network")
        axes.set(xlabel="Time (s)", ylabel="Amplitude", xlim=times[[0, -1]])
        axes.set_title(f"Offset {abs(offsets[i]):.1f} km", fontsize=11)
    rows[0].legend(ncols=4, loc="upper right")

    for name, (title, colour) in _STYLES.items():
        each = metrics.trace_correlations(label, estimates[name])
        bottom.plot(offsets, each, colour, label=f"{title}, mean {each.mean():.3f}")
    bottom.set(xlabel="Offset (km)", ylabel="Correlation with label")
    bottom.margins(x=0)
    bottom.grid(alpha=0.3)
    figure.legend(*bottom.get_legend_handles_labels(), ncols=3, loc="outside lower center")
    return figure


def sub_models(media: Mapping[str, Medium]) -> Figure:
    """Figures 11 and 15. The third example has the first one's velocities."""
    figure = Figure((8.6, 4.1), layout="constrained")
    row = figure.subplots(1, 2, sharey=True)
    for axes, name in zip(row, ("flat", "fault"), strict=True):
        image = figures.draw_model(axes, media[name].velocity, media[name].spacing, (1450, 2400))
        axes.set(title=name, xlabel="Distance (km)")
    row[0].set_ylabel("Depth (km)")
    figure.colorbar(image, ax=row, label="Velocity (m/s); salt is off the scale", extend="max")
    return figure


def training_models(groups: Mapping[str, Sequence[Medium]]) -> Figure:
    """Figures 7 to 9: some sub-models of each training model, and the first one's density."""
    figure = Figure((11, 2 * len(groups) + 0.8), layout="constrained")
    grid = figure.subplots(len(groups), 5, sharex=True, sharey=True, squeeze=False)
    for (*row, last), (name, media) in zip(grid, groups.items(), strict=True):
        for axes, medium in zip(row, media, strict=False):
            velocity = figures.draw_model(axes, medium.velocity, medium.spacing, (1500, 4500))
        density = figures.draw_model(last, media[0].density, media[0].spacing, (1000, 6000))
        density.set_cmap("cividis")
        row[0].set_ylabel(Path(name).stem, parse_math=False)
    figure.supxlabel("Distance (km)", fontsize=10)
    figure.supylabel("Depth (km)", fontsize=10)
    figure.colorbar(velocity, ax=grid[:, :-1], label="Velocity (m/s)", extend="max", aspect=40)
    figure.colorbar(density, ax=grid[:, -1], label="Density of the first (kg/m³)", aspect=40)
    return figure


def training_shots(pairs: Pairs, recipe: PaperRecipe) -> Figure:
    """Figure 10: shots side by side, with the free surface and without, gained by time."""
    figure = Figure((11, 7), layout="constrained")
    gain = recipe.times
    titles = "With the free surface: the input", "Without it: the label"
    for axes, title, data in zip(figure.subplots(2, sharex=True), titles, pairs, strict=True):
        clip = figures.clip_level([data * gain], 96)
        figures.draw_section(axes, data * gain, clip, recipe.dt, recipe.start)
        axes.set(title=title, ylabel="Time (s)")
    axes.set_xlabel("Trace")
    return figure
