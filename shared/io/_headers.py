"""Headers for a SEG-Y or SU file whose traces come from another format."""

import struct
from dataclasses import replace

import numpy as np

from shared.errors import NoInterval, UserError
from shared.io import _layout as at
from shared.io._samples import IEEE
from shared.io.seismic import Headers, Seismic

# The widths of an SU header's fields, in order. The first 180 bytes are SEG-Y's too.
_SU_FIELDS = [4] * 7 + [2] * 4 + [4] * 8 + [2] * 2 + [4] * 4 + [2] * 46 + [4] * 7 + [2] * 16
_SU_OWN = slice(180, 212)  # From d1 to shortpad.
_FILE_BYTE_ORDER = 3297


def headers_for(kind: str, seismic: Seismic, rows: np.ndarray) -> Headers:
    """The traces' own headers if they suit "segy" or "su", or else as much of them as does."""
    headers = seismic.headers or blank_headers(rows, seismic.data.shape[1])
    if seismic.headers is None and seismic.offsets is not None:
        set_places(headers, np.zeros((len(rows), 2)), np.outer(seismic.offsets, (1, 0)))
    if kind == "segy" and headers.file:
        return _with_interval(headers, seismic.dt)
    was_segy = bool(headers.file)
    is_new = not was_segy and not headers.field(at.TRACE_SAMPLES, "u2").any()
    if was_segy or is_new:
        headers = _with_sampling(headers, seismic, kind)  # SU has no file header to hold it.
    else:
        headers = _with_interval(headers, seismic.dt)
    if kind == "su":
        if was_segy:  # As segyclean does: SU would read CDP coordinates there as its sampling.
            headers.traces[:, _SU_OWN] = 0
        return headers
    segy = Headers(
        _new_file_header(seismic, is_new), _big_endian(headers).copy(), "big", headers.samples
    )
    for byte in range(_SU_OWN.start + 1, _SU_OWN.start + 24, 4):  # SU's floats are no coordinates.
        size = np.abs(segy.field(byte, "f4"))
        segy.traces[(size > 1e-9) & (size < 1e9), byte - 1 : byte + 3] = 0
    if is_new:
        set_field(
            segy,
            at.TRACE_CODE,
            "i2",
            np.where(codes := segy.field(at.TRACE_CODE, "i2"), codes, 1),
            "trace code",
        )
    if not np.allclose(delays_of(segy), seismic.start) and np.allclose(
        delays_of(headers), seismic.start
    ):
        set_field(segy, at.TRACE_TIME_SCALAR, "i2", 0, "time scalar")  # SU's bytes there are free.
    return segy


def delays_of(headers: Headers) -> np.ndarray:
    """In seconds."""
    delays = headers.field(at.TRACE_DELAY, "i2") / 1e3
    if at.number(
        headers.file, at.FILE_REVISION, "H", headers.byte_order
    ):  # Revision 0 has no scalar.
        scalar = headers.field(at.TRACE_TIME_SCALAR, "i2").astype(float)
        valid = np.isin(np.abs(scalar), (10, 100, 1000, 10000))
        delays *= np.where(valid, np.abs(scalar).clip(1) ** np.sign(scalar), 1)
    return delays


def blank_headers(rows: np.ndarray, samples: int) -> Headers:
    """Nothing but the traces' numbers."""
    headers = Headers(b"", np.zeros((len(rows), at.TRACE_HEADER), np.uint8), "big", samples)
    set_field(headers, 1, "i4", rows + 1, "trace number")
    return headers


def set_places(headers: Headers, sources: np.ndarray, receivers: np.ndarray) -> None:
    """Each is (traces, 2). The offset field holds whole metres, and the coordinates the rest."""
    places, apart = np.hstack([sources, receivers]), receivers - sources
    scales = [scale for scale in (10000, 1000, 100, 10, 1) if scale * np.abs(places).max() < 2**30]
    if not scales:
        return
    along = apart[:, np.argmax(np.ptp(apart, axis=0))]
    set_field(headers, 37, "i4", np.copysign(np.hypot(*apart.T), along).round(), "offset")
    set_field(headers, 71, "i2", -scales[0], "coordinates' scalar")
    set_field(headers, 89, "i2", 1, "coordinates' unit")
    for byte, values in zip((73, 77, 81, 85), places.T, strict=True):
        set_field(headers, byte, "i4", (values * scales[0]).round(), "coordinate")


def set_field(
    headers: Headers, byte: int, kind: str, values: float | np.ndarray, name: str
) -> None:
    wanted = np.broadcast_to(values, len(headers.traces))
    stored = np.round(wanted).astype(np.int64)
    stored = stored.astype(np.dtype(kind).newbyteorder(headers.byte_order))
    if not np.allclose(stored, wanted, rtol=1e-6, atol=1e-10):
        raise UserError(
            f"a trace header cannot hold the {name}, {wanted.max():g}; write .sgy, .npy or .h5"
        )
    headers.traces[:, byte - 1 : byte - 1 + stored.itemsize] = stored[:, None].view(np.uint8)


def _with_interval(headers: Headers, dt: float | None) -> Headers:
    """The same, with the interval if they have none."""
    head, order = headers.file, headers.byte_order
    exact = at.is_revision_2(head, order) and at.number(head, at.FILE_LONG_INTERVAL, "d", order)
    in_file = exact or at.number(head, at.FILE_INTERVAL, "H", order)
    if not dt or in_file or headers.field(at.TRACE_INTERVAL, "u2").any():
        return headers
    mended = replace(headers, traces=headers.traces.copy())
    if not head:
        set_field(mended, at.TRACE_INTERVAL, "u2", dt * 1e6, "interval in microseconds")
        return mended
    set_field(mended, at.TRACE_INTERVAL, "u2", _whole_interval(dt), "interval")
    return replace(mended, file=_stating(head, order, dt, headers.samples))


def _with_sampling(headers: Headers, seismic: Seismic, kind: str) -> Headers:
    """What SEG-Y's trace headers cannot hold, its revision 2 puts in the file header."""
    if seismic.dt is None:
        raise NoInterval("SEG-Y and SU need a sample interval; give --dt SECONDS or write .npy")
    milliseconds = 1e3 * (delays_of(headers) if headers.file else np.asarray(seismic.start))
    scalar = headers.field(at.TRACE_TIME_SCALAR, "i2") if headers.file else 0
    traces = headers.traces[:, : at.TRACE_HEADER].copy()
    samples, interval = headers.samples, seismic.dt * 1e6
    rescaled = not np.allclose(milliseconds, headers.field(at.TRACE_DELAY, "i2"))
    headers = replace(headers, file=b"", traces=traces, trailer=b"")
    if kind == "segy":
        samples, interval = samples * (samples < 2**16), _whole_interval(seismic.dt)
        scalar, milliseconds = _scaled_delays(milliseconds)
    elif rescaled:
        scalar = 0
    set_field(headers, at.TRACE_SAMPLES, "u2", samples, "sample count")
    set_field(headers, at.TRACE_INTERVAL, "u2", interval, "interval in microseconds")
    set_field(headers, at.TRACE_DELAY, "i2", milliseconds, "start in ms")
    set_field(headers, at.TRACE_TIME_SCALAR, "i2", scalar, "time scalar")
    return headers


def _scaled_delays(milliseconds: np.ndarray) -> tuple[int, np.ndarray]:
    """The time scalar with which 16 bits hold them, and their values then."""
    for scalar in 0, -10, -100, -1000, -10000, 10, 100, 1000, 10000:
        values = milliseconds * (-scalar if scalar < 0 else 1 / max(scalar, 1))
        if np.abs(values).max() < 2**15 and np.allclose(values, np.round(values), 1e-6, 1e-10):
            return scalar, values
    return 0, milliseconds


def _whole_interval(dt: float) -> int:
    return microseconds if (microseconds := round(dt * 1e6)) < 2**16 else 0


def _stating(head: bytes, order: str, dt: float, samples: int) -> bytes:
    """A file header with this sampling, and of revision 2 if it needs that."""
    stated, sign = bytearray(head), {"big": ">", "little": "<"}[order]
    struct.pack_into(f"{sign}H", stated, at.FILE_INTERVAL - 1, _whole_interval(dt))
    if samples >= 2**16 or abs(_whole_interval(dt) / 1e6 / dt - 1) > 1e-6:
        if stated[at.FILE_REVISION - 1] != 2:  # What was unassigned now has a meaning.
            stated[3260:3300], stated[3506:3532] = bytes(40), bytes(26)
        stated[at.FILE_REVISION - 1 : at.FILE_REVISION + 1] = b"\2\0"
        struct.pack_into(f"{sign}Id", stated, at.FILE_LONG_SAMPLES - 1, samples, dt * 1e6)
        struct.pack_into(f"{sign}I", stated, _FILE_BYTE_ORDER - 1, 0x01020304)
    return bytes(stated)


def _new_file_header(seismic: Seismic, in_metres: bool) -> bytes:
    head, samples = bytearray(at.FILE_HEADER), seismic.data.shape[1]
    for byte, value in {
        at.FILE_SAMPLES: samples * (samples < 2**16),
        at.FILE_FORMAT: IEEE,
        at.FILE_UNITS: int(in_metres),
        at.FILE_REVISION: 0x0100,
        at.FILE_REVISION + 2: 1,  # All traces are equally long.
    }.items():
        head[byte - 1 : byte + 1] = value.to_bytes(2, "big")
    binary = _stating(bytes(head), "big", seismic.dt, samples) if seismic.dt else bytes(head)
    revision = "SEG-Y_REV2.0" if at.is_revision_2(binary, "big") else "SEG Y REV1"
    lines = {1: "WRITTEN BY SEISREPRO", 39: revision, 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{row:2} {lines.get(row, '')}".ljust(80) for row in range(1, 41))
    return text.encode("cp037") + binary[at.TEXT_HEADER :]


def _big_endian(headers: Headers) -> np.ndarray:
    if headers.byte_order == "big":
        return headers.traces
    fields = np.split(np.arange(at.TRACE_HEADER), np.cumsum(_SU_FIELDS)[:-1])
    return headers.traces[:, np.concatenate([field[::-1] for field in fields])]
