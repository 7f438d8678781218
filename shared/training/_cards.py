"""NVIDIA cards: what they can do, and why the backend may not be using one."""

import os
import sys
from importlib import metadata

from shared import _nvidia
from shared._backend import backend
from shared._progress import say


def have_bfloat16() -> bool:
    """Whether there are GPUs in use, and all are Ampere or later."""
    found = _capabilities()
    return bool(found) and min(found) >= (8, 0)


def round_to_tf32() -> bool:
    """Tell whether float32 is multiplied with only 10 bits after the point, as from Ampere on."""
    allowed = os.environ.get("NVIDIA_TF32_OVERRIDE") != "0" and backend.allows_tf32()
    return allowed and max(_capabilities(), default=(0, 0)) >= (8, 0)


def explain_trouble() -> None:
    """Say in one line if a card will not be used, or will fail."""
    if trouble := _trouble():
        say(f"hint: {trouble}")


def _trouble() -> str:
    cudnn = _cudnn_version()
    if found := _capabilities():
        if (0, 0) < min(found) < (7, 5) and cudnn >= (9, 11):
            return 'this cuDNN is too new for the card; pip install "nvidia-cudnn-cu12<9.11"'
        if (built := backend.newest_card_built_for()) and max(found)[0] > built:
            return (
                "the card is newer than this TensorFlow's machine code, so CUDA first compiles for "
                "it, for up to half an hour; set CUDA_CACHE_MAXSIZE=4294967296 to keep the result"
            )
        return ""
    hidden = os.environ.get("CUDA_VISIBLE_DEVICES")
    if hidden in ("", "-1") or not (card := next(iter(_nvidia.names()), "")):
        return ""
    if backend.NAME == "jax":
        return f'JAX cannot see the NVIDIA card ({card}); pip install ".[jax-gpu]"'
    if sys.platform == "win32":
        why = "it has no GPU build for Windows; install it in WSL2"
    elif not cudnn:
        why = 'CUDA is not installed; pip install "tensorflow[and-cuda]"'
    elif hidden:
        why = f"CUDA_VISIBLE_DEVICES is {hidden}; check that it names a card"
    else:
        why = "CUDA did not load, perhaps for an old driver; TF_CPP_MIN_LOG_LEVEL=0 shows why"
    return f"TensorFlow cannot see the NVIDIA card ({card}): {why}"


def _capabilities() -> list[tuple[int, int]]:
    return [capability for _, capability in backend.gpus()]


def _cudnn_version() -> tuple[int, ...]:
    try:
        return tuple(map(int, metadata.version("nvidia-cudnn-cu12").split(".")[:2]))
    except metadata.PackageNotFoundError:
        return ()
