"""Figure 11's test: finite-difference gathers with and without the free surface, after NMO.

Over flat beds a shot is a CDP gather. Its waves are in no way those of the training generator.
"""

import numpy as np

from durall_unet.physics.gather import BALANCE, Gather
from shared.classical import nmo
from shared.classical.nmo import hyperbola
from shared.modelling import geology, moveout
from shared.modelling.acoustic import WATER_DENSITY, WATER_VELOCITY, Acquisition, Medium
from shared.modelling.shots import Shot, model_shots
from shared.modelling.wavelets import ricker
from shared.normalisation import rms, time_varying_rms

DT = 0.004
_SPACING, _TOW, _MARGIN = 8.0, 8.0, 80.0  # m


def modelled_gathers(
    count: int, seed: int, reach: float = 2400, samples: int = 700
) -> list[Gather]:
    """Each has 60 traces, out to `reach` metres. Both input and label keep the ghosts."""
    offsets = np.linspace(reach / 20, reach, 60)
    receivers = np.column_stack([_MARGIN + offsets, np.full(len(offsets), _TOW)])
    record = Acquisition((_MARGIN, _TOW), receivers, ricker(20, DT), DT, samples + samples // 6)
    earths = [_earth(reach, np.random.default_rng((seed, number))) for number in range(count)]
    shots = model_shots(
        [Shot(x, record, free, True, ghosts=not free) for x in earths for free in (True, False)]
    )
    gathers = []
    for earth, *pair in zip(earths, shots[::2], shots[1::2], strict=True):
        given, label = (nmo_corrected(x, offsets, earth.velocity[0])[:, :samples] for x in pair)
        scale = time_varying_rms(given, 2 * BALANCE)  # Or only the sea floor would count.
        scale = scale * rms(given / scale)
        gathers.append(Gather(given / scale, label / scale, offsets))
    return gathers


def modelled_line(seed: int, shots: int = 90, samples: int = 600) -> list[Gather]:
    """The full-fold CDP gathers of a line over folded beds and an uneven sea floor.

    Shots and the 48 receivers are 40 m apart, so each gather has 24 traces. All have one gain,
    and are muted at 35 % stretch.
    """
    step, channels = 40.0, 48
    offsets, cells = step * (3 + np.arange(channels)), round(step / _SPACING)
    width = round((offsets[-1] + 4 * _MARGIN) / _SPACING)
    velocity, density = _folded_earth(width + cells * shots, np.random.default_rng(seed))
    receivers = np.column_stack([2 * _MARGIN + offsets, np.full(channels, _TOW)])
    record = Acquisition((2 * _MARGIN, _TOW), receivers, ricker(20, DT), DT, samples + samples // 6)
    windows = (slice(cells * n, cells * n + width) for n in range(shots))
    earths = [Medium(velocity[x], density[x], _SPACING) for x in windows]
    line = [Shot(x, record, free, True, ghosts=not free) for free in (True, False) for x in earths]
    traces = np.reshape(model_shots(line), (2, shots, channels, -1))

    both, spreads = [], []
    for cdp in range(channels - 2, 2 * shots):  # It is twice the shot's number plus the channel's.
        own = np.arange(cdp % 2, channels, 2)
        column = velocity[round((2 * _MARGIN + step * (3 + cdp) / 2) / _SPACING)]
        pair = traces[:, (cdp - own) // 2, own]
        times = DT * np.arange(pair.shape[-1])
        how = offsets[own], times, _stacking_velocity(column, times), 0.35
        both.append([nmo.correct(x * times.astype(np.float32), *how)[:, :samples] for x in pair])
        spreads.append(offsets[own])
    gain = 1 / time_varying_rms(np.concatenate([x for x, _ in both]), 2 * BALANCE)
    return [Gather(x * gain, y * gain, h) for (x, y), h in zip(both, spreads, strict=True)]


def _folded_earth(width: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    depth, x = 300, _SPACING * np.arange(width)[:, None]
    floor = (430 + 50 * np.sin(x / 700)) / _SPACING
    rock = (np.arange(depth) + 1 - floor).clip(0, 1)  # Of each cell, so that the floor is smooth.
    beds = 100 + geology.sediments((width, depth), _SPACING, rng)
    velocity = 1 / (rock / beds + (1 - rock) / WATER_VELOCITY)
    return velocity, rock * 310 * beds**0.25 + (1 - rock) * WATER_DENSITY


def nmo_corrected(shot: np.ndarray, offsets: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Gain a shot by time, correct it for a `column` of cells, and mute it at 50 % stretch."""
    t0 = DT * np.arange(shot.shape[1])
    velocity, gained = _stacking_velocity(column, t0), shot * t0.astype(np.float32)
    corrected = nmo.correct(gained, offsets, t0, velocity, most_stretch=np.inf)
    return corrected * (hyperbola(t0, offsets, velocity) <= 1.5 * t0)


def _stacking_velocity(column: np.ndarray, times: np.ndarray) -> np.ndarray:
    cell = np.searchsorted(np.cumsum(2 * _SPACING / column), times).clip(max=len(column) - 1)
    return moveout.rms_velocity(column[cell])


def _earth(reach: float, rng: np.random.Generator) -> Medium:
    water = round(rng.uniform(0.15, 0.3) * reach / _SPACING)
    beds = geology.sediments((8, round(reach / _SPACING)), _SPACING, rng)[0]
    velocity = np.r_[np.full(water, WATER_VELOCITY), beds]
    density = np.r_[np.full(water, WATER_DENSITY), 310 * beds**0.25]  # Gardner's.
    width = round((reach + 2 * _MARGIN) / _SPACING)
    return Medium(np.tile(velocity, (width, 1)), np.tile(density, (width, 1)), _SPACING)
