"""Zero-phase frequency filters along the time axis."""

import numpy as np
from scipy import fft


def low_pass(traces: np.ndarray, dt: float, passed: float, stopped: float) -> np.ndarray:
    """Keep all below `passed` Hz and nothing above `stopped` Hz, with a cosine taper between."""
    # Mirroring the ends, as the cosine transform does, keeps a cut-off event from ringing.
    samples = traces.shape[-1]
    frequencies = np.arange(samples) / (2 * samples * dt)
    ramp = ((frequencies - passed) / (stopped - passed)).clip(0, 1)
    return fft.idct(fft.dct(traces) * np.cos(ramp * np.pi / 2) ** 2).astype(np.float32)
