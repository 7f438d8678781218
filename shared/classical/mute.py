"""The bottom mute: in deep water, most of the late record is multiples."""

import numpy as np

_FIRST_BREAK = 0.1  # Of a trace's peak.


def bottom_mute(traces: np.ndarray, slope: float, delay: int, taper: int) -> np.ndarray:
    """Fade each trace out over `taper` samples, centred on `slope` x its first break + `delay`."""
    size = np.abs(traces)
    first_break = np.argmax(size >= _FIRST_BREAK * size.max(axis=1, keepdims=True), axis=1)
    left = (slope * first_break + delay)[:, None] - np.arange(traces.shape[1])
    return (traces * (left / taper + 0.5).clip(0, 1)).astype(np.float32)
