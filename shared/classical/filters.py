"""Zero-phase linear filters."""

from collections.abc import Sequence

import numpy as np
from scipy import fft, ndimage


def low_pass(traces: np.ndarray, dt: float, passed: float, stopped: float) -> np.ndarray:
    """Keep all below `passed` Hz and nothing above `stopped` Hz, with a cosine taper between."""
    # Mirroring the ends, as the cosine transform does, keeps a cut-off event from ringing.
    samples = traces.shape[-1]
    frequencies = np.arange(samples) / (2 * samples * dt)
    ramp = ((frequencies - passed) / (stopped - passed)).clip(0, 1)
    spectrum = fft.dct(traces)
    spectrum *= (np.cos(ramp * np.pi / 2) ** 2).astype(spectrum.dtype)
    return fft.idct(spectrum, overwrite_x=True).astype(np.float32, copy=False)


def band_pass(traces: np.ndarray, dt: float, corners: Sequence[float]) -> np.ndarray:
    """Keep what lies between the middle two of four corner frequencies (Hz), with tapers."""
    return low_pass(traces, dt, *corners[2:]) - low_pass(traces, dt, *corners[:2])


def gaussian_smooth(section: np.ndarray, traces: float, samples: float) -> np.ndarray:
    """Smooth the last two axes by a Gaussian of these standard deviations."""
    return ndimage.gaussian_filter(section, (traces, samples), axes=(-2, -1))
