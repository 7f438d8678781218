"""Which of Bao's `sigsbee2b` weights do better on validation data: the `paper` run's, or ours?

Their own validation losses do not compare, because their scales and modelling grids differ. So both
are given the `paper` run's validation shots, and the real zero-offset traces of those shots.
"""

from collections.abc import Mapping
from pathlib import Path

from bao_unet import data
from bao_unet.methods import Method, load_method
from bao_unet.physics.surveys import Traces
from bao_unet.scores import trace_scores
from shared.report import measurements
from shared.runs import load_run
from shared.runs.catalogue import paper


def with_real_traces(modelled: Traces) -> dict[str, Traces]:
    return {"modelled shots": modelled, "real traces": data.smaart().of_shots(modelled.shots)}


def scored(rivals: Mapping[str, Method], traces: Traces) -> dict[str, float]:
    """Each rival's mean correlation with the labels."""
    return {name: trace_scores(traces.labels, x(traces.inputs))["cc"] for name, x in rivals.items()}


def main(out: Path) -> None:
    bao = paper("bao_unet")
    full = load_run(bao, bao.folder / "results" / "sigsbee2b-paper")
    rivals: dict[str, Method] = {
        "the paper's recipe": load_method(full, "network"),
        "the laptop's": load_method(load_run(bao, None, "sigsbee2b"), "network"),
        "do nothing": lambda traces: traces,
        "mute": load_method(full, "mute"),
    }
    sets = with_real_traces(data.load_sources(full, test=False).validation)
    cases = {name: scored(rivals, traces) for name, traces in sets.items()}
    table = [["correlation in validation", *rivals]]
    table += [[name, *(f"{x:.4f}" for x in found.values())] for name, found in cases.items()]
    measurements.record("same_shots", out, table, cases)


if __name__ == "__main__":
    from tools._command import run_measurement

    run_measurement("same_shots", __doc__, main)
