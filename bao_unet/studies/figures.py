"""The figures of section 3."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from bao_unet.physics.surveys import Traces
from shared import figures
from shared.classical.nmo import hyperbola
from shared.modelling.acoustic import Medium
from shared.signal.resampling import read_at


def rows_shown(test: Traces, middle_shot: int) -> np.ndarray:
    """The traces, of some of the test shots, that the figures may need."""
    return np.union1d(_nearest_by_midpoint(test), np.flatnonzero(test.shots == middle_shot))


def real_section(real: Traces, estimates: Mapping[str, np.ndarray], dt: float) -> Figure:
    """Figure 8, on its own data and gained by time. It is tall, or the wavelets would blur away."""
    shown = _compared(real, estimates, np.arange(len(real.shots)))
    times = dt * np.arange(real.inputs.shape[1])
    gained = {title: (data * times)[:, times >= 2.4] for title, data in shown.items()}
    figure = figures.panels(gained, dt, 2.4, x_label="Shot", percentile=88)
    figure.set_figheight(12)
    return figure


def real_shot(real: Traces, estimates: Mapping[str, np.ndarray], dt: float) -> Figure:
    """Figure 7, on its own data and gained by time."""
    figure = real_section(real, estimates, dt)
    for axes in figure.axes[:-1]:
        axes.set_xlabel("Trace")
    figure.set_figheight(9)
    return figure


def attributes(test: Traces, output: np.ndarray, dt: float) -> Figure:
    """Figure 19: each trace's RMS frequency and RMS amplitude."""
    figure, frequencies = (
        Figure((10, 3.6), layout="constrained"),
        np.fft.rfftfreq(output.shape[1], dt),
    )
    left, right = figure.subplots(1, 2, sharex=True)
    styles = {"Input": "k-", "Label": "r-", "Network": "b--"}
    for (name, style), traces in zip(styles.items(), (*test.pairs, output), strict=True):
        power = np.abs(np.fft.rfft(traces)) ** 2
        left.plot(np.sqrt(power @ frequencies**2 / power.sum(axis=1).clip(1e-30)), style, lw=1)
        right.plot(np.sqrt(np.mean(traces**2, axis=1)), style, lw=1, label=name)
    left.set(xlabel="Trace", ylabel="RMS frequency (Hz)")
    right.set(xlabel="Trace", ylabel="RMS amplitude")
    right.legend()
    return figure


def filter_curves(histories: Mapping[str, Mapping[str, Sequence[float]]]) -> Figure:
    """Figure 3: the loss of each list of filters in table 1, by epoch."""
    figure = Figure((10, 4), layout="constrained")
    row = figure.subplots(1, 2, sharey=True)
    for axes, (column, title) in zip(
        row, (("loss", "Training"), ("val_loss", "Validation")), strict=True
    ):
        for arm, history in histories.items():
            axes.semilogy(history["epoch"], history[column], ".-", label=arm.replace("_", " "))
        axes.set(title=title, xlabel="Epoch")
        axes.grid(which="both", alpha=0.3)
    row[0].set_ylabel("Smooth L1")
    figure.legend(*axes.get_legend_handles_labels(), title="Filters", loc="outside right center")
    return figure


def matched(ours: Traces, real: Traces, dt: float) -> Figure:
    """Our zero-offset traces over the real ones of the same shots, gained by time."""
    figure, times = Figure((12, 11), layout="constrained"), dt * np.arange(ours.inputs.shape[1])
    gain = times / np.percentile(np.abs(real.inputs * times), 99.8)
    for axes, title, *both in zip(
        figure.subplots(1, 2, sharey=True),
        ("With the free surface", "Without"),
        real.pairs,
        ours.pairs,
        strict=True,
    ):
        for traces, colour, name in zip(both, ("k", "tab:red"), ("Real", "Ours"), strict=True):
            wiggles = np.arange(len(traces[::2])) + 0.45 * (traces[::2] * gain).T
            axes.plot(wiggles, times, colour, linewidth=0.5)[0].set_label(name)
        axes.set_xticks(np.arange(len(real.shots[::2])), real.shots[::2], fontsize=8)
        axes.set(title=title, xlabel="Shot", ylim=(times[-1], min(2.2, times[-1] / 2)))
    figure.axes[0].set_ylabel("Time (s)")
    axes.legend(loc="upper left")
    return figure


def earth_model(medium: Medium) -> Figure:
    """Figures 4 and 10."""
    figure = Figure((9, 3.8), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "Distance (km)", "ylabel": "Depth (km)"})
    image = figures.draw_model(axes, medium.velocity, medium.spacing)
    figure.colorbar(image, label="Velocity (m/s)")
    return figure


def shot(test: Traces, estimates: Mapping[str, np.ndarray], dt: float) -> Figure:
    """Figures 7 and 13: the middle test shot."""
    rows = test.shots == _middle_shot(test)
    return figures.panels(_compared(test, estimates, rows), dt, percentile=97)


def section(
    test: Traces, estimates: Mapping[str, np.ndarray], dt: float, velocity: float | None
) -> Figure:
    """Figures 8 and 14, from the test shots' nearest trace at each midpoint.

    With only some shots that is not always at zero offset, so it gets NMO at `velocity`.
    """
    rows = _nearest_by_midpoint(test)
    midpoints = test.midpoints.round(2)[rows]
    if velocity is None:
        return figures.panels(
            _compared(test, estimates, rows), dt, x_label="Test shot", percentile=97
        )
    sources = test.midpoints - test.offsets / 2
    within = (midpoints >= sources.min()) & (midpoints <= sources.max())
    rows, x = (rows[within], midpoints[within]) if within.sum() > 1 else (rows, midpoints)
    t0 = dt * np.arange(test.inputs.shape[1])
    times = hyperbola(t0, test.offsets[rows], np.array(velocity)) / dt
    recorded, compared = times < len(t0) - 1, _compared(test, estimates, rows)
    shown = {title: read_at(data, times) * recorded for title, data in compared.items()}
    return figures.panels(shown, dt, x=x / 1e3, x_label="Midpoint (km)", percentile=97)


def trace(test: Traces, output: np.ndarray, dt: float) -> Figure:
    """Figures 9 and 15: a near trace of the middle test shot, with the strongest peaks cut off."""
    rows = np.flatnonzero(test.shots == _middle_shot(test))
    i = rows[np.argsort(np.abs(test.offsets[rows]), kind="stable")[len(rows) // 10]]
    figure, times = Figure((11, 3.4), layout="constrained"), dt * np.arange(output.shape[1])
    axes, limit = figure.subplots(), 1.5 * np.percentile(np.abs(test.inputs[i]), 99) or 1
    axes.plot(times, test.inputs[i], "k", linewidth=0.7, label="Input")
    axes.plot(times, test.labels[i], "tab:red", linewidth=1, label="Label")
    axes.plot(times, output[i], "--", color="tab:blue", linewidth=1, label="Network")
    axes.plot(times, test.labels[i] - output[i], "tab:green", linewidth=0.7, label="Difference")
    axes.set(xlabel="Time (s)", ylabel="Amplitude", xlim=times[[0, -1]], ylim=(-limit, limit))
    figure.legend(ncols=4, loc="outside lower center")
    return figure


def _nearest_by_midpoint(test: Traces) -> np.ndarray:
    order = np.lexsort((np.abs(test.offsets), test.midpoints.round(2)))
    return order[np.unique(test.midpoints.round(2)[order], return_index=True)[1]]


def _middle_shot(test: Traces) -> int:
    numbers = np.unique(test.shots)
    return int(numbers[len(numbers) // 2])


def _compared(
    test: Traces, estimates: Mapping[str, np.ndarray], rows: np.ndarray
) -> dict[str, np.ndarray]:
    given, label, output = test.inputs[rows], test.labels[rows], estimates["network"][rows]
    shown = {"Input": given, "Network": output, "Removed": given - output, "Label": label}
    shown["Network minus label"] = output - label
    if "srme" in estimates:
        shown["SRME minus label"] = estimates["srme"][rows] - label
    return shown
