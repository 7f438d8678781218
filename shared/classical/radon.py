"""High-resolution parabolic Radon demultiple (Hampson 1986; Trad, Ulrych and Sacchi 2003).

An event at t = tau + q (h / h_max)^2 has the moveout q, counted in samples at the largest offset.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft, ndimage

_Operator = Callable[[np.ndarray], np.ndarray]

_HIGHEST = 0.42  # Cycles a sample. Anti-alias filters leave little above it.


class ParabolicRadon:
    """The transform from a (moveouts, tau) panel to a (traces, samples) gather, and its adjoint.

    The tau axis is longer than the gather and wraps around, so it also holds the events that
    begin above the first sample. PyLops's `FourierRadon2D` is the same transform, but is slower:
    see benchmarks/radon.py.
    """

    def __init__(self, offsets: np.ndarray, moveouts: np.ndarray, samples: int) -> None:
        self.moveouts, self.samples = moveouts, samples
        self.taus = fft.next_fast_len(samples + int(np.ptp([0, *moveouts])), real=True)
        frequencies = np.arange(int(_HIGHEST * self.taus)) / self.taus
        steps, self._steps = np.unique(np.diff(moveouts, prepend=0).round(9), return_inverse=True)
        delays = np.outer((offsets / np.abs(offsets).max()) ** 2, steps)
        phase = np.multiply.outer(delays, -2 * np.pi * frequencies)
        self._factors = np.stack([np.cos(phase), np.sin(phase)], axis=-2, dtype=np.float32)

    def forward(self, panel: np.ndarray) -> np.ndarray:
        from shared.classical import _delayed_sums  # Numba is slow to import.

        gather = np.zeros_like(self._factors[:, 0])
        _delayed_sums.forward(self._factors, self._steps, self._spectra(panel), gather)
        return self._in_time(gather)[:, : self.samples]

    def adjoint(self, gather: np.ndarray) -> np.ndarray:
        from shared.classical import _delayed_sums

        panel = np.zeros((len(self.moveouts), *self._factors.shape[2:]), np.float32)
        _delayed_sums.adjoint(self._factors, self._steps, panel, self._spectra(gather))
        return self._in_time(panel)

    def _spectra(self, rows: np.ndarray) -> np.ndarray:
        """Return the real and imaginary parts, as (rows, 2, frequencies)."""
        found = fft.rfft(rows.astype(np.float32, copy=False), self.taus)
        found = found[:, : self._factors.shape[-1]]
        return np.stack([found.real, found.imag], axis=1)

    def _in_time(self, spectra: np.ndarray) -> np.ndarray:
        whole = np.zeros((len(spectra), self.taus // 2 + 1), np.complex64)
        kept = whole[:, : spectra.shape[-1]]
        kept.real, kept.imag = spectra[:, 0], spectra[:, 1]
        return fft.irfft(whole, self.taus)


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
    for _ in range(passes):
        panel = weights * _least_squares(
            lambda x: live * radon.forward(weights * x),
            lambda y: weights * radon.adjoint(y),
            gather.astype(np.float32),
            float(damping**2 * len(gather)),
            iterations,
        )
        power = ndimage.gaussian_filter1d(panel**2, smoothing, mode="wrap")
        weights[:] = (power / (power.mean() or 1) + 1e-4) ** (sparsity / 2)
    return panel


def _least_squares(
    forward: _Operator, adjoint: _Operator, data: np.ndarray, penalty: float, iterations: int
) -> np.ndarray:
    """Minimise |forward(x) - data|^2 + penalty |x|^2 by conjugate gradients.

    SciPy's `lsqr` takes the same steps, but is slower, since it works in float64.
    """
    direction = slope = adjoint(data)
    solution, size = np.zeros_like(slope), _energy(slope)
    for left in reversed(range(iterations)):
        if not size:
            break
        change = forward(direction)
        step = size / (_energy(change) + penalty * _energy(direction))
        solution += step * direction
        if left:
            data -= step * change
            slope = adjoint(data) - penalty * solution
            before, size = size, _energy(slope)
            direction = slope + size / before * direction
    return solution


def _energy(values: np.ndarray) -> float:
    return float(np.einsum("ij,ij->i", values, values).sum(dtype=float))


def multiples_in(
    radon: ParabolicRadon, panel: np.ndarray, cut: float, trend: np.ndarray | float = 0.0
) -> np.ndarray:
    """The gather of all that has more moveout than `cut`, tapered from 0.6 to 1.4 of it.

    Moveouts count from `trend`, which may differ for each tau.
    """
    return radon.forward(panel * (((radon.moveouts[:, None] - trend) / cut - 0.6) / 0.8).clip(0, 1))
