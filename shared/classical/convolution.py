"""Multidimensional convolution, which joins two ray paths at every point of the surface."""

import numpy as np
from scipy import fft


class SurfaceOperator:
    """out(r, t) = sum over x of kernel(x, r, t) convolved with gather(x, t).

    `kernel` is (positions, positions, samples), a line with a source at every receiver. Gathers are
    (shots, positions, samples). Only the first `samples` of each take part, and frequencies up to
    `highest` cycles a sample. This is PyLops's `MDC`, with one matrix product for all the shots.
    """

    def __init__(self, kernel: np.ndarray, samples: int, highest: float = 0.5) -> None:
        self.samples, self._length = samples, fft.next_fast_len(2 * samples, real=True)
        count = int(highest * self._length) + 1
        self._spectrum = np.empty((count, *kernel.shape[:2]), np.complex64)
        for x, gather in enumerate(kernel):
            self._spectrum[:, x] = fft.rfft(gather[:, :samples], self._length)[:, :count].T

    def convolve(self, gathers: np.ndarray) -> np.ndarray:
        return self._in_time(self._by_frequency(gathers) @ self._spectrum)

    def correlate(self, gathers: np.ndarray) -> np.ndarray:
        """The same with the kernel reversed in time."""
        return self._in_time((self._by_frequency(gathers).conj() @ self._spectrum).conj())

    def _by_frequency(self, gathers: np.ndarray) -> np.ndarray:
        spectrum = fft.rfft(
            gathers[..., : self.samples].astype(np.float32), self._length, workers=-1
        )
        return np.ascontiguousarray(np.moveaxis(spectrum[..., : len(self._spectrum)], -1, 0))

    def _in_time(self, spectrum: np.ndarray) -> np.ndarray:
        return fft.irfft(np.moveaxis(spectrum, 0, -1), self._length, workers=-1)[
            ..., : self.samples
        ]
