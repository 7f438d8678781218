"""Convolutions of few maps in C, by the method of `winograd_conv` along one axis or two.

In two, 49 multiplications give 5 x 5 samples of a 3 x 3 kernel, not 225. With few maps that pays
only if each block of tiles stays in the cache from its transform to its result, hence _winograd.c.
"""

import ctypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any

import joblib
import keras
import numpy as np
from keras import ops

from shared._backend import backend
from shared.fast import winograd_conv
from shared.fast.winograd_conv import _powers
from shared.modelling._compiling import compiled

_Shape = tuple[int, ...]  # Of a kernel: its taps along each axis, and its maps in and out.

_MAPS = {32, 64, 128}  # Along traces. With more, `winograd_conv` is as fast.
# By the number of axes, with infinity. In two the tiles then divide a patch of 50 samples.
_POINTS = {1: winograd_conv._POINTS, 2: (0, 1, -1, 2, -2, 1 / 2)}
_BLOCK = 48  # Tiles that are transformed together: a multiple of the product's six rows.
_LINE = 16  # Floats in a cache line.


def suits(layer: keras.layers.Conv2D) -> bool:
    found = layer.padding, layer.data_format, layer.strides, layer.dilation_rate, layer.groups
    plain = found == ("same", "channels_last", (1, 1), (1, 1), 1)
    return plain and layer.kernel.shape == (3, 3, 64, 64)


@keras.saving.register_keras_serializable("seisrepro", "CompiledConv2D")
class Conv2D(keras.layers.Conv2D):
    """It has the stock layer's name, so that weights load into either."""

    def build(self, input_shape: Any) -> None:
        super().build(input_shape)
        _library(tuple(self.kernel.shape))  # A missing compiler is reported here, not in a graph.

    def convolution_op(self, inputs: Any, kernel: Any) -> Any:
        if self.compute_dtype != "float32":  # Interpolation magnifies rounding errors.
            return super().convolution_op(inputs, kernel)
        return _convolved(inputs, kernel)


class _AlongTraces(winograd_conv._Fast):
    """A layer of `winograd_conv` that hands its convolution to C where that is faster."""

    def build(self, input_shape: Any) -> None:
        super().build(input_shape)  # type: ignore[misc]
        if self._runs_in_c():
            _library(self._shape())

    def _runs_in_c(self) -> bool:
        taps, *maps = self._shape()
        fits = taps in (3, 5) and set(maps) <= _MAPS
        return fits and self._suits() and self.compute_dtype == "float32"

    def _function(self, kernel: Any, bias: Any) -> Callable[[Any], Any]:
        if not self._runs_in_c():
            return super()._function(kernel, bias)
        return lambda x: self._arranged(self._fast_activation()(_convolved(x, kernel) + bias))


@keras.saving.register_keras_serializable("seisrepro", "CompiledConv1D")
class Conv1D(_AlongTraces, winograd_conv.Conv1D):
    """Under the stock layer's name."""


@keras.saving.register_keras_serializable("seisrepro", "CompiledConv1DTranspose")
class Conv1DTranspose(_AlongTraces, winograd_conv.Conv1DTranspose):
    """Under the stock layer's name."""


def _convolved(inputs: Any, kernel: Any) -> Any:
    @ops.custom_gradient
    def with_gradient(x: Any, taps: Any) -> Any:
        shape = tuple(taps.shape)

        def gradients(*given: Any, upstream: Any = None) -> Any:
            slopes = given[-1] if upstream is None else upstream
            adjoint = ops.swapaxes(ops.flip(taps, tuple(range(len(shape) - 2))), -1, -2)
            return (
                backend.on_host(_correlate, (slopes, adjoint), x.shape),
                backend.on_host(partial(_kernel_gradient, shape), (x, slopes), shape),
            )

        return backend.on_host(_correlate, (x, taps), (*x.shape[:-1], shape[-1])), gradients

    return with_gradient(inputs, 1 * kernel)  # A custom gradient takes no variable.


def _correlate(images: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    powers, maps = _kernel_powers(kernel.shape), kernel.shape[-2:]
    at_points, result = _aligned(len(powers), *maps), _aligned(*images.shape[:-1], maps[1])
    np.einsum("pt,tio->pio", powers, kernel.reshape(-1, *maps), out=at_points)
    parts = zip(_shares(images), _shares(result), strict=True)
    _on_all_cores(
        _library(kernel.shape).correlate, kernel.shape, [(x, at_points, y) for x, y in parts]
    )
    return result


def _kernel_gradient(shape: _Shape, images: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    powers = _kernel_powers(shape)
    sums = _aligned(_cores(), len(powers), *shape[-2:])
    sums.fill(0)
    parts = zip(_shares(images), _shares(slopes), sums, strict=True)
    _on_all_cores(_library(shape).kernel_gradient, shape, list(parts))
    return np.einsum("pt,pio->tio", powers, sums.sum(0)).reshape(shape)


@cache
def _kernel_powers(shape: _Shape) -> np.ndarray:
    points = _POINTS[len(shape) - 2]
    return reduce(np.kron, [_powers(taps, points) for taps in shape[:-2]]).astype(np.float32)


def _shares(images: np.ndarray) -> list[np.ndarray]:
    """Each core's part of a batch, in which a trace is an image of one row."""
    rows = images if images.ndim == 4 else images[:, None]
    return np.array_split(np.ascontiguousarray(rows), _cores())


def _on_all_cores(function: Any, shape: _Shape, parts: list[tuple[np.ndarray, ...]]) -> None:
    def call(arrays: tuple[np.ndarray, ...]) -> None:
        planes = _aligned(2 * len(_kernel_powers(shape)), _plane(shape))
        planes.fill(0)
        pointers = (ctypes.c_void_p(x.ctypes.data) for x in (*arrays, planes))
        function(*pointers, *map(ctypes.c_ssize_t, arrays[0].shape[:3]))

    list(_pool().map(call, parts))


def _plane(shape: _Shape) -> int:
    """Floats for a block at one point. An odd number of lines spreads them over the cache."""
    return _BLOCK * max(shape[-2:]) + _LINE


def _aligned(*shape: int) -> np.ndarray:
    """TensorFlow takes an array without copying it only if it starts on a cache line."""
    count = int(np.prod(shape))
    memory = np.empty(count + _LINE, np.float32)
    return memory[-memory.ctypes.data // 4 % _LINE :][:count].reshape(shape)


_cores = cache(joblib.cpu_count)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_cores())


@cache
def _library(shape: _Shape) -> ctypes.CDLL:
    axes, taps = len(shape) - 2, shape[0]
    points = _POINTS[axes]
    span = len(points) + 1
    matrices = np.linalg.inv(_powers(span, points)).round(12), _powers(span - taps + 1, points)
    interpolate, evaluate = (",".join(map(str, x.ravel())) for x in matrices)
    return compiled(
        Path(__file__).with_name("_winograd.c"),
        "SEISREPRO_LAYERS=compiled",
        IN=shape[-2],
        OUT=shape[-1],
        AXES=axes,
        TAPS=taps,
        SPAN=span,
        BLOCK=_BLOCK,
        PLANE=_plane(shape),
        INTERPOLATE=interpolate,
        EVALUATE=evaluate,
    )
