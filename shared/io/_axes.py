"""Which axis of an array is which."""

import re
from collections.abc import Sequence

from shared.errors import UserError

AXES = "gather", "trace", "time"

Axes = int | tuple[str, ...] | None
"""0 for the reverse of `AXES`, 1 for their own order, their names as stored, or None if unknown."""

_NAMES = {
    "time": r"(t|(time|twt|sample|depth)\w*)\b",
    "gather": r"gather|shot|source|record",
    "trace": r"trace|receiver|channel",
}


def given_axes(time_axis: int | None, axes: str | Sequence[str] | None) -> Axes:
    """What the user said, checked."""
    if time_axis not in (None, 0, 1):
        raise UserError(f"time_axis is 0 for the first axis or 1 for the last, not {time_axis}")
    if axes is None:
        return time_axis
    if time_axis is not None:
        raise UserError("--axes says where time is; leave out --time-axis")
    listed = re.findall(r"[^\s,]+", axes) if isinstance(axes, str) else axes
    names = tuple(str(name).lower().removesuffix("s") for name in listed)
    if sorted(names) not in (sorted(AXES), sorted(AXES[1:])):
        raise UserError(
            f"{axes!r} is no order of axes; name time, trace and, for a cube, gather, once each, "
            "as in --axes gather,time,trace"
        )
    return names


def axis_order(axes: Axes, shape: tuple[int, ...]) -> tuple[int, ...]:
    """The transposition that brings an array of this shape into the order of `AXES`."""
    if not isinstance(axes, tuple):
        return tuple(range(len(shape)))[:: -1 if axes == 0 else 1]
    if len(axes) != len(shape):
        raise UserError(f"--axes names {len(axes)} axes, but the array has the shape {shape}")
    return tuple(axes.index(name) for name in AXES[-len(shape) :])


def channel_axis(shape: tuple[int, ...]) -> int | None:
    """Find the axis of length 1 that Keras gives to images, last, or PyTorch to patches, second."""
    if len(shape) in (3, 4) and shape[-1] == 1:
        return len(shape) - 1
    return 1 if len(shape) == 4 and shape[1] == 1 else None


def named_axes(labels: Sequence[str], time_first: bool = False) -> Axes:
    """What a file's own labels say, if they name one axis as time.

    Unnamed axes keep their format's order: gathers before traces, unless it has `time_first`.
    """
    found = {
        role: [i for i, label in enumerate(labels) if re.match(names, label.strip(), re.I)]
        for role, names in _NAMES.items()
    }
    if len(labels) not in (2, 3) or len(found["time"]) != 1:
        return None
    (time,) = found["time"]
    others = [i for i in range(len(labels)) if i != time]
    if time == 0 or (time_first and time < len(labels) - 1):
        others.reverse()
    others.sort(key=lambda i: (i in found["trace"]) - (i in found["gather"]))
    roles = dict(zip([*others, time], AXES[-len(labels) :], strict=True))
    return tuple(roles[i] for i in range(len(labels)))
