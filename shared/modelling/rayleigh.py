"""Rayleigh waves in flat elastic layers: the modes of ground roll."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

_ELEMENTS = 44


class Mode(NamedTuple):
    """One mode, at rising frequencies (Hz). Velocities are in m/s.

    `excitation` is the vertical motion at the surface for a vertical force there, apart from the
    spreading 1 / sqrt(k r) (Aki and Richards 2002, section 7.4).
    """

    frequencies: np.ndarray
    phase_velocity: np.ndarray
    group_velocity: np.ndarray
    excitation: np.ndarray


def rayleigh_modes(
    bases: np.ndarray,
    vs: np.ndarray,
    vp: np.ndarray,
    density: np.ndarray,
    wavelengths: np.ndarray,
    count: int = 3,
) -> list[Mode]:
    """The trapped modes, the fundamental first, by finite elements in depth (Lysmer 1970).

    For each wavelength the frequencies are the eigenvalues of a symmetric problem, so no root can
    be missed.

    Parameters
    ----------
    bases
        The depth (m) at which each layer ends. The last material is a half-space and has none.
    vs, vp, density
        Of each material.
    wavelengths
        In metres, falling.
    """
    k = 2 * np.pi / wavelengths
    mu, lame = density * vs**2, density * (vp**2 - 2 * vs**2)
    omega, surface = np.array(
        [_solve(each, bases, lame, mu, density, count) for each in k]
    ).T.swapaxes(0, 1)
    modes = []
    for w, motion in zip(omega, surface, strict=True):
        phase, group = w / k, np.gradient(w, k).clip(0.3 * vs.min())
        if (trapped := np.logical_and.accumulate((phase < vs[-1])[::-1])[::-1]).sum() > 2:
            values = w / (2 * np.pi), phase, group, motion**2 / (4 * phase * group)
            modes.append(Mode(*(x[trapped] for x in values)))
    return modes


def _solve(
    k: float, bases: np.ndarray, lame: np.ndarray, mu: np.ndarray, density: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Angular frequencies, and the vertical motion at the surface for a unit of kinetic energy."""
    bottom = 2.5 * 2 * np.pi / k  # Held still: a trapped mode has died away by here.
    nodes = np.union1d(bottom * np.linspace(0, 1, _ELEMENTS + 1) ** 2, bases[bases < bottom])
    h, rock = np.diff(nodes), np.searchsorted(bases, (nodes[1:] + nodes[:-1]) / 2)
    lame, mu, density = (x[rock] * h for x in (lame, mu, density))
    # Horizontal motion u, then vertical w, and their slopes, in the middle of each element.
    upper, lower = np.eye(len(h)), np.eye(len(h), k=1)
    mean, slope, zero = (upper + lower) / 2, (lower - upper) / h[:, None], 0 * upper
    u, du, w, dw = (
        np.hstack(x) for x in ((mean, zero), (slope, zero), (zero, mean), (zero, slope))
    )

    def energy(strain: np.ndarray, modulus: np.ndarray) -> np.ndarray:
        return strain.T @ (modulus[:, None] * strain)

    stiffness = energy(k * u + dw, lame) + energy(k * u, 2 * mu) + energy(dw, 2 * mu)
    stiffness += energy(du - k * w, mu)
    mass = sum(energy(x, density) + energy(dx, density * h**2 / 12) for x, dx in ((u, du), (w, dw)))
    values, vectors = linalg.eigh(stiffness, mass, subset_by_index=(0, count - 1))
    return np.sqrt(values), vectors[len(h)]
