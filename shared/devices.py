"""Where training runs: on every GPU that TensorFlow can see, or else on the processor."""

import os
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

import tensorflow as tf

from shared._progress import say
from shared._provenance import hardware

_NVIDIA_CARDS = Path("/proc/driver/nvidia/gpus")


def training_scope(batch_size: int) -> AbstractContextManager[Any]:
    """Build and compile a model within this, and `fit` shares each batch among the devices.

    Only as many are used as divide the batch evenly, because batch norm fails on an empty share.
    """
    gpus = tf.config.list_logical_devices("GPU")
    devices = [device.name for device in gpus or tf.config.list_logical_devices("CPU")]
    count = max(n for n in range(1, len(devices) + 1) if batch_size % n == 0)
    say(
        f"Training on {hardware()}"
        + f", with {count} of {len(devices)} devices" * (len(devices) > 1)
    )
    if not gpus and any(_NVIDIA_CARDS.glob("*")) and "CUDA_VISIBLE_DEVICES" not in os.environ:
        say('hint: TensorFlow cannot see the NVIDIA card; pip install "tensorflow[and-cuda]"')
    return _mirrored(*devices[:count]).scope() if count > 1 else nullcontext()


@cache
def _mirrored(*devices: str) -> tf.distribute.Strategy:
    """One for the whole process: a second strategy's messages would be taken for the first's."""
    return tf.distribute.MirroredStrategy(devices)
