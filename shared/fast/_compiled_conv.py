"""Jun's hidden Conv2D in C, by the method of `winograd_conv` in two dimensions.

49 multiplications give 5 x 5 samples of a 3 x 3 kernel, not 225. That pays only if each block of
tiles stays in the cache from its transform to its result, which takes _winograd_2d.c.
"""

import ctypes
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

import joblib
import keras
import numpy as np
from keras import ops

from shared._backend import backend
from shared.fast.winograd_conv import _powers
from shared.modelling._compiling import compiled

_MAPS = 64
_POINTS = 0, 1, -1, 2, -2, 1 / 2  # And infinity. The tiles then divide a patch of 50 samples.
_SPAN = len(_POINTS) + 1
_KERNEL_POWERS = np.kron(_powers(3, _POINTS), _powers(3, _POINTS)).astype(np.float32)
_BLOCK = 48  # Tiles that are transformed together: a multiple of the product's six rows.
_LINE = 16  # Floats in a cache line.
_PLANE = _BLOCK * _MAPS + _LINE  # An odd number of lines spreads the planes over the cache.


def suits(layer: keras.layers.Conv2D) -> bool:
    found = layer.padding, layer.data_format, layer.strides, layer.dilation_rate, layer.groups
    plain = found == ("same", "channels_last", (1, 1), (1, 1), 1)
    return plain and layer.kernel.shape == (3, 3, _MAPS, _MAPS)


@keras.saving.register_keras_serializable("seisrepro", "CompiledConv2D")
class Conv2D(keras.layers.Conv2D):
    """It has the stock layer's name, so that weights load into either."""

    def build(self, input_shape: Any) -> None:
        _library()  # A missing compiler is reported here, and not from inside a graph.
        super().build(input_shape)

    def convolution_op(self, inputs: Any, kernel: Any) -> Any:
        if self.compute_dtype != "float32":  # Interpolation magnifies rounding errors.
            return super().convolution_op(inputs, kernel)
        return _convolved(inputs, 1 * kernel)  # A custom gradient takes no variable.


def _convolved(inputs: Any, kernel: Any) -> Any:
    @ops.custom_gradient
    def with_gradient(x: Any, taps: Any) -> Any:
        def gradients(*given: Any, upstream: Any = None) -> Any:
            slopes = given[-1] if upstream is None else upstream
            adjoint = ops.transpose(taps[::-1, ::-1], (0, 1, 3, 2))
            return (
                backend.on_host(_correlate, (slopes, adjoint), like=x),
                backend.on_host(_kernel_gradient, (x, slopes), like=taps),
            )

        return backend.on_host(_correlate, (x, taps), like=x), gradients

    return with_gradient(inputs, kernel)


def _correlate(images: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    at_points, result = _aligned(_SPAN**2, _MAPS, _MAPS), _aligned(*images.shape)
    np.einsum("pt,tio->pio", _KERNEL_POWERS, kernel.reshape(9, _MAPS, _MAPS), out=at_points)
    parts = zip(_shares(images), _shares(result), strict=True)
    _on_all_cores(_library().correlate, [(x, at_points, y) for x, y in parts])
    return result


def _kernel_gradient(images: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    sums = _aligned(_cores(), _SPAN**2, _MAPS, _MAPS)
    sums.fill(0)
    parts = zip(_shares(images), _shares(slopes), sums, strict=True)
    _on_all_cores(_library().kernel_gradient, list(parts))
    return np.einsum("pt,pio->tio", _KERNEL_POWERS, sums.sum(0)).reshape(3, 3, _MAPS, _MAPS)


def _shares(images: np.ndarray) -> list[np.ndarray]:
    return np.array_split(np.ascontiguousarray(images), _cores())


def _on_all_cores(function: Any, parts: list[tuple[np.ndarray, ...]]) -> None:
    def call(arrays: tuple[np.ndarray, ...]) -> None:
        planes = _aligned(2 * _SPAN**2, _PLANE)
        planes.fill(0)
        pointers = (ctypes.c_void_p(x.ctypes.data) for x in (*arrays, planes))
        function(*pointers, *map(ctypes.c_ssize_t, arrays[0].shape[:3]))

    list(_pool().map(call, parts))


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
def _library() -> ctypes.CDLL:
    matrices = np.linalg.inv(_powers(_SPAN, _POINTS)).round(12), _powers(_SPAN - 2, _POINTS)
    interpolate, evaluate = (",".join(map(str, x.ravel())) for x in matrices)
    return compiled(
        Path(__file__).with_name("_winograd_2d.c"),
        "SEISREPRO_LAYERS=compiled",
        MAPS=_MAPS,
        SPAN=_SPAN,
        BLOCK=_BLOCK,
        PLANE=_PLANE,
        INTERPOLATE=interpolate,
        EVALUATE=evaluate,
    )
