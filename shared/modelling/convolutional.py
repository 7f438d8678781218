"""The convolutional model: a trace is reflectivity convolved with a wavelet."""

import numpy as np
from scipy import ndimage


def convolutional_section(impedance: np.ndarray, wavelet: np.ndarray) -> np.ndarray:
    """Primaries at normal incidence, taking the second axis of (traces, samples) as time.

    Sample j reflects with (Z[j] - Z[j-1]) / (Z[j] + Z[j-1]). Where density is constant, velocity
    serves as the impedance Z.
    """
    above, below = impedance[:, :-1], impedance[:, 1:]
    reflectivity = np.pad((below - above) / (below + above), ((0, 0), (1, 0)))
    return ndimage.convolve1d(reflectivity, wavelet, mode="constant").astype(np.float32)
