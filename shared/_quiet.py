"""Importing this loads Keras, and hides what TensorFlow prints as it starts."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from shared.errors import UserError


@contextmanager
def chatter_hidden() -> Iterator[None]:
    """TensorFlow's first lines come from C++ before any log level applies, so stderr is diverted.

    A user who sets `TF_CPP_MIN_LOG_LEVEL` below 3 sees them.
    """
    if os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3") != "3" or sys.__stderr__ is None:
        yield
        return
    stderr = os.dup(2)
    with tempfile.TemporaryFile() as chatter:
        os.dup2(chatter.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)


def _choose_backend() -> None:
    if os.environ.get("KERAS_BACKEND") != "jax":
        os.environ["KERAS_BACKEND"] = "tensorflow"
    if not find_spec(wanted := os.environ["KERAS_BACKEND"]):
        other = "tensorflow" if wanted == "jax" else "jax"
        raise UserError(f"{wanted} is not installed; install it, or set KERAS_BACKEND={other}")


# Left alone, either backend takes all of every card's memory as soon as it starts.
os.environ.setdefault("TF_FORCE_GPU_ALLOW_GROWTH", "true")
os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")

if "keras" not in sys.modules:
    _choose_backend()
    with chatter_hidden():
        import keras  # noqa: F401
