"""Marchenko multiple elimination (Zhang and Staring 2018): internal multiples, from data alone."""

import numpy as np
from scipy import fft, signal

from shared._progress import progress_bar
from shared.classical.convolution import SurfaceOperator

_STAGES = 4  # Early times need only the early part of the response, which is cheaper.


def reflection_response(
    line: np.ndarray,
    wavelet: np.ndarray,
    dt: float,
    dx: float,
    velocity: float,
    widest_angle: float = 70.0,
) -> np.ndarray:
    """The kernel R that turns down-going pressure at the surface into up-going pressure.

    A point source sends down W / (2 i k_z) for each plane wave, so that is divided out.

    Parameters
    ----------
    line
        (sources, receivers, samples) at the same evenly spaced positions, with no direct arrival
        and no free surface: what `shared.modelling.acoustic.simulate` gives when the sources are
        in water's density.
    wavelet, dt, dx, velocity
        The source's wavelet, the sampling (s, m), and the velocity at the surface (m/s).
    widest_angle
        Degrees. Steeper waves are tapered off: they carry the line's edge effects.
    """
    count, _, samples = line.shape
    shape = fft.next_fast_len(count * 3 // 2), fft.next_fast_len(samples * 3 // 2, real=True)
    omega = 2 * np.pi * fft.rfftfreq(shape[1], dt).clip(1e-9)
    sine = np.abs(2 * np.pi * fft.fftfreq(shape[0], dx))[:, None] * velocity / omega
    widest = np.sin(np.radians(widest_angle))
    taper = np.sin(np.pi / 2 * ((widest - sine) / (0.2 * widest)).clip(0, 1)) ** 2
    vertical = omega / velocity * np.sqrt((1 - sine**2).clip(0))
    source = fft.rfft(np.roll(np.pad(wavelet, (0, shape[1] - len(wavelet))), -(len(wavelet) // 2)))
    inverse = source.conj() / (np.abs(source) ** 2 + (0.03 * np.abs(source).max()) ** 2)
    divide = (2j * vertical * taper * inverse * dx).astype(np.complex64)

    response, ends = np.empty_like(line), signal.windows.tukey(count + 2, 0.1)[1:-1, None]
    for receiver in range(count):
        spectrum = fft.rfft2(line[:, receiver] * ends.astype(np.float32), shape)
        response[:, receiver] = fft.irfft2(spectrum * divide, shape)[:count, :samples]
    return response


def marchenko_primaries(
    response: np.ndarray,
    gathers: np.ndarray,
    half_wavelet: int,
    stride: int = 3,
    iterations: int = 2,
    highest: float = 0.5,
) -> np.ndarray:
    """(shots, receivers, samples) without internal multiples. Primaries keep their amplitudes.

    For each time t, the equations v- = W (d + R v+) and v+ = W R* v- are solved in a window W that
    ends just before t. The extra down-going wave v+ cancels all that has bounced above, so d + R v+
    holds only primaries at t. Each solution starts from the last one (Zhang and Slob 2020).

    Parameters
    ----------
    response
        From `reflection_response`.
    half_wavelet
        Samples that the window leaves out at both ends. Thinner beds keep their multiples.
    stride
        Output samples taken from each solution.
    highest
        Cycles a sample, above which the data hold nothing.
    """
    samples = gathers.shape[-1]
    primaries, down = gathers.astype(np.float32), np.zeros(gathers.shape, np.float32)
    operator, stage = None, -(-samples // _STAGES)
    times = range(2 * half_wavelet, samples, stride)
    with progress_bar("Marchenko", len(times), delay=5) as bar:
        for t in times:
            if operator is None or operator.samples < min(t + stride, samples):
                n = min((t + stride) // stage * stage + stage, samples)
                operator = None  # Frees its memory first.
                operator = SurfaceOperator(response, n, highest)
                up = gathers[..., :n] + operator.convolve(down)
            edges = np.minimum(np.arange(n) - half_wavelet, t - half_wavelet - np.arange(n))
            window = np.sin(np.pi / 2 * ((edges + 2) / 4).clip(0, 1), dtype=np.float32) ** 2
            for _ in range(iterations):
                down[..., :n] = window * operator.correlate(window * up)
                up = gathers[..., :n] + operator.convolve(down)
            primaries[..., t : t + stride] = up[..., t : t + stride]
            bar.update()
    return primaries


def energy_matched(primaries: np.ndarray, gathers: np.ndarray) -> np.ndarray:
    """Each shot's primaries times the one number that brings them nearest to its data."""
    cross, energy = (np.sum(primaries * x, (1, 2), np.float64) for x in (gathers, primaries))
    return primaries * (cross / np.where(energy > 0, energy, 1)).astype(np.float32)[:, None, None]
