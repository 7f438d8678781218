"""The project's C sources, compiled for the processor at hand."""

import ctypes
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from shared.errors import UserError


def compiler(purpose: str) -> list[str]:
    """The command that compiles C."""
    for command in [os.environ["CC"]] if os.environ.get("CC") else ["gcc", "clang", "cc"]:
        if shutil.which(shlex.split(command)[0]):
            return shlex.split(command)
    raise UserError(
        f"{purpose} needs a C compiler and '{command}' was not found; install gcc or "
        "clang (Debian: apt install build-essential; macOS: xcode-select --install) or set CC"
    )


def compiled(source: Path, purpose: str, **macros: object) -> ctypes.CDLL:
    command = [*compiler(purpose), "-O3", "-fopenmp-simd", "-shared", "-fPIC", str(source)]
    command += [f"-D{name}={value}" for name, value in macros.items()]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = str(Path(folder, "kernel.so"))
        for tuning in ["-march=native", "-mprefer-vector-width=512"], ["-march=native"], []:
            done = subprocess.run([*command, *tuning, "-o", path], capture_output=True, text=True)
            if done.returncode == 0:
                return ctypes.CDLL(path)
    reason = done.stderr.strip().partition("\n")[0]
    raise UserError(f"{command[0]} cannot compile {source.name} ({reason}); set CC to gcc")
