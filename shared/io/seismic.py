"""Traces in memory, with what is needed to write them back as they came."""

from dataclasses import dataclass
from typing import Literal

import numpy as np


@dataclass(frozen=True, eq=False)
class Headers:
    """The bytes of a SEG-Y or SU file that are not samples.

    Attributes
    ----------
    file
        The text, binary and extended headers, mended where they misstate the layout. Empty for SU.
    traces
        (traces, 240) bytes, or a multiple of 240 with revision 2's extra trace headers.
    samples
        The length of the traces that they describe.
    trailer
        Revision 2's text after the last trace.
    """

    file: bytes
    traces: np.ndarray
    byte_order: Literal["big", "little"]
    samples: int
    trailer: bytes = b""

    def field(self, byte: int, kind: str) -> np.ndarray:
        """One value a trace, from `byte` (counted from 1), of a NumPy type such as "i4"."""
        dtype = np.dtype(kind).newbyteorder(self.byte_order)
        return self.traces[:, byte - 1 : byte - 1 + dtype.itemsize].copy().view(dtype)[:, 0]


@dataclass(frozen=True, eq=False)
class Seismic:
    """A file's traces.

    Attributes
    ----------
    data
        float32 (traces, samples).
    dt
        Sample interval in seconds, or None if the file does not say.
    start
        Time of the first sample in seconds: one value, or one a trace if they differ.
    offsets
        One a trace, in metres, if a file without trace headers declares them, or the user does.
    gather
        If they are one gather, the number that its file gives it, or else its place from 1.
    """

    data: np.ndarray
    dt: float | None = None
    start: float | np.ndarray = 0.0
    headers: Headers | None = None
    offsets: np.ndarray | None = None
    gather: float | None = None
