"""Stack a modelled marine line before and after the demultiple, as figures 14 and 15 do."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from durall_unet.experiments import TABLE
from durall_unet.methods import RADON_CUTS, on_gathers
from durall_unet.physics.modelled import DT, modelled_line
from durall_unet.studies.hard_cases import best_radon
from shared import figures, metrics, runs
from shared.classical.nmo import stack
from shared.cli import parsers
from shared.cli.launching import launch
from shared.report import measurements


def draw(stacks: dict[str, np.ndarray], shown: list[str]) -> Figure:
    """Input and answer, then each method's stack beside what it removed."""
    rows = [{"Input": stacks["Input"], "Without the free surface": stacks["Answer"]}]
    rows += [{name: stacks[name], "Removed": stacks["Input"] - stacks[name]} for name in shown]
    figure, clip = Figure((10, 3.3 * len(rows)), layout="constrained"), stacks["Input"].std() * 2
    grid = figure.subplots(len(rows), 2, sharex=True, sharey=True)
    for axes, (title, data) in zip(grid.flat, (x for r in rows for x in r.items()), strict=True):
        figures.draw_section(axes, data, clip, DT)
        axes.set(title=title, xlabel="CDP", ylabel="Time (s)")
        axes.label_outer()
    return figure


def main(arguments: argparse.Namespace) -> None:
    measurements.require_folder("stacks", arguments.out)
    networks = {
        "The paper's U-net": runs.load_run(TABLE.paper, arguments.model, None),
        "Our default network": runs.load_run(TABLE.paper, None, "field"),
    }
    gathers = modelled_line(seed=0)
    estimates = {"Input": np.array([x.input for x in gathers])}
    for name, run in networks.items():
        estimates[name] = on_gathers(TABLE[run].predict(run, "network"), gathers)
    tuned = networks["The paper's U-net"]
    estimates["Radon, tuned on the answer"] = best_radon(tuned, gathers, RADON_CUTS)

    labels = np.array([x.label for x in gathers])
    stacks = {name: stack(x) for name, x in (estimates | {"Answer": labels}).items()}
    scores = {
        name: [metrics.snr(labels, x), metrics.snr(stacks["Answer"], stacks[name])]
        for name, x in estimates.items()
    }
    figures.save(draw(stacks, list(estimates)[1:]), arguments.out / "stacks.png")
    rows = ([name, *(f"{x:.1f}" for x in found)] for name, found in scores.items())
    table = [["method", "S/N of the gathers (dB)", "S/N of the stack (dB)"], *rows]
    measurements.record("stacks", arguments.out, table, scores)


if __name__ == "__main__":
    launch(parsers.measurement_parser(__doc__, Path("runs/durall_unet/stacks")), main)
