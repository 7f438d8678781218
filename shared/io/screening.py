"""Finding what in a file is no seismic signal, so that it cannot spoil the scale or the band."""

from enum import IntFlag
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from shared.errors import UserError, warn
from shared.io.trace_file import BLOCK, TraceFile

_NULL, _HUGE = -999.25, 1e29
_NULLS_IN_RUNS = -999, -9999, -99999, -999999  # Integer data hold these by chance too.
_SPIKE, _NEAR = 8, 7  # A spike is so many times the fourth largest value within so many samples.
_WILD, _LOUD = 20, 4  # Times the RMS of both its neighbours and most of the file.


class Fault(IntFlag):
    """The first three leave a trace out. With the others it is processed."""

    BROKEN, CONSTANT, WILD, PADDING, NULLS, SPIKE, OFFSET = (2**n for n in range(7))


_LEFT_OUT = Fault.BROKEN | Fault.CONSTANT | Fault.WILD
_WARNINGS = {
    Fault.BROKEN: "NaN or infinity in {}; such traces are left unchanged",
    Fault.CONSTANT: "a constant or null value fills {}; such traces count as dead",
    Fault.WILD: f"amplitudes over {_WILD} times the rest in {{}}; such traces are left unchanged",
    Fault.PADDING: "NaN padding at an end of {}; it counts as a mute, and stays",
    Fault.NULLS: "null values, such as -999.25 or 1e30, in {}; they count as zero, and stay",
    Fault.SPIKE: "a spike in {}; it is left out of the processing, and stays",
    Fault.OFFSET: "a constant offset, as in unsigned samples, in {}; it is taken off and put back",
}


class Screened(NamedTuple):
    """`data` is fit to process. The others are as long as it: `levels` is each trace's RMS."""

    data: np.ndarray
    ignored: np.ndarray
    offsets: np.ndarray
    faults: np.ndarray
    levels: np.ndarray


def screen(data: np.ndarray, suspects: np.ndarray | None = None) -> Screened:
    """Mend each trace by itself. If `suspects` are known, no others are looked at or measured."""
    ignored, offsets = np.zeros(data.shape, bool), np.zeros((len(data), 1), np.float32)
    faults, levels = np.zeros(len(data), np.uint8), np.zeros(len(data), np.float32)
    if suspects is None:
        suspects, levels = _first_look(data)
    data = data.copy()
    for row in np.flatnonzero(suspects):
        trace = data[row].astype(np.float64)
        faults[row], offsets[row] = _mend(trace, ignored[row])
        data[row], levels[row] = trace, np.sqrt(np.mean(trace**2))
    return Screened(data, ignored, offsets, faults, levels)


def judge(
    faults: np.ndarray, levels: np.ndarray, numbers: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Warn of a whole file's faults. Which traces are live, and which are fit to set its scale.

    `numbers` are the traces' own, from 0, if they are only some of the file's.
    """
    live, above = levels > 0, np.zeros(len(levels), np.float32)
    if live.sum() > 7:
        found = levels[live]
        around = ndimage.rank_filter(found, -4, 11, mode="mirror")
        above[live] = found / np.maximum(around, np.percentile(found, 90, method="lower"))
    faults = faults | np.uint8(Fault.WILD) * (above > _WILD)
    for fault, text in _WARNINGS.items():
        if len(rows := np.flatnonzero(faults & fault)):
            first = rows[0] if numbers is None else numbers[rows[0]]
            warn(text.format(f"trace {first + 1}" + f" and {len(rows) - 1} more" * (len(rows) > 1)))
    live &= faults & _LEFT_OUT == 0
    return live, live & (above <= _LOUD)


def first_constant(faults: np.ndarray) -> int | None:
    return next(iter(np.flatnonzero(faults & Fault.CONSTANT).tolist()), None)


def check_orientation(file: TraceFile) -> None:
    """Refuse an array whose time axis was only assumed, if it seems to have another."""
    if not file.is_array or file.time_axis is not None or file.axes or len(file.shape) < 2:
        return
    grid = np.arange(file.traces).reshape(-1, file.shape[-2])
    most = max(BLOCK // file.samples, 16)
    # A cube with time first shows it across its gathers.
    for rows in grid[len(grid) // 2], grid[:, grid.shape[1] // 2]:
        rows = rows[max((len(rows) - most) // 2, 0) :][:most]
        if len(rows) >= 16 and looks_turned(file.read(rows).data):
            other = int(file.kind in ("mat", "mat73", "rsf"))
            raise turned(f"give --time-axis {other}, or --time-axis {1 - other} if it is not")


def turned(cure: str) -> UserError:
    return UserError(
        f"the array looks turned, with time along the axis that is taken for traces; {cure}"
    )


def looks_turned(section: np.ndarray) -> bool:
    """Whether time seems to run along the first axis.

    A trace has next to nothing at zero frequency, while events persist from trace to trace. In a
    shot they may be too steep for that; but it is longer than wide, and aliased only in space.
    """
    section = np.where(np.abs(section) < _HUGE, section, 0)
    section = section[np.ptp(section, axis=1) > 0][:, np.ptp(section, axis=0) > 0]
    # A few very long rows are an oversampled record, which has its power near zero frequency too.
    if min(section.shape) < 16 or len(section) < min(100, section.shape[1] / 8):
        return False
    section = section - np.median(section)
    section = np.tanh(section / (2 * np.percentile(np.abs(section[section != 0]), 90)))
    (first, first_top), (last, last_top) = _ends_of_spectrum(section.T), _ends_of_spectrum(section)
    if first > 1.3:
        return False
    is_long = len(section) > 2 * section.shape[1]
    return last > max(4 * first, 2) or (is_long and (last > 4 * first or last_top > 4 * first_top))


def _ends_of_spectrum(rows: np.ndarray) -> tuple[float, float]:
    """The power at zero frequency, and in the highest quarter, over the mean power."""
    power = (np.abs(fft.rfft(rows * np.hanning(rows.shape[1]))) ** 2).sum(axis=0)
    power /= power.mean() or 1
    return float(power[0]), float(power[-len(power) // 4 :].mean())


def _first_look(data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cheaply, every trace that may have a fault; and the others' RMS."""
    with np.errstate(all="ignore"):
        size = np.abs(data)
        place = size.argmax(axis=1)
        peak = size[np.arange(len(data)), place]
        scaled = data / np.where(peak > 0, peak, 1)[:, None]
        power = np.einsum("ij,ij->i", scaled, scaled) / data.shape[1]
        suspects = ~(peak < _HUGE) | (scaled.mean(axis=1) ** 2 > 0.05 * power)
        suspects |= peak > _SPIKE * _fourth_largest(size, np.arange(len(data)), place)
        if (rows := np.flatnonzero(data.min(axis=1) <= _NULLS_IN_RUNS[0])).size:
            suspects[rows] |= np.isin(data[rows], [_NULL, *_NULLS_IN_RUNS]).any(axis=1)
        return suspects, peak * np.sqrt(power)


def _fourth_largest(size: np.ndarray, rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    span = min(2 * _NEAR + 1, size.shape[1])
    firsts = (places - _NEAR).clip(0, size.shape[1] - span)
    return np.sort(size[rows[:, None], firsts[:, None] + np.arange(span)])[:, -min(4, span)]


def _mend(trace: np.ndarray, ignored: np.ndarray) -> tuple[int, float]:
    """In place. It returns the faults and the offset."""
    known = np.flatnonzero(~np.isnan(trace))
    if not len(known) or not np.isfinite(trace[known[0] : known[-1] + 1]).all():
        trace[:] = 0
        return Fault.BROKEN, 0
    in_runs = np.isin(trace, _NULLS_IN_RUNS)
    nulls = (trace == _NULL) | (np.abs(trace) >= _HUGE)
    nulls |= ndimage.binary_opening(in_runs, np.ones(3)) if in_runs.any() else False
    faults = Fault.PADDING * (len(known) < len(trace)) | Fault.NULLS * bool(nulls.any())
    ignored |= nulls | np.isnan(trace)
    trace[ignored] = 0

    live = np.flatnonzero(trace)
    span = slice(live[0], live[-1] + 1) if len(live) else slice(0)
    signal, usable = trace[span], ~ignored[span]
    if (not len(live) and nulls.any()) or (
        usable.sum() > len(trace) / 2 and not np.ptp(signal[usable])
    ):
        trace[:] = 0
        return Fault.CONSTANT, 0
    if usable.sum() < 16:
        return faults, 0

    low, middle, high = np.percentile(signal[usable], (5, 50, 95))
    shifted = abs(middle) > (high - low) / 8  # An offset must not hide a spike.
    size = np.abs(signal - (middle if shifted else 0)) * usable
    places = np.flatnonzero(size > _SPIKE * np.percentile(size[size > 0], 90, method="lower"))
    spikes = places[size[places] > _SPIKE * _fourth_largest(size[None], 0 * places, places)]
    if len(spikes):
        faults, usable[spikes], ignored[span][spikes] = faults | Fault.SPIKE, False, True
        signal[spikes] = np.interp(spikes, np.flatnonzero(usable), signal[usable])

    mean, spread = signal[usable].mean(), signal[usable].std()
    if abs(mean) <= max(0.5, 6 / np.sqrt(usable.sum())) * spread:
        return faults, 0
    for end in signal[:3], signal[-3:]:  # A mute in unsigned samples gives the offset exactly.
        mean = end[0] if not np.ptp(end) and abs(end[0] - mean) < spread / 2 else mean
    usable[spikes] = True
    signal[usable] -= mean
    return faults | Fault.OFFSET, mean
