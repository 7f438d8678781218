"""The figures of the paper's sections on visualization, examples and uncertainty."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from durall_unet.physics.gather import Gather
from durall_unet.studies import field_gather, inspection
from shared import figures
from shared.signal.resampling import read_at

_TITLES = {"network": "U-net", "radon": "Radon"}


def examples(gathers: Sequence[Gather], estimates: Mapping[str, np.ndarray]) -> Figure:
    """After figure 3b: the first three test gathers."""
    count = min(len(gathers), 3)
    figure = Figure((11, 3 * count + 0.4), layout="constrained")
    grid = figure.subplots(count, 6, sharex=True, sharey=True, squeeze=False)
    for i, (row, gather) in enumerate(zip(grid, gathers, strict=False)):
        shown = {"Input": gather.input, "Label": gather.label}
        shown |= {title: estimates[name][i] for name, title in _TITLES.items()}
        shown |= {f"{title} error": shown[title] - gather.label for title in _TITLES.values()}
        for axes, (title, data) in zip(row, shown.items(), strict=True):
            image = figures.draw_section(axes, data, clip=2.5)
            axes.set_title(title if i == 0 else "", fontsize=11)
    figure.supxlabel("Trace, from near to far", fontsize=10)
    figure.supylabel("Sample", fontsize=10)
    figure.colorbar(image, ax=grid, label="Amplitude", shrink=0.4, extend="both")
    return figure


def amplitudes(gathers: Sequence[Gather], estimates: Mapping[str, np.ndarray]) -> Figure:
    """After figure 11a: along the strongest primary of the first gathers that have multiples."""
    figure = Figure((11, 3.2), layout="constrained")
    chosen = [(i, g, g.strongest) for i, g in enumerate(gathers) if (g.input != g.label).any()]
    for axes, (i, gather, picks) in zip(figure.subplots(1, 3), chosen, strict=False):
        if picks is None or not picks.samples.size:
            continue
        curves = {"Input": (gather.input, "0.7"), "Label": (gather.label, "k")}
        curves |= {"U-net": (estimates["network"][i], "C0"), "Radon": (estimates["radon"][i], "C3")}
        for title, (data, colour) in curves.items():
            along = read_at(data, picks.samples[:, :1])[:, 0]
            angles = np.degrees(np.arcsin(picks.sines[:, 0]))
            axes.plot(angles, np.where(along, along, np.nan), color=colour, label=title)
        axes.set(xlabel="Angle of incidence (degrees)", ylabel="Amplitude")
    if (legend := figure.axes[0].get_legend_handles_labels())[0]:
        figure.legend(*legend, ncols=4, loc="outside lower center")
    return figure


def field(gather: np.ndarray, estimates: Mapping[str, np.ndarray]) -> Figure:
    """After figure 12."""
    shown = {"Input": gather} | {title: estimates[name] for name, title in _TITLES.items()}
    shown |= {f"Removed by {title}": gather - shown[title] for title in _TITLES.values()}
    window, dt = field_gather.SHOWN, field_gather.DT
    cut = {title: data[:, window] for title, data in shown.items()}
    figure = figures.panels(cut, dt, window.start * dt)
    figure.set_figheight(9)
    return figure


def inside(filters: Sequence[np.ndarray], maps: Sequence[np.ndarray]) -> Figure:
    """Figure 2: for each block a filter, the means of all its filters, and its two busiest maps."""
    figure = Figure((1.35 * len(maps) + 0.6, 8), layout="constrained")
    grid = figure.subplots(4, len(maps), height_ratios=(1, 1, 2.6, 2.6))
    for number, (column, kernels, block) in enumerate(zip(grid.T, filters, maps, strict=True), 1):
        figures.draw_section(column[0], kernels[0], np.abs(kernels[0]).max())
        column[0].set_title(f"Block {number}", fontsize=10)
        means = kernels.mean(axis=(1, 2))
        column[1].hist(means, 30, color="0.3")
        tick = float(f"{np.abs(means).max() / 2:.1g}")
        column[1].set_xticks([-tick, tick])  # More labels than two can collide.
        column[1].tick_params(labelsize=7, left=False, labelleft=False)
        for axes, i in zip(column[2:], np.argsort(-block.std(axis=(1, 2))), strict=False):
            axes.imshow(block[i].T, "magma", aspect="auto", vmax=np.percentile(block[i], 99.5))
        for axes in column[[0, 2, 3]]:
            axes.set(xticks=[], yticks=[])
    for axes, name in zip(grid[:, 0], ("A filter", "Filter means", "A map", "A map"), strict=True):
        axes.set_ylabel(name)
    return figure


def receptive_field(sensitive: np.ndarray) -> Figure:
    """Figure 6, as measured. White is outside the field."""
    figure = Figure((5.4, 4.4), layout="constrained")
    axes, (x, y) = figure.subplots(), np.array(sensitive.shape) / 2
    relative = sensitive.T / sensitive.max()
    image = axes.imshow(relative, "magma_r", norm=LogNorm(1e-7, 1), extent=(-x, x, y, -y))
    title = "{} traces by {} samples".format(*inspection.receptive_field(sensitive))
    axes.set(xlabel="Traces from the output", ylabel="Samples from the output", title=title)
    figure.colorbar(image, label="Relative sensitivity")
    return figure


def uncertainties(gather: np.ndarray, spreads: Mapping[str, np.ndarray]) -> Figure:
    """Figure 10: the standard deviation across seeds, over the gather's RMS."""
    window, dt = field_gather.SHOWN, field_gather.DT
    figure = Figure((1.25 * len(spreads) + 2.8, 6), layout="constrained")
    first, *others = figure.subplots(1, len(spreads) + 1, sharey=True)
    shown = gather[:, window]
    extent = figures.draw_section(
        first, shown, figures.clip_level([shown]), dt, window.start * dt
    ).get_extent()
    first.set(title="Input", ylabel="Time (s)")
    for axes, (name, spread) in zip(others, spreads.items(), strict=True):
        percent = 100 * spread[:, window].T / shown[shown != 0].std()
        image = axes.imshow(percent, "magma", vmin=0, vmax=40, extent=extent, aspect="auto")
        axes.set_title(name, fontsize=10)
    figure.supxlabel("Trace", fontsize=10)
    figure.colorbar(image, ax=others, label="Standard deviation (%)", shrink=0.6, extend="max")
    return figure


_QUESTIONS = {
    "Optimiser": ("model_b", "clipped_adam"),
    "Sampling": ("strided", "transposed", "both_learnt"),
    "Pooling": ("model_c", "model_d", "model_e"),
    "Objective": ("direct", "inverse"),
    "Depth": ("model_f", "model_g"),
    "Topology": ("model_h", "model_i"),
}


def learning_curves(histories: Mapping[str, Sequence[Mapping[str, Sequence[float]]]]) -> Figure:
    """After figures 3, 4 and 7 to 9: each arm's validation loss, as the mean of its seeds."""
    figure = Figure((10, 6), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True, sharey=True)
    for axes, (question, arms) in zip(grid.flat, _QUESTIONS.items(), strict=True):
        for arm in (x for x in ("model_a", *arms) if x in histories):
            loss = np.mean([history["val_loss"] for history in histories[arm]], axis=0)
            style = "k.-" if arm == "model_a" else ".-"
            axes.semilogy(histories[arm][0]["epoch"], loss, style, label=arm)
            axes.legend()
        axes.set(title=question, xlabel="Epoch", ylabel="Mean squared error")
        axes.grid(which="both", alpha=0.3)
        axes.label_outer()
    return figure


def field_by_arm(gather: np.ndarray, estimates: Mapping[str, np.ndarray]) -> Figure:
    """After the same figures' field panels."""
    window, dt = field_gather.SHOWN, field_gather.DT
    shown = {
        title: data[:, window] for title, data in ({"Input": gather} | dict(estimates)).items()
    }
    figure = figures.panels(shown, dt, window.start * dt)
    figure.set_size_inches(1.3 * len(shown) + 1.5, 7)
    return figure
