"""Gathers that have had no NMO: noticing them, correcting them, and their semblance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from shared import io
from shared.apply.arrays import common_start, require_interval
from shared.classical import nmo
from shared.errors import UserError
from shared.figures import Panel
from shared.io import geometry
from shared.io.picks import Velocities
from shared.signal.resampling import sample_times

FEWEST_TRACES = 8
_MOST_STRETCH = 0.6  # What NMO would stretch further is left as it is.
_LEAST_FLATNESS = 0.12  # Primaries after NMO reach a semblance of 0.25 to 0.9.
_MOVEOUTS, _PLAINLY = range(16, 180, 3), 4  # Samples; and how much better the other end stacks.
_SCALES, _TREND_WINDOW = np.linspace(0.93, 1.07, 15), 150  # Of the picks; and samples.
_DOUBT = 6.0, 3.0  # Nepers for a whole change of the picks: downwards, and upwards.
_VELOCITIES = np.geomspace(1200, 5500, 110)


def corrected(part: io.Seismic, velocities: Velocities) -> io.Seismic:
    return replace(part, data=nmo.correct(part.data, *_geometry(part, velocities)))


def through_nmo(
    process: Callable[[io.Seismic], np.ndarray], velocities: Velocities, part: io.Seismic
) -> np.ndarray:
    """`process` on the corrected gather. Only the removed part goes back, so nothing stretches."""
    offsets, times, picks, stretch = _geometry(part, velocities)
    how = offsets, times, refined(part.data, offsets, times, picks), stretch
    flat = replace(part, data=nmo.correct(part.data, *how))
    primaries, *extras = process(flat)
    below_the_mute = np.cumsum(flat.data != 0, axis=1)
    removed = (flat.data - primaries) * (below_the_mute / 8).clip(max=1)  # An edge would ring.
    removed *= _may_hold_multiples(flat.data, how[1])
    back = [nmo.undo(x, *how) * (part.data != 0) for x in (removed, *extras)]
    return np.stack([part.data - back[0], *map(np.abs, back[1:])])


def refined(
    gather: np.ndarray, offsets: np.ndarray, times: np.ndarray, picks: np.ndarray
) -> np.ndarray:
    """Scale the picks, slowly in time, to where the gather stacks best. Real ones are 5 % out.

    Multiples are slower than primaries, so a lower velocity must stack far better to be taken.
    """
    likeness = nmo.semblance(_evened(gather), offsets, times, np.outer(_SCALES, picks))
    strength = ndimage.gaussian_filter1d(likeness**2, _TREND_WINDOW, mode="constant")
    doubt = np.abs(_SCALES - 1) * np.where(_SCALES < 1, *_DOUBT)
    scores = np.log(strength + 0.1 * strength.max() + 1e-12) - doubt[:, None]
    return picks * ndimage.gaussian_filter1d(_SCALES[scores.argmax(axis=0)], _TREND_WINDOW / 2)


def _may_hold_multiples(flat: np.ndarray, times: np.ndarray) -> np.ndarray:
    """From 0 to 1 at each time. It spares the sea floor, whose few live traces show no moveout.

    No surface multiple arrives before twice the first reflection's time.
    """
    fold = np.count_nonzero(flat, axis=0)
    size = np.abs(flat).sum(axis=0) / fold.clip(1)
    first = max(times[np.argmax(size > 0.3 * size.max())], times[1] - times[0])
    is_late, is_wide = (times / first - 1.5) / 0.3, (fold / fold.max().clip(1) - 0.5) / 0.2
    return np.maximum(is_late, is_wide).clip(0, 1).astype(np.float32)


def require_suitable(
    velocities: Velocities | None, assume_flat: bool, gathers: Sequence[io.Seismic]
) -> None:
    """Stop if the picks do not fit these gathers, or most run from far to near, or none is flat."""
    if velocities:
        velocities.require_fit(gathers, list(map(_cdp, gathers)))
    elif 2 * sum(map(runs_inwards, gathers)) > len(gathers):
        raise UserError(
            "the gather has no offsets, and seems to run from far to near; give --offsets "
            "FIRST,STEP with a negative step, or with a positive one if it does not"
        )
    if assume_flat:
        return
    seen = [corrected(x, velocities) if velocities else x for x in gathers]
    if 2 * sum(map(is_curved, seen)) <= len(seen):
        return
    if velocities:
        raise UserError(
            "even after NMO nothing in the gather is flat, so all of it would be removed; check "
            "--velocity and the offsets, or add --assume-flat, with --plot for a semblance"
        )
    raise UserError(
        "nothing in the gather is flat, so all of it would be removed; if it has had no NMO, give "
        "--velocity T:V,T:V, or else --assume-flat (with --plot, that draws a semblance to pick)"
    )


def is_curved(part: io.Seismic) -> bool:
    """Whether nothing lines up across the gather, though something does along a parabola."""
    order, distances = geometry.near_to_far(geometry.offsets(part), len(part.data))
    gather = _evened(part.data[order][live := part.data[order].any(axis=1)])
    if len(gather) < FEWEST_TRACES or (flatness := _flatness(gather)) >= _LEAST_FLATNESS:
        return False
    parabola, samples = (distances[live] / distances.max()) ** 2, gather.shape[1]
    moveouts = np.linspace(0, samples, min(samples // 2, 400))
    bent = (_shifted(gather, (q * parabola).round().astype(int)) for q in moveouts)
    return any(_flatness(x, len(gather)) > max(3 * flatness, 0.2) for x in bent)


def runs_inwards(part: io.Seismic) -> bool:
    """Tell whether a gather with no offsets has its mute, or its multiples' apex, reversed."""
    gather = part.data[part.data.any(axis=1)]
    if geometry.offsets(part) is not None or len(gather) < FEWEST_TRACES:
        return False
    muted, third = (gather != 0).argmax(axis=1), len(gather) // 3
    if abs(deeper := np.median(muted[:third]) - np.median(muted[-third:])) > 10:
        return bool(deeper > 0)
    outwards, inwards = (_curved_energy(_evened(x)) for x in (gather, gather[::-1]))
    return inwards > _PLAINLY * outwards


def _curved_energy(gather: np.ndarray) -> float:
    """Measure how well the gather stacks along parabolas that fall from its first trace."""
    parabola = np.linspace(0, 1, len(gather)) ** 2
    gather = gather - gather.mean(axis=0)  # Flat events belong to neither end.
    stacks = (_shifted(gather, (q * parabola).round().astype(int)).sum(axis=0) for q in _MOVEOUTS)
    return float(sum(np.sum(np.square(stack, dtype=float) ** 2) for stack in stacks))


def _flatness(gather: np.ndarray, fold: int | None = None) -> float:
    """The semblance of the flattest part of an evened gather, where half its traces are live."""
    live = np.count_nonzero(gather, axis=0)
    return float(
        nmo.likeness(gather, window=8).max(where=2 * live >= (fold or live.max()), initial=0)
    )


def semblances(
    velocities: Velocities | None, sections: Mapping[str, np.ndarray], part: io.Seismic
) -> list[Panel]:
    """Of input and output: by velocity before NMO, and after it by the moveout that is left."""
    offsets, (traces, samples) = geometry.offsets_in_metres(part), part.data.shape
    times = sample_times(samples, part.dt or 1, np.min(part.start))
    by_velocity = offsets is not None and part.dt and (velocities or is_curved(part))
    order, distances = geometry.near_to_far(offsets, traces)
    axis = _VELOCITIES if by_velocity else np.linspace(-60, 200, 131)
    label = "Velocity (m/s)" if by_velocity else "Moveout at the far offset (samples)"
    labels = label, "Time (s)" if part.dt else "Sample", "Semblance"
    picks = velocities.at(_cdp(part), times) if by_velocity and velocities else None
    panels = []
    for title in "Input", "Output":
        gather = _evened(sections[title][order])
        if by_velocity:
            values = nmo.semblance(gather, distances, times, axis)
        else:
            shifts = np.outer(axis, (distances / (distances.max() or 1)) ** 2).round().astype(int)
            values = np.array([nmo.likeness(_shifted(gather, x)) for x in shifts])
        title = f"Semblance of the {title.lower()}"
        panels.append(Panel(title, values, axis, times, labels, (0, 0.7), picks))
    return panels


def _geometry(
    part: io.Seismic, velocities: Velocities
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    times = sample_times(part.data.shape[1], require_interval(part.dt), common_start(part.start))
    if (offsets := geometry.offsets_in_metres(part)) is None:
        if np.count_nonzero(part.data.any(axis=1)) >= FEWEST_TRACES:
            raise UserError("NMO needs offsets, and the data have none; give --offsets FIRST,STEP")
        offsets = np.zeros(len(part.data))
    return offsets, times, velocities.at(_cdp(part), times), _MOST_STRETCH


def _cdp(part: io.Seismic) -> float | None:
    stated = part.headers and int(part.headers.field(21, "i4")[0])
    return stated or part.gather


def _evened(gather: np.ndarray) -> np.ndarray:
    """With every trace equally strong at all times, but for what lies 30 dB below its mean."""
    power = np.square(gather, dtype=float)
    local = ndimage.gaussian_filter1d(power, 40) + 1e-3 * power.mean(axis=1, keepdims=True)
    return (gather / np.sqrt(local).clip(1e-150)).astype(np.float32)


def _shifted(gather: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Move each trace up by so many samples, with zeros beyond its ends."""
    most = int(np.abs(shifts).max())
    windows = sliding_window_view(np.pad(gather, ((0, 0), (most, most))), gather.shape[1], axis=1)
    return windows[np.arange(len(gather)), most + shifts]
