"""Sums of delayed spectra by Horner's rule, which Numba compiles.

From one moveout to the next, a trace's delay grows by one of a few steps. Those steps' phase
factors stay in the cache, which a table of every delay's would not. Complex arrays are split here,
as (..., 2, frequencies), so that the loops vectorise.
"""

import numba
import numpy as np

# Nothing is allocated here, so the arrays' references need no counting (`_nrt`).
_compiled = numba.njit(cache=True, nogil=True, fastmath=True, _nrt=False)


@_compiled
def _add_and_turn(total: np.ndarray, term: np.ndarray, factor: np.ndarray) -> None:
    for f in range(total.shape[1]):
        real, imaginary = total[0, f] + term[0, f], total[1, f] + term[1, f]
        total[0, f] = real * factor[0, f] - imaginary * factor[1, f]
        total[1, f] = real * factor[1, f] + imaginary * factor[0, f]


@_compiled
def _turn_back_and_add(total: np.ndarray, term: np.ndarray, factor: np.ndarray) -> None:
    for f in range(total.shape[1]):
        real = term[0, f] * factor[0, f] + term[1, f] * factor[1, f]
        imaginary = term[1, f] * factor[0, f] - term[0, f] * factor[1, f]
        term[0, f], term[1, f] = real, imaginary
        total[0, f] += real
        total[1, f] += imaginary


@_compiled
def forward(factors: np.ndarray, steps: np.ndarray, panel: np.ndarray, gather: np.ndarray) -> None:
    """Fill a gather of zeros. `factors[trace, steps[q]]` leads from moveout q - 1 to q."""
    for trace in range(len(gather)):
        for q in range(len(panel) - 1, -1, -1):
            _add_and_turn(gather[trace], panel[q], factors[trace, steps[q]])


@_compiled
def adjoint(factors: np.ndarray, steps: np.ndarray, panel: np.ndarray, gather: np.ndarray) -> None:
    """Fill a panel of zeros. The gather is used up."""
    for trace in range(len(gather)):
        for q in range(len(panel)):
            _turn_back_and_add(panel[q], gather[trace], factors[trace, steps[q]])
