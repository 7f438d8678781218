"""Velocity models, public or the user's own, and windows cut from them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import ndimage

from shared import datasets, io
from shared.errors import UserError

_METRES_PER_SECOND = {"m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048, "kft/s": 304.8}

# name: file, reader giving (x, z), dx, dz, unit. Only Marmousi's and the overthrust model's
# spacings come with the files; the others follow from the original models' extents.
_PUBLIC: dict[str, tuple[str, Callable[[Path], np.ndarray], float, float, str]] = {
    "marmousi": ("marmousi.npz", lambda path: np.load(path)["F"].T, 4, 4, "m/s"),
    "marmousi2": ("marmousi2.bin", lambda path: datasets.read_raw(path, 401), 7.5, 7.5, "km/s"),
    "sigsbee2a": ("sigsbee2a.npz", lambda path: np.load(path)["arr_0"], 22.86, 15.24, "ft/s"),
    "seg_salt": ("seg_salt.dat", lambda path: np.loadtxt(path).T, 52.8, 32.8, "m/s"),
    "overthrust": ("overthrust.bin", lambda path: datasets.read_raw(path, 186), 25, 25, "m/s"),
}
_NUMBER = r"(\d+\.?\d*|\.\d+)"
_OWN_FILE = re.compile(rf"(.+)@{_NUMBER}(?:x{_NUMBER})?(?:@({'|'.join(_METRES_PER_SECOND)}))?")


@dataclass(frozen=True, eq=False)
class VelocityModel:
    """`velocity` (nx, nz) in m/s, in cells of `dx` by `dz` metres."""

    name: str
    velocity: np.ndarray
    dx: float
    dz: float

    @property
    def extent(self) -> tuple[float, float]:
        """Width and depth, m."""
        return self.velocity.shape[0] * self.dx, self.velocity.shape[1] * self.dz

    def window(
        self, corner: tuple[float, float], shape: tuple[int, int], spacing: float
    ) -> np.ndarray:
        """Cut `shape` square cells of `spacing` m, whose top left is at `corner` (x, z) m.

        Slowness is what gets averaged and interpolated, which keeps travel times.
        """
        end = np.add(corner, np.multiply(shape, spacing))
        if min(corner) < 0 or (end > np.add(self.extent, 1e-6)).any():
            raise UserError(
                f"{self.name} is {self.extent[0]:g} x {self.extent[1]:g} m, but the window runs "
                f"from ({corner[0]:g}, {corner[1]:g}) to ({end[0]:g}, {end[1]:g}) m; "
                "check the model's spacing, or choose a window that fits"
            )
        cell = np.array([self.dx, self.dz])
        stride = spacing / cell
        blur = np.sqrt((stride**2 - 1).clip(0) / 12)  # The variance that a coarser cell adds.
        slowness = ndimage.gaussian_filter(1 / self.velocity, blur)
        offset = np.divide(corner, cell) + stride / 2 - 0.5
        cut = ndimage.affine_transform(
            slowness, np.diag(stride), offset, shape, order=1, mode="nearest"
        )
        return (1 / cut).astype(np.float32)

    def refined(self, spacing: float) -> np.ndarray:
        """The whole model in finer cells of `spacing` m, with sharp interfaces and no staircases.

        Interpolation alone would turn a dipping interface into a row of blobs. So the steps are
        blurred away, and a shock filter (Osher and Rudin 1990) makes the blur steep again.
        """
        blurred = replace(self, velocity=ndimage.gaussian_filter(self.velocity, (1, 0.5)))
        nx, nz = (int(size / spacing) for size in self.extent)
        log, ratio = np.log(blurred.window((0, 0), (nx, nz), spacing)), self.dz / spacing
        for _ in range(int(1.5 * ratio)):
            concave = (
                ndimage.correlate1d(ndimage.gaussian_filter(log, (1, ratio / 2)), [1, -2, 1]) < 0
            )
            highest, lowest = ndimage.maximum_filter1d(log, 3), ndimage.minimum_filter1d(log, 3)
            log += 0.7 * (np.where(concave, highest, lowest) - log)
        return np.exp(log)


def load_velocity(source: str) -> VelocityModel:
    """Load a public model by name, or a file given as `FILE@DXxDZ[@UNIT]`.

    A file is SEG-Y, SU or .npy with one trace for each x. DX and DZ are in metres; UNIT is m/s
    (the default), km/s, ft/s or kft/s. For example `pluto.sgy@7.62x7.62@ft/s`.
    """
    if source in _PUBLIC:
        file, reader, dx, dz, unit = _PUBLIC[source]
        values = reader(datasets.fetch(f"models/{file}"))
    elif match := _OWN_FILE.fullmatch(source):
        dx, dz, unit = float(match[2]), float(match[3] or match[2]), match[4] or "m/s"
        if min(dx, dz) == 0:
            raise UserError(f"'{source}' has a cell size of zero; give DX and DZ in metres")
        values = io.read(match[1]).data
    else:
        raise UserError(
            f"unknown velocity model '{source}'; use one of {', '.join(_PUBLIC)}, or a file with "
            "its cell size in metres, such as model.sgy@12.5x5"
        )
    velocity = values.astype(np.float64) * _METRES_PER_SECOND[unit]
    if not ((velocity >= 100) & (velocity <= 9000)).all():
        raise UserError(
            f"'{source}' runs from {velocity.min():g} to {velocity.max():g} m/s, which is no "
            "rock; if the file has another unit, end the name with @km/s, @ft/s or @kft/s"
        )
    return VelocityModel(source, velocity, dx, dz)
