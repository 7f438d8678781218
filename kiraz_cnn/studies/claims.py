"""The tests of the claims that `recipe.CLAIMS` lists."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from kiraz_cnn import data
from kiraz_cnn.methods import load_method
from kiraz_cnn.physics import crossings, earth
from kiraz_cnn.recipe import PaperRecipe
from kiraz_cnn.studies import figures as paper_figures
from kiraz_cnn.studies.held_out import rivals
from shared import figures, metrics
from shared.runs import Run
from shared.runs.claims import Cases

_BLOCKS = 10  # Of neighbouring traces, which are the cases of a single gather.
_LAST = 0.25  # Seconds.


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], folder: Path) -> Cases:
    """Score the paper's three examples, and ten windows in which primary and multiple cross."""
    recipe = run.recipe
    methods = rivals(run, load_method) | {"untrained": load_method(untrained, "network")}
    examples, crossed = earth.example_media(recipe), crossings.crossing_media(recipe)
    media = [*examples.items(), *(("crossing", medium) for medium in crossed)]
    gathers = data.model_pairs([medium for _, medium in media], recipe)
    early = recipe.times < earth.sea_floor_times(recipe, 2)[:, None] - 2 / recipe.peak_frequency
    last = recipe.times > recipe.times[-1] - _LAST
    cases: Cases = defaultdict(lambda: defaultdict(list))
    split = (np.split(traces, len(media)) for traces in gathers)
    for (kind, medium), inputs, label in zip(media, *split, strict=True):
        estimates = {name: method(inputs) for name, method in methods.items()}
        both = crossings.overlap(medium, recipe)
        for name, estimate in estimates.items():
            by_trace = metrics.trace_correlations(label, estimate)
            found = {
                "crossing_cc" if kind == "crossing" else "cc": [by_trace.mean()],
                "early_snr": [metrics.snr(label[early], estimate[early])],
                "late_loss": [
                    metrics.snr(label, estimate) - metrics.snr(label[:, last], estimate[:, last])
                ],
                "sparse_cc": [metrics.correlation(label[::20], methods[name](inputs[::20]))],
            }
            if kind == "crossing":
                found["overlap_kept"] = [label[both] @ estimate[both] / (label[both] @ label[both])]
                found["overlap_snr"] = [metrics.snr(label[both], estimate[both])]
            else:
                found[f"cc_{kind}"] = [x.mean() for x in np.array_split(by_trace, _BLOCKS)]
            for reading, values in found.items():
                cases[reading][name] += map(float, values)
        if medium is crossed[len(crossed) // 2]:
            offsets = (data.acquisition(recipe).receivers[:, 0] - recipe.source[0]) / 1e3
            shown = {name: x for name, x in estimates.items() if name != "untrained"}
            drawn = paper_figures.gathers(label, shown, recipe, offsets)
            figures.save(drawn, folder / "crossing.png")
    return cases
