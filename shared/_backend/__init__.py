"""Which of Keras's backends computes: TensorFlow or, with `KERAS_BACKEND=jax`, JAX.

Only that one need be installed, and nothing outside this package imports either. Both modules here
have the same functions, for what `keras.ops` cannot say. It imports only `errors` and `_quiet`.
"""

from typing import TYPE_CHECKING

import shared._quiet

import keras

if TYPE_CHECKING or keras.config.backend() != "jax":
    from shared._backend import _tensorflow as backend
else:
    from shared._backend import _jax as backend

__all__ = ["backend"]
