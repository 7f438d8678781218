import shutil
import subprocess
from pathlib import Path

import pytest

MAKEFILE = Path(__file__).parent.parent / "Makefile"


@pytest.mark.parametrize("newer", [False, True])
def test_make_passes_over_a_python_that_is_too_old(newer, tmp_path):
    if not (make := shutil.which("make")):
        pytest.skip("needs make")
    scripts = {"python3.12": 'echo "$@" >> calls'} if newer else {}
    for name, script in ({"python3": "exit 1"} | scripts).items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    command, path = [make, "-f", MAKEFILE, "venv"], {"PATH": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=path, capture_output=True, text=True)
    if newer:
        assert "-m venv .venv" in (tmp_path / "calls").read_text()
    else:
        assert done.returncode and "needs Python 3.11 or later" in done.stderr
