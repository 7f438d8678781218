"""Writing SEG-Y and SU. Headers are copied as bytes, because segyio would drop the last eight."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import segyio

from shared.errors import UserError
from shared.io import _segy_read as layout
from shared.io.seismic import Headers, Seismic

# The widths of an SU header's fields, in order. The first 180 bytes are SEG-Y's too.
_SU_FIELDS = [4] * 7 + [2] * 4 + [4] * 8 + [2] * 2 + [4] * 4 + [2] * 46 + [4] * 7 + [2] * 16


def write_segy(path: Path, seismic: Seismic) -> None:
    headers = seismic.headers or _new_headers(seismic)
    if not headers.file:
        headers = Headers(_new_file_header(seismic), _big_endian(headers), "big", headers.samples)
    order = headers.byte_order
    ibm = layout.short(headers.file, layout.FILE_FORMAT, order) == layout.IBM
    head = bytearray(headers.file)
    if not ibm:
        head[layout.FILE_FORMAT - 1 : layout.FILE_FORMAT + 1] = layout.IEEE.to_bytes(2, order)
    _write(path, bytes(head), headers, seismic.data)
    if ibm:
        with segyio.open(path, "r+", ignore_geometry=True, endian=order) as file:
            file.trace = seismic.data.astype(np.float32)  # A copy: segyio rounds it in place.


def write_su(path: Path, seismic: Seismic) -> None:
    headers = seismic.headers or _new_headers(seismic)
    if headers.file:  # SU has no file header to hold the sampling.
        headers = replace(headers, file=b"", traces=headers.traces.copy())
        _set_sampling(headers, seismic)
    _write(path, b"", headers, seismic.data)


def _write(path: Path, head: bytes, headers: Headers, data: np.ndarray) -> None:
    samples = np.ascontiguousarray(data, np.dtype("f4").newbyteorder(headers.byte_order))
    with path.open("wb") as file:
        file.write(head)
        file.write(np.hstack([headers.traces, samples.view(np.uint8)]).data)


def _new_headers(seismic: Seismic) -> Headers:
    count, samples = seismic.data.shape
    headers = Headers(b"", np.zeros((count, layout.TRACE_HEADER), np.uint8), "big", samples)
    _set(headers, 1, "i4", np.arange(1, count + 1), "trace number")
    _set(headers, layout.TRACE_DELAY, "i2", np.multiply(seismic.start, 1e3), "start time in ms")
    _set_sampling(headers, seismic)
    return headers


def _set_sampling(headers: Headers, seismic: Seismic) -> None:
    if seismic.dt is None:
        raise UserError("SEG-Y and SU need a sample interval; give --dt SECONDS or write .npy")
    _set(headers, layout.TRACE_SAMPLES, "u2", seismic.data.shape[1], "sample count")
    _set(headers, layout.TRACE_INTERVAL, "u2", seismic.dt * 1e6, "interval in microseconds")


def _set(headers: Headers, byte: int, kind: str, values: float | np.ndarray, name: str) -> None:
    wanted = np.broadcast_to(values, len(headers.traces))
    stored = (
        np.round(wanted).astype(np.int64).astype(np.dtype(kind).newbyteorder(headers.byte_order))
    )
    if not np.allclose(stored, wanted, rtol=1e-6, atol=1e-6):
        raise UserError(f"a trace header cannot hold the {name}, {wanted.max():g}; write .npy")
    headers.traces[:, byte - 1 : byte - 1 + stored.itemsize] = stored[:, None].view(np.uint8)


def _new_file_header(seismic: Seismic) -> bytes:
    lines = {1: "WRITTEN BY SEISREPRO", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{row:2} {lines.get(row, '')}".ljust(80) for row in range(1, 41))
    head = bytearray(text.encode("cp037").ljust(layout.FILE_HEADER, b"\0"))
    for byte, value in {
        layout.FILE_INTERVAL: round((seismic.dt or 0) * 1e6),
        layout.FILE_SAMPLES: seismic.data.shape[1],
        layout.FILE_FORMAT: layout.IEEE,
        layout.FILE_REVISION: 0x0100,
        layout.FILE_REVISION + 2: 1,  # All traces are equally long.
    }.items():
        head[byte - 1 : byte + 1] = value.to_bytes(2, "big")
    return bytes(head)


def _big_endian(headers: Headers) -> np.ndarray:
    if headers.byte_order == "big":
        return headers.traces
    fields = np.split(np.arange(layout.TRACE_HEADER), np.cumsum(_SU_FIELDS)[:-1])
    return headers.traces[:, np.concatenate([field[::-1] for field in fields])]
