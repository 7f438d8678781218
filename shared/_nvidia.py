"""The NVIDIA cards that the driver knows, found without loading a backend."""

import os
import shutil
import subprocess

_WSL_TOOLS = "/usr/lib/wsl/lib"


def names() -> list[str]:
    """Return each card as the driver lists it, such as "GPU 0: Tesla V100"."""
    if not (tool := shutil.which("nvidia-smi") or shutil.which("nvidia-smi", path=_WSL_TOOLS)):
        return []
    try:
        done = subprocess.run([tool, "-L"], capture_output=True, text=True, timeout=20, check=True)
    except (OSError, subprocess.SubprocessError):
        return []
    return [x.partition(" (UUID")[0] for x in done.stdout.splitlines() if x.startswith("GPU")]


def visible() -> list[str]:
    """Return the cards that this process may use, as `CUDA_VISIBLE_DEVICES` names them."""
    if (given := os.environ.get("CUDA_VISIBLE_DEVICES")) is None:
        return [str(number) for number in range(len(names()))]
    return [] if given in ("", "-1") else given.split(",")
