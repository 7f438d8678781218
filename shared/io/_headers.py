"""Headers for a SEG-Y or SU file whose traces come from another format."""

from dataclasses import replace

import numpy as np

from shared.errors import UserError
from shared.io import _layout as at
from shared.io._samples import IEEE
from shared.io.seismic import Headers, Seismic

# The widths of an SU header's fields, in order. The first 180 bytes are SEG-Y's too.
_SU_FIELDS = [4] * 7 + [2] * 4 + [4] * 8 + [2] * 2 + [4] * 4 + [2] * 46 + [4] * 7 + [2] * 16


def headers_for(kind: str, seismic: Seismic, rows: np.ndarray) -> Headers:
    """The traces' own headers if they suit "segy" or "su", or else as much of them as does."""
    headers = seismic.headers or blank_headers(rows, seismic.data.shape[1])
    if kind == "segy" and headers.file:
        return headers
    if headers.file or not headers.field(at.TRACE_SAMPLES, "u2").any():
        headers = _with_sampling(headers, seismic)  # SU has no file header to hold it.
    if kind == "su":
        return headers
    return Headers(_new_file_header(seismic), _big_endian(headers), "big", headers.samples)


def blank_headers(rows: np.ndarray, samples: int) -> Headers:
    """Nothing but the traces' numbers."""
    headers = Headers(b"", np.zeros((len(rows), at.TRACE_HEADER), np.uint8), "big", samples)
    set_field(headers, 1, "i4", rows + 1, "trace number")
    return headers


def set_field(
    headers: Headers, byte: int, kind: str, values: float | np.ndarray, name: str
) -> None:
    wanted = np.broadcast_to(values, len(headers.traces))
    stored = np.round(wanted).astype(np.int64)
    stored = stored.astype(np.dtype(kind).newbyteorder(headers.byte_order))
    if not np.allclose(stored, wanted, rtol=1e-6, atol=1e-6):
        raise UserError(
            f"a trace header cannot hold the {name}, {wanted.max():g}; write .npy or .h5"
        )
    headers.traces[:, byte - 1 : byte - 1 + stored.itemsize] = stored[:, None].view(np.uint8)


def _with_sampling(headers: Headers, seismic: Seismic) -> Headers:
    if seismic.dt is None:
        raise UserError("SEG-Y and SU need a sample interval; give --dt SECONDS or write .npy")
    is_new = not headers.file
    traces = headers.traces[:, : at.TRACE_HEADER].copy()
    headers = replace(headers, file=b"", traces=traces, trailer=b"")
    set_field(headers, at.TRACE_SAMPLES, "u2", headers.samples, "sample count")
    set_field(headers, at.TRACE_INTERVAL, "u2", seismic.dt * 1e6, "interval in microseconds")
    if is_new:
        set_field(headers, at.TRACE_DELAY, "i2", np.multiply(seismic.start, 1e3), "start in ms")
    return headers


def _new_file_header(seismic: Seismic) -> bytes:
    lines = {1: "WRITTEN BY SEISREPRO", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{row:2} {lines.get(row, '')}".ljust(80) for row in range(1, 41))
    head = bytearray(text.encode("cp037").ljust(at.FILE_HEADER, b"\0"))
    interval = round((seismic.dt or 0) * 1e6)
    for byte, value in {
        at.FILE_INTERVAL: interval if interval < 2**16 else 0,
        at.FILE_SAMPLES: seismic.data.shape[1],
        at.FILE_FORMAT: IEEE,
        at.FILE_REVISION: 0x0100,
        at.FILE_REVISION + 2: 1,  # All traces are equally long.
    }.items():
        head[byte - 1 : byte + 1] = value.to_bytes(2, "big")
    return bytes(head)


def _big_endian(headers: Headers) -> np.ndarray:
    if headers.byte_order == "big":
        return headers.traces
    fields = np.split(np.arange(at.TRACE_HEADER), np.cumsum(_SU_FIELDS)[:-1])
    return headers.traces[:, np.concatenate([field[::-1] for field in fields])]
