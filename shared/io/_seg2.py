"""Reading SEG-2 through ObsPy. Such a file is one shot, so it is held whole."""

import struct
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from shared.errors import UserError
from shared.io._headers import blank_headers, set_field
from shared.io.seismic import Headers
from shared.io.trace_file import TraceFile, one_if_equal


class Seg2File(TraceFile):
    """Samples are descaled to millivolts. Offsets and channel numbers go into SU headers."""

    def __init__(self, path: Path) -> None:
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.simplefilter("ignore")  # ObsPy warns of vendors' own fields in every file.
            from obspy.io.seg2.seg2 import SEG2, SEG2BaseError

            try:
                stream = SEG2().read_file(file)
                texts = [trace.stats.seg2 for trace in stream]
                delays = np.array([float(text.get("DELAY", 0)) for text in texts])
            except (SEG2BaseError, struct.error, ValueError, KeyError, IndexError) as error:
                raise UserError(f"{path} is no whole SEG-2 file ({error}); copy it again") from None
        if len({len(trace) for trace in stream}) != 1 or not len(stream[0]):
            raise UserError(f"{path} is cut short or has traces of varying length; export it again")
        self._data = np.array([trace.data * trace.stats.calib for trace in stream], np.float32)
        super().__init__(path, "seg2", self._data.shape)
        intervals = {float(trace.stats.delta) for trace in stream}
        self.dt = intervals.pop() if len(intervals) == 1 else None
        self.start = one_if_equal(delays)

        self._headers = blank_headers(np.arange(self.traces), self.samples)
        offsets = [_place(t, "RECEIVER_LOCATION") - _place(t, "SOURCE_LOCATION") for t in texts]
        set_field(self._headers, 13, "i4", np.arange(1, self.traces + 1), "channel")
        set_field(self._headers, 37, "i4", np.nan_to_num(offsets).round(), "offset")

    def field(self, byte: int, kind: str) -> np.ndarray:
        return self._headers.field(byte, kind)

    def _load(self, rows: np.ndarray) -> tuple[np.ndarray, Headers]:
        return self._data[rows], replace(self._headers, traces=self._headers.traces[rows])


def _place(text: dict[str, str], name: str) -> float:
    try:
        return float(text[name].split()[0])
    except (KeyError, ValueError, IndexError):
        return np.nan
