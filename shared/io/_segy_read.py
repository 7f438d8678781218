"""Reading SEG-Y and SU.

segyio decodes the samples. The layout and the interval are worked out here first, because segyio
trusts a wrong sample count and reports 4 ms for a missing interval.
"""

from pathlib import Path
from typing import Literal

import numpy as np
import segyio

from shared.errors import UserError
from shared.io.seismic import Headers, Seismic

FILE_HEADER, TEXT_HEADER, TRACE_HEADER = 3600, 3200, 240
# Byte positions, counted from 1 as the standard does.
FILE_INTERVAL, FILE_SAMPLES, FILE_FORMAT, FILE_REVISION, FILE_EXTENDED = (
    3217,
    3221,
    3225,
    3501,
    3505,
)
TRACE_DELAY, TRACE_SAMPLES, TRACE_INTERVAL, TRACE_TIME_SCALAR = 109, 115, 117, 215
IBM, IEEE = 1, 5

_SAMPLE_BYTES = {IBM: 4, 2: 4, 3: 2, IEEE: 4, 6: 8, 8: 1, 9: 8, 10: 4, 11: 2, 12: 8, 16: 1}
_ByteOrder = Literal["big", "little"]
_BYTE_ORDERS: tuple[_ByteOrder, ...] = ("big", "little")


def short(header: bytes, byte: int, order: _ByteOrder) -> int:
    """The unsigned two-byte field at `byte`."""
    return int.from_bytes(header[byte - 1 : byte + 1], order)


def read_segy(path: Path) -> Seismic:
    head = _first_bytes(path, FILE_HEADER)
    order = min(_BYTE_ORDERS, key=lambda order: short(head, FILE_FORMAT, order))
    code = short(head, FILE_FORMAT, order)
    if code not in _SAMPLE_BYTES:
        raise UserError(
            f"{path} has sample format {code}, which is not decoded; "
            "if it is SEG-Y, export it as IBM or IEEE floats"
        )
    first = FILE_HEADER + TEXT_HEADER * short(head, FILE_EXTENDED, order)
    samples = short(head, FILE_SAMPLES, order)
    trace_headers = _trace_headers(path, first, samples, _SAMPLE_BYTES[code], order)
    if trace_headers is None:
        raise UserError(
            f"{path} does not hold whole traces of the {samples} samples that its header gives; "
            "it is cut short, or its traces vary in length, so export it again"
        )
    headers = Headers(_first_bytes(path, first), trace_headers, order, samples)
    with segyio.open(path, ignore_geometry=True, endian=order) as file:
        data = file.trace.raw[:].astype(np.float32).reshape(len(trace_headers), samples)

    delays = headers.field(TRACE_DELAY, "i2") / 1e3
    if short(head, FILE_REVISION, order):  # Before revision 1 these bytes were free for any use.
        scalar = headers.field(TRACE_TIME_SCALAR, "i2").astype(float)
        valid = np.isin(np.abs(scalar), (10, 100, 1000, 10000))
        delays *= np.where(valid, np.abs(scalar).clip(1) ** np.sign(scalar), 1)
    return Seismic(data, _interval(headers), _one_if_equal(delays), headers)


def read_su(path: Path) -> Seismic:
    head = _first_bytes(path, TRACE_HEADER)
    readings = []
    for order in _BYTE_ORDERS:
        samples = short(head, TRACE_SAMPLES, order)
        if (trace_headers := _trace_headers(path, 0, samples, 4, order)) is not None:
            words = np.fromfile(path, np.dtype("f4").newbyteorder(order))
            data = words.reshape(len(trace_headers), -1)[:, TRACE_HEADER // 4 :]
            readings.append((data.astype(np.float32), Headers(b"", trace_headers, order, samples)))
    if not readings:
        raise UserError(
            f"{path} does not hold whole SU traces of one length in either byte order; "
            "it is cut short or is not SU, so export it again"
        )
    # A count such as 257 reads the same both ways. Swapped floats have wild exponents.
    data, headers = min(readings, key=lambda reading: np.frexp(reading[0])[1].std())
    delays = headers.field(TRACE_DELAY, "i2") / 1e3
    return Seismic(data, _interval(headers), _one_if_equal(delays), headers)


def _first_bytes(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        head = file.read(count)
    if len(head) < count:
        raise UserError(f"{path} is too short ({len(head)} bytes) to hold a trace; copy it again")
    return head


def _trace_headers(
    path: Path, first: int, samples: int, sample_bytes: int, order: _ByteOrder
) -> np.ndarray | None:
    """(traces, 240) bytes, or None if the file's size or its trace headers deny this layout."""
    stride = TRACE_HEADER + samples * sample_bytes
    count, spare = divmod(path.stat().st_size - first, stride)
    if samples == 0 or count < 1 or spare:
        return None
    headers = np.array(np.memmap(path, np.uint8, "r", first, (count, stride))[:, :TRACE_HEADER])
    claimed = Headers(b"", headers, order, samples).field(TRACE_SAMPLES, "u2")
    # A stale count is common after cropping. It is harmless unless it explains the size too.
    rival = int(claimed[0]) not in (0, samples) and not (
        count * stride % (TRACE_HEADER + int(claimed[0]) * sample_bytes)
    )
    return None if rival or np.ptp(claimed) else headers


def _interval(headers: Headers) -> float | None:
    """The one interval that the headers give; None if they give none, or several."""
    found = {*headers.field(TRACE_INTERVAL, "u2").tolist()}
    found = (found | {short(headers.file, FILE_INTERVAL, headers.byte_order)}) - {0}
    return found.pop() / 1e6 if len(found) == 1 else None


def _one_if_equal(values: np.ndarray) -> float | np.ndarray:
    return values if np.ptp(values) else float(values[0])
