"""High-resolution parabolic Radon demultiple (Hampson 1986; Trad, Ulrych and Sacchi 2003).

An event at t = tau + q (h / h_max)^2 has the moveout q, counted in samples at the largest offset.
"""

import numpy as np
from scipy import fft, ndimage
from scipy.sparse.linalg import LinearOperator, lsqr

_HIGHEST = 0.42  # Cycles a sample. Anti-alias filters leave little above it.


class ParabolicRadon:
    """The transform from a (moveouts, tau) panel to a (traces, samples) gather, and its adjoint.

    The tau axis is longer than the gather and wraps around, so it also holds the events that
    begin above the first sample. PyLops's `FourierRadon2D` is the same transform, but makes its
    phase factors anew in every call: see benchmarks/radon.py.
    """

    def __init__(self, offsets: np.ndarray, moveouts: np.ndarray, samples: int) -> None:
        self.moveouts, self.samples = moveouts, samples
        self.taus = fft.next_fast_len(samples + int(np.ptp([0, *moveouts])), real=True)
        frequencies = np.arange(int(_HIGHEST * self.taus)) / self.taus
        delays = np.outer((offsets / np.abs(offsets).max()) ** 2, moveouts)
        phase = np.multiply.outer(-2 * np.pi * frequencies, delays).astype(np.float32)
        self._shifts = np.empty(phase.shape, np.complex64)
        self._shifts.real, self._shifts.imag = np.cos(phase), np.sin(phase)

    def forward(self, panel: np.ndarray) -> np.ndarray:
        spectrum = self._shifts @ self._spectrum(panel)[:, :, None]
        return fft.irfft(spectrum[:, :, 0].T, self.taus)[:, : self.samples]

    def adjoint(self, gather: np.ndarray) -> np.ndarray:
        spectrum = self._spectrum(gather).conj()[:, None, :] @ self._shifts
        return fft.irfft(spectrum[:, 0].conj().T, self.taus)

    def _spectrum(self, rows: np.ndarray) -> np.ndarray:
        spectrum = fft.rfft(rows.astype(np.float32, copy=False), self.taus)
        return np.ascontiguousarray(spectrum[:, : len(self._shifts)].T)


def sparse_panel(
    radon: ParabolicRadon,
    gather: np.ndarray,
    damping: float,
    sparsity: float,
    smoothing: float,
    passes: int = 4,
    iterations: int = 25,
) -> np.ndarray:
    """The panel that explains a gather with few events, by reweighted least squares.

    Zero samples are taken as missing, so mutes and dead traces constrain nothing.

    Parameters
    ----------
    damping
        Weight of the panel's size against the misfit.
    sparsity
        Each pass favours what the last one found, by its envelope to this power: 0 is plain least
        squares, 0.5 an L1 norm and 1 Cauchy's.
    smoothing
        Standard deviation of that envelope's smoothing along tau, in samples.
    """
    live, shape = gather != 0, (len(radon.moveouts), radon.taus)
    weights = np.ones(shape, np.float32)
    operator = LinearOperator(
        (gather.size, weights.size),
        matvec=lambda x: (live * radon.forward(weights * x.reshape(shape))).ravel(),
        rmatvec=lambda y: (weights * radon.adjoint(live * y.reshape(gather.shape))).ravel(),
        dtype=np.float32,
    )
    for _ in range(passes):
        damp = damping * np.sqrt(len(gather))
        solution = lsqr(operator, gather.ravel(), damp, iter_lim=iterations)[0]
        panel = weights * solution.reshape(shape).astype(np.float32)
        power = ndimage.gaussian_filter1d(panel**2, smoothing, mode="wrap")
        weights[:] = (power / (power.mean() or 1) + 1e-4) ** (sparsity / 2)
    return panel


def multiples_in(radon: ParabolicRadon, panel: np.ndarray, cut: float) -> np.ndarray:
    """The gather of all that has more moveout than `cut`, tapered from 0.6 to 1.4 of it."""
    return radon.forward(panel * ((radon.moveouts / cut - 0.6) / 0.8).clip(0, 1)[:, None])
