"""Where traces lie, by their headers: offsets, and recording delays."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from shared.errors import warn
from shared.io._layout import FILE_UNITS, number
from shared.io.seismic import Seismic

OFFSET_FIELDS = {"offset": (37, "i4"), "tracf": (13, "i4"), "scalco": (71, "i2")}
OFFSET_FIELDS |= {"sx": (73, "i4"), "sy": (77, "i4"), "gx": (81, "i4"), "gy": (85, "i4")}
OFFSET_FIELDS |= {"counit": (89, "i2")}
"""The byte and type of each header field that `offsets_from` reads."""

FOOT = 0.3048

_LONGEST_SHIFT = 4  # Record lengths.
_METRES_A_DEGREE = 111_320


def offsets(seismic: Seismic) -> np.ndarray | None:
    """Each trace's signed offset (or angle) in the file's unit; None unless they differ."""
    if (headers := seismic.headers) is None or seismic.offsets is not None:
        return seismic.offsets if seismic.offsets is not None and np.ptp(seismic.offsets) else None
    fields = {name: headers.field(*place) for name, place in OFFSET_FIELDS.items()}
    return offsets_from(fields, length_unit(seismic))


def offsets_in_metres(seismic: Seismic) -> np.ndarray | None:
    return None if (found := offsets(seismic)) is None else found * length_unit(seismic)


def length_unit(seismic: Seismic) -> float:
    """Return the metres in the file's unit of length, which is 1 unless it declares feet."""
    return declared_unit(seismic) or 1.0


def declared_unit(seismic: Seismic) -> float | None:
    """Return the metres in the unit of the offsets, or None if nothing says what that is."""
    if seismic.offsets is not None or (headers := seismic.headers) is None:
        return 1.0
    return {1: 1.0, 2: FOOT}.get(int(number(headers.file, FILE_UNITS, "H", headers.byte_order)))


def offsets_from(fields: Mapping[str, np.ndarray], unit: float = 1.0) -> np.ndarray | None:
    """The offset field, with whatever the coordinates or channels add to it.

    Coordinates stand in for an empty field, and give the digits that it rounds off. The two sides
    of an unsigned split spread are told apart by coordinates, by channel, or by the traces' order.
    """
    stated = fields["offset"].astype(float)
    if stated.any() and np.abs(stated[stated != 0]).min() > 2**29:
        warn("the offsets are too large to be whole numbers, so they are read as IEEE floats")
        stated = np.nan_to_num(fields["offset"].astype(np.int32).view(np.float32).astype(float))
    apart = _source_to_receiver(fields, unit)
    distances = np.hypot(*apart)
    if not stated.any():
        # With no source position, map coordinates would pass for offsets.
        placed = fields["sx"].any() or fields["sy"].any() or distances.min() < np.ptp(distances)
        values = distances * placed
    elif np.ptp(stated) and np.abs(np.abs(stated) - distances).max() <= 1 and distances.any():
        values = np.copysign(distances, stated)
    else:
        values = stated
    if not np.ptp(values) > 1e-3 * np.abs(values).max():
        return None
    if values.min() < 0:
        return values
    along = apart[np.argmax(np.ptp(apart, axis=1))]
    if along.min() < 0 < along.max():
        return np.copysign(values, along)
    for order in np.argsort(fields["tracf"], kind="stable"), np.arange(len(values)):
        if nearest := _apex(values[order]):
            values[order[:nearest]] *= -1
            break
    return values


def coordinate_unit(scalars: np.ndarray) -> np.ndarray:
    """What `scalco` stands for: a negative one divides."""
    return np.abs(scalars.astype(float)).clip(1) ** np.sign(scalars)


def near_to_far(signed: np.ndarray | None, traces: int) -> tuple[np.ndarray, np.ndarray]:
    """The order that sorts a gather by distance, and those distances.

    Without offsets that differ, the traces are taken to be in that order and evenly spaced.
    """
    if signed is None or not np.ptp(np.abs(signed)):
        return np.arange(traces), np.arange(traces, dtype=float)
    order = np.argsort(np.abs(signed), kind="stable")
    return order, np.abs(signed[order]).astype(float)


def delay_shifts(seismic: Seismic) -> np.ndarray:
    """By how many whole samples each live trace starts later than the earliest."""
    live, none = seismic.data.any(axis=1), np.zeros(len(seismic.data), int)
    if not isinstance(seismic.start, np.ndarray) or not live.any():
        return none
    later = (seismic.start - seismic.start[live].min()) * live
    if later.any() and later.max() > _LONGEST_SHIFT * seismic.data.shape[1] * (seismic.dt or 0):
        warn(
            "the traces' recording delays differ by far more than a record, or there is no "
            "interval, so they are not aligned; check --dt, or give --start"
        )
        return none
    return np.round(later / (seismic.dt or 1)).astype(int)


def aligned(seismic: Seismic, shifts: np.ndarray) -> Seismic:
    """The traces on one time axis, which zeros lengthen."""
    if not shifts.any():
        return seismic
    count, samples = seismic.data.shape
    data = np.zeros((count, samples + shifts.max()), np.float32)
    np.put_along_axis(data, shifts[:, None] + np.arange(samples), seismic.data, axis=1)
    start = np.broadcast_to(seismic.start, count)[seismic.data.any(axis=1) & (shifts == 0)]
    return replace(seismic, data=data, start=float(start.min()) if len(start) else 0.0)


def _source_to_receiver(fields: Mapping[str, np.ndarray], unit: float) -> np.ndarray:
    """(2, traces). Longitudes and latitudes become lengths, on a sphere."""
    places = coordinate_unit(fields["scalco"]) * [[fields[x + y] for y in "xy"] for x in "sg"]
    size, kind = np.abs(places), fields.get("counit", np.ones(1))
    in_dms = size // 1e4 + size % 1e4 // 100 / 60 + size % 100 / 3600
    degrees = np.sign(places) * np.select([kind == 2, kind == 3], [size / 3600, size], in_dms)
    if not (np.isin(kind, (2, 3, 4)).all() and np.abs(degrees[:, 1]).max() <= 90):
        return places[1] - places[0]
    east, north = (degrees[1] - degrees[0] + 180) % 360 - 180
    return np.array([east * np.cos(np.radians(degrees[0, 1])), north]) * _METRES_A_DEGREE / unit


def _apex(distances: np.ndarray) -> int:
    """If they fall and then rise, as along a split spread, how many lie before the source."""
    nearest = int(distances.argmin())
    before, after = distances[: nearest + 1], distances[nearest:]
    if (
        min(len(before), len(after)) < 3
        or (np.diff(before) > 0).any()
        or (np.diff(after) < 0).any()
    ):
        return 0
    if after[-1] == after[0]:
        return 0
    return nearest + int(after[1] < before[-2])  # The nearest trace's own side.
