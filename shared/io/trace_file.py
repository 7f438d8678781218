"""A file of traces that is read a part at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from shared.errors import UserError
from shared.io.seismic import Headers, Seismic

MOST_TRACES, MOST_SAMPLES, MOST_AT_ONCE = 200_000_000, 10_000_000, 2**31
"""In a file, in a trace, and the samples that one `read` may return."""

BLOCK = 2**21
"""About how many samples are in memory at a time while a file streams."""


class TraceFile(ABC):
    """What `shared.io.open_file` returns. It holds no open handle.

    Attributes
    ----------
    kind
        "segy", "su", "seg2", "mseed" or "sac"; or for an array "npy", "npz", "mat", "mat73",
        "hdf5", "rsf", "text" or "raw".
    shape
        With time last, however it is stored: (gathers, traces, samples) is allowed.
    dt, start, offsets
        As in `Seismic`, for the whole file.
    numbers
        Of its gathers, or of its traces if it has only two axes, if an array declares them.
    channel
        The place of an axis of length 1 that the stored array has besides, as patches do.
    time_axis
        Of an array as it is stored, 0 or 1, if the user or the file said so.
    axes
        In its place, the names of the stored axes of a cube that is in neither order.
    sources
        Every file in which a part of it lies.
    sampling_clues
        What it holds that may tell a user the interval, if it declares none.
    dataset, form
        The array's name, and whatever else an output of the same format keeps.
    """

    dataset = "data"

    def __init__(self, path: Path, kind: str, shape: tuple[int, ...]) -> None:
        self.path, self.kind, self.shape = path, kind, shape
        self.traces, self.samples = int(np.prod(shape[:-1], dtype=object)), shape[-1]
        self.dt: float | None = None
        self.start: float | np.ndarray = 0.0
        self.offsets: np.ndarray | None = None
        self.numbers: np.ndarray | None = None
        self.channel: int | None = None
        self.time_axis: int | None = None
        self.axes: tuple[str, ...] | None = None
        self.sources, self.sampling_clues = [path], ""
        self.form: dict[str, Any] = {}
        if self.traces > MOST_TRACES or self.samples > MOST_SAMPLES:
            raise UserError(
                f"{path} claims {self.traces:,} traces of {self.samples:,} samples; the limits are "
                f"{MOST_TRACES:,} and {MOST_SAMPLES:,}, so split it or mend its header"
            )

    @property
    def is_array(self) -> bool:
        """Whether the format leaves it open which axis is time."""
        return self.kind not in ("segy", "su", "seg2", "mseed", "sac")

    def read(self, rows: np.ndarray | None = None) -> Seismic:
        """The traces with these numbers, counted from 0; by default all."""
        count = self.traces if rows is None else len(rows)
        if count * self.samples > MOST_AT_ONCE:
            raise UserError(
                f"{count:,} traces of {self.path} are too many to hold at once; the limit is "
                f"{MOST_AT_ONCE:,} samples, so give a part of the file or smaller gathers"
            )
        rows = np.arange(count) if rows is None else np.asarray(rows)
        if count and not 0 <= rows.min() <= rows.max() < self.traces:
            raise IndexError(f"{self.path} has traces 0 to {self.traces - 1}")
        data, headers = self._load(rows)
        start = one_if_equal(self.start[rows]) if isinstance(self.start, np.ndarray) else self.start
        offsets = None if self.offsets is None else self.offsets[rows]
        return Seismic(data, self.dt, start, headers, offsets)

    def take_offsets(self, offsets: np.ndarray, axis: int) -> None:
        """Those that are declared along one axis of `shape`."""
        along = offsets.reshape(-1, *[1] * (len(self.shape) - 2 - axis))
        self.offsets = np.broadcast_to(along, self.shape[:-1]).astype(float).ravel()

    def field(self, byte: int, kind: str) -> np.ndarray | None:
        """`Headers.field` for the whole file; None if it has no trace headers."""
        return None

    def fields(self, places: Sequence[tuple[int, str]]) -> list[np.ndarray]:
        """Several `field`s, each as (byte, kind); none if there are no trace headers."""
        return [found for place in places if (found := self.field(*place)) is not None]

    def blocks(self) -> Iterator[np.ndarray]:
        """All trace numbers, in runs that are small enough to hold."""
        step = max(BLOCK // self.samples, 1)
        for first in range(0, self.traces, step):
            yield np.arange(first, min(first + step, self.traces))

    @abstractmethod
    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, Headers | None]: ...


def one_if_equal(values: np.ndarray) -> float | np.ndarray:
    return float(values[0]) if len(values) and not np.ptp(values) else values


def runs_of(rows: np.ndarray) -> Iterator[tuple[int, slice]]:
    """Each run of consecutive trace numbers: its first number, and its place in `rows`."""
    edges = [0, *(np.flatnonzero(np.diff(rows) != 1) + 1).tolist(), len(rows)]
    for first, last in zip(edges, edges[1:] if len(rows) else [], strict=False):
        yield int(rows[first]), slice(first, last)


def read_records(file: BinaryIO, first: int, size: int, rows: np.ndarray) -> np.ndarray:
    """(rows, size) bytes, from records of one size that begin at byte `first`."""
    records = np.empty((len(rows), size), np.uint8)
    for row, place in runs_of(rows):
        file.seek(first + row * size)
        if file.readinto(records[place].data) != records[place].size:  # type: ignore[attr-defined]
            raise UserError(f"{file.name} has shrunk since it was opened; run the command again")
    return records
