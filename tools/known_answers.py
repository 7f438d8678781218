"""Real records with known answers, from surveys that do not test, for `tools.warning_rates`."""

import numpy as np

from shared import datasets, io
from shared.bench.cases import Case
from shared.bench.tasks.moveout import bent
from shared.classical.filters import low_pass
from shared.io.geometry import offsets
from shared.normalisation import rms, time_varying_rms
from shared.signal.resampling import stretched

_DT = 0.004


def moveout() -> list[Case]:
    """Multiples in gathers after NMO. No real gather has a label, so real traces are bent.

    The Gulf of Mexico gather has no multiples above 3.7 s, and there gives real primaries.
    """
    seismic = io.read(datasets.fetch("field/gom_cdp_nmo.su"))
    gulf, metres = seismic.data[:, 450:925], 0.3048 * _distances(seismic)
    cases = []
    for number, (stack, traces, least, most) in enumerate(
        [("f3", 24, 14, 30), ("penobscot", 48, 22, 70), ("npra", 70, 40, 120)]
    ):
        x, section = 150 + 2400 * np.linspace(0, 1, traces), _evened(stack)
        primaries = _bent(section[100 + 7 * number :], x, -3, 4, avo=-0.4)
        multiples = _bent(section[400:, ::-1], x, least, most, avo=0.2)
        cases.append(Case(f"{stack}_{traces}", primaries + 0.8 * multiples, primaries, offsets=x))
    multiples = _bent(_evened("penobscot", 475)[250:], metres, 50, 110, avo=0) * (gulf != 0)
    mixed = gulf + 0.7 * multiples * time_varying_rms(gulf, 60)
    return [
        *cases,
        Case("gulf", mixed.astype(np.float32), gulf, offsets=metres),
        Case("clean_gulf", gulf, gulf, offsets=metres),
    ]


def groundroll() -> list[Case]:
    """Real records that have no ground roll, under other people's, 10 dB stronger."""
    land = io.read(datasets.fetch("land/shot9a.mat")).data
    yuan = io.read(datasets.fetch("land/yuan_shot.mat"))
    spread = 30.0 * (np.arange(len(land)) - 115.5)
    wide = _cone(yuan.data[28:260, : land.shape[1]], spread, 1300)

    shot = io.read(datasets.fetch("field/land_shot_3360.su"))
    first, second = _viking_shot(0), _viking_shot(2)
    end_on = _distances(shot)[140:260]
    narrow = _cone(shot.data[140:260, : first.shape[1]], end_on, 1300)
    # At twice its frequencies, the first author's sample overlaps the reflections.
    sample = stretched(_time_first("land/jia_sample_groundroll.npy"), 0.25)
    sample = sample * np.linspace(4, 0, sample.shape[1]).clip(max=1)  # Its record ends too soon.
    sweeps = np.pad(sample, [(0, n - m) for n, m in zip(second.shape, sample.shape, strict=True)])
    stratton = _time_first("land/stratton.npy")[:, :550]
    return [
        _under("land_wide_cone", land, wide, spread),
        _under("viking_narrow_cone", first, narrow, end_on),
        _under("viking_sweeps", second, sweeps, 10.0 * np.arange(1, len(second) + 1)),
        Case("clean_land", land, land, offsets=spread),
        Case("clean_stratton", stratton, stratton, offsets=33.5 * (np.arange(len(stratton)) - 29)),
    ]


def _time_first(name: str) -> np.ndarray:
    return io.read(datasets.fetch(name), time_axis=0).data


def _distances(seismic: io.Seismic) -> np.ndarray:
    return np.abs(np.asarray(offsets(seismic), float))


def _viking_shot(number: int) -> np.ndarray:
    """From near to far."""
    shots = io.read(datasets.fetch("marine/viking_shots.segy")).data.reshape(4, 120, -1)
    return np.ascontiguousarray(shots[number, ::-1])


def _evened(stack: str, samples: int = 400) -> np.ndarray:
    first = 50 if stack == "f3" else 200
    section = datasets.read_stack(stack)[:, first : first + samples]
    return section / time_varying_rms(section, 60)


def _bent(section: np.ndarray, x: np.ndarray, least: float, most: float, avo: float) -> np.ndarray:
    u = x / x.max()
    curve, size = 1.15 * u**2 - 0.15 * u**4, 1 + avo * u[:, None] ** 2
    return (bent(section[:3], curve, (least, most)) * size).astype(np.float32)


def _cone(record: np.ndarray, x: np.ndarray, velocity: float) -> np.ndarray:
    """The low band of a real record, where it arrives slower than `velocity` m/s."""
    late = _DT * np.arange(record.shape[1]) - np.abs(x)[:, None] / velocity
    return low_pass(record * (late / 0.15).clip(0, 1), _DT, 16, 24)


def _under(name: str, clean: np.ndarray, roll: np.ndarray, x: np.ndarray) -> Case:
    mixed = clean + roll / rms(roll) * rms(clean) * 10**0.5
    return Case(name, mixed.astype(np.float32), clean, offsets=x)
