"""The two tasks whose answers other people made. They are too small to split by survey."""

from typing import Any

import numpy as np

from shared import datasets, io, metrics
from shared.bench.cases import Case
from shared.io.pairs import Pairs
from shared.normalisation import rms

_SHOT_SPACING = 45.72  # Metres, of Sigsbee2B.
_TRAINING_SHOTS, _VALIDATION_SHOTS = np.arange(6, 500, 25), [62, 187, 312, 437]  # Bao's.


def labelled() -> list[Case]:
    """Random noise. Only the Viking shot's is ours; the others have their authors'."""
    path = datasets.fetch("labelled/patchunet_synthetic.mat")
    patchunet = [io.read(path, dataset=name).data for name in ("DataNoisy", "DataClean")]
    marmousi = [_time_first(f"labelled/msmha_{name}.npy") for name in ("noisy", "clean")]
    edge = datasets.read_raw(datasets.fetch("labelled/syn_edge2d.bin"), 512)
    theirs = np.random.RandomState(202526).standard_normal((512, 50)).T * 0.2 * np.abs(edge).max()
    viking = io.read(datasets.fetch("marine/viking_shots.segy")).data[120:240][::-1].copy()
    white = np.random.default_rng(0).standard_normal(viking.shape) * rms(viking)
    sparker, truth, dncnn = (
        datasets.read_raw(datasets.fetch(f"jun2020/section_{name}.bin"), 496)[1000:]
        for name in ("noisy", "clean", "dncnn")
    )
    stack = datasets.read_stack("kumano")
    return [
        Case("patchunet", patchunet[0], patchunet[1], theirs=11.80),
        Case("marmousi_shot", marmousi[0], marmousi[1], theirs=18.19),
        Case("edge", (edge + theirs).astype(np.float32), edge, theirs=7.44),
        Case("viking_shot", (viking + white).astype(np.float32), viking),
        Case("sparker", sparker, truth, 0.0005, theirs=metrics.snr(truth, dncnn)),
        Case("clean_stack", stack, stack),
    ]


def surface() -> list[Case]:
    """The real Sigsbee2B. Its examples are the zero-offset traces of Bao's 20 training shots."""
    section, label, shot, shot_label = (
        io.read(datasets.fetch(f"smaart/Sigsbee2B_{kind}_{name}.sgy")).data
        for kind in ("ZeroOffset", "Shot")
        for name in ("fs", "nfs")
    )
    numbers = np.arange(len(section))
    line = Case(
        "section",
        section,
        label,
        0.008,
        offsets=np.zeros(len(section)),
        positions=_SHOT_SPACING * numbers,
        examples=Pairs(section[_TRAINING_SHOTS], label[_TRAINING_SHOTS]),
        example_positions=_SHOT_SPACING * _TRAINING_SHOTS,
        scored=~np.isin(numbers, [*_TRAINING_SHOTS, *_VALIDATION_SHOTS]),
    )
    streamer: dict[str, Any] = {
        "offsets": 22.86 * np.arange(len(shot)),
        "positions": np.full(len(shot), _SHOT_SPACING * 70),
    }
    return [
        line,
        line._replace(name="shot", data=shot, answer=shot_label, scored=slice(None), **streamer),
        line._replace(name="clean_section", data=label),
    ]


def _time_first(name: str) -> np.ndarray:
    return io.read(datasets.fetch(name), time_axis=0).data
