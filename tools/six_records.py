"""Draw each set of default weights on six records of the test surveys, the worst among them."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure

from durall_unet.apply import demultiple
from jia_groundroll.apply import remove_ground_roll
from jia_groundroll.ours.field.evaluate import removed_after_agc
from jia_groundroll.physics.bands import envelope
from jun_dncnn.apply import denoise
from shared import datasets, figures
from shared.bench import scoring
from shared.bench.cases import Case
from shared.bench.tasks import TASKS
from shared.catalogue import RECORDS
from shared.cli.parsers import Parser
from shared.report.leaderboard import BY_CASE, best_classical
from tools.pictures import store_as_webp
from tools.publish import ROOT

Shown = Iterator[tuple[str, np.ndarray, np.ndarray]]
"""Each record's title, input and output, at 4 ms."""

_WITH_CONES = "oz09", "oz19", "oz26", "oz39", "oz04"
_SECONDS = 3.0


def of_a_task(task: str, name: str, clean: Callable[[Case], np.ndarray]) -> Shown:
    """Yield cases of six surveys, from the greatest lead over the best rival to the least."""
    rows, rival = (found := scoring.stored(task))["methods"], str(best_classical(found))
    ours, theirs = rows[name]["snr"], rows.get(rival + BY_CASE, rows[rival])["snr"]
    left, chosen = sorted(ours, key=lambda case: theirs[case] - ours[case]), []
    for place in np.linspace(1, 0, 6):
        chosen.append(case := left[round(place * (len(left) - 1))])
        left = [x for x in left if x.partition("-")[0] != case.partition("-")[0]]
    cases = {case.name: case for case in TASKS[task].cases("test")}
    for case in reversed(chosen):
        title = f"{case}\n{ours[case]:.1f} dB; {rival} {theirs[case]:.1f}"
        yield title, cases[case].data, clean(cases[case])


def raw_shots() -> Shown:
    """Yield five raw shots with a cone, and the one without that loses most, under an AGC."""
    clean = partial(remove_ground_roll, anyway=True)
    lost = removed_after_agc(clean, "test")
    for name in *_WITH_CONES, max(lost, key=lost.__getitem__):
        shot, dt = datasets.read_record(name), RECORDS[name].dt or 0.004
        gain = 1 / envelope(output := clean(shot, dt), 0.4 / dt)
        title = f"{name}\nno cone, and loses {lost[name]:.0%}" if name in lost else name
        shown = np.s_[:, : round(_SECONDS / dt) : round(0.004 / dt)]
        yield title, (shot * gain)[shown], (output * gain)[shown]


def draw(shown: Shown) -> Figure:
    figure = Figure((15, 10.5), layout="constrained")
    grid = figure.subplots(3, 6, sharex="col")
    for column, (title, given, output) in zip(grid.T, shown, strict=True):
        for axes, data in zip(column, (given, output, given - output), strict=True):
            figures.draw_section(axes, data, figures.clip_level([output], 99), 0.004)
        column[0].set_title(title, fontsize=10)
        column[-1].set_xlabel("Trace")
    for axes, label in zip(grid[:, 0], ("Input", "Output", "Removed"), strict=True):
        axes.set_ylabel(f"{label}; time (s)")
    return figure


if __name__ == "__main__":
    Parser(__doc__).parse_args()
    records = {
        "noise": of_a_task("noise", "jun field", lambda x: denoise(x.data, anyway=True)),
        "groundroll": raw_shots(),
        "moveout": of_a_task(
            "moveout", "durall field", lambda x: demultiple(x.data, x.offsets, anyway=True)
        ),
    }
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for task, shown in records.items():
            figures.save(draw(shown), drawn := Path(folder, f"{task}.png"))
            store_as_webp(drawn, ROOT / "docs" / "figures" / "six_records" / f"{task}.webp")
