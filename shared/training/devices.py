"""Where training runs: on every GPU that TensorFlow sees, on JAX's first, or on the processor."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import joblib
import keras
import numpy as np

from shared._backend import backend
from shared._progress import say
from shared.fast import _processor
from shared.runs._provenance import hardware
from shared.runs.recipes import BaseRecipe
from shared.training import _cards

JIT_COMPILE: bool = backend.JIT_COMPILE
"""For `compile`: JAX needs XLA, and TensorFlow is better without."""


def split_processor() -> None:
    """Make a device of each core, with one thread. Call it before TensorFlow is used.

    They meet once a step, not once an operation, which is faster where cores are slow to wake.
    """
    if (count := joblib.cpu_count()) > 1 and not backend.gpus():
        backend.split_processor(count)


def has_bfloat16() -> bool:
    """Whether the work falls to a processor that multiplies bfloat16 itself. Others are slowed."""
    in_use = "0" not in map(os.environ.get, ("SEISREPRO_BFLOAT16", "TF_ENABLE_ONEDNN_OPTS"))
    return _processor.has("avx512_bf16") and in_use and backend.USES_ONEDNN and not backend.gpus()


@contextmanager
def precision(recipe: BaseRecipe) -> Iterator[None]:
    """Layers built within compute in bfloat16, if the recipe asks and the hardware has it."""
    earlier = keras.config.dtype_policy()
    keras.config.set_dtype_policy("mixed_bfloat16" if _rounds(recipe) else earlier)
    try:
        yield
    finally:
        keras.config.set_dtype_policy(earlier)


def _rounds(recipe: BaseRecipe) -> bool:
    on_a_card = recipe.mixed_precision and _cards.have_bfloat16()
    return (recipe.bfloat16 and has_bfloat16()) or on_a_card


def sharing(batch_size: int) -> list[str]:
    """The devices that share a batch: as many as divide it, as batch norm fails on empty shares."""
    names = backend.devices()
    return names[: max(n for n in range(1, len(names) + 1) if batch_size % n == 0)]


@contextmanager
def training_scope(recipe: Any) -> Iterator[None]:
    """Build and compile a model within this, and `fit` shares each batch among the devices."""
    with precision(recipe), backend.sharing_among(sharing(recipe.batch_size)):
        yield


def announce(recipe: Any) -> None:
    """Say what a run trains on, and why a card is left idle."""
    used, count = sharing(recipe.batch_size), len(backend.devices())
    sharers = f", with {len(used)} of {count} devices" if count > 1 else ""
    say(f"Training on {hardware()}{sharers}{', in bfloat16' * _rounds(recipe)}")
    if recipe.mixed_precision and not _cards.have_bfloat16():
        say("hint: mixed_precision needs an NVIDIA card from Ampere on, and is ignored here")
    if _leaves_onednn_off() and recipe.batch_size // len(used) > 1:
        say("hint: with TF_ENABLE_ONEDNN_OPTS=1, this processor may train twice as fast or more")
    _cards.explain_trouble()


def _leaves_onednn_off() -> bool:
    """TensorFlow does so without AVX-512, where oneDNN is very slow on batches of one."""
    unchosen = backend.USES_ONEDNN and "TF_ENABLE_ONEDNN_OPTS" not in os.environ
    return unchosen and _processor.has("avx2") and not (_processor.has("avx512f") or backend.gpus())


def act_as_one(model: keras.Model) -> None:
    """Make a compiled model take the same step on any number of devices.

    Left alone, each device has batch statistics of its own, and clips its own share of the gradient
    before the shares are summed.
    """
    count, optimizer = backend.replicas(model), model.optimizer
    if count == 1:
        return
    for layer in model.layers:
        if isinstance(layer, keras.layers.BatchNormalization):
            layer.synchronized = True
    if optimizer.global_clipnorm and "apply_gradients" not in vars(optimizer):
        # Every device gets an equal part of the whole gradient, and of the limit.
        optimizer.global_clipnorm /= count

        def apply_gradients(pairs: Any) -> Any:
            own, variables = zip(*pairs, strict=True)
            return optimizer.apply(backend.mean_of_replicas(own), variables)

        optimizer.apply_gradients = apply_gradients


def predicted(model: keras.Model, inputs: np.ndarray, batch_size: int) -> np.ndarray:
    """Predict in whole batches, since oneDNN fails on a device that a short one leaves empty."""
    whole = np.resize(inputs, (len(inputs) + -len(inputs) % batch_size, *inputs.shape[1:]))
    return model.predict(whole, batch_size=batch_size, verbose=0)[: len(inputs)]
