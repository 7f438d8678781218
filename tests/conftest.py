import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PUBLIC_DATA = Path(os.environ.get("SEISREPRO_DATA") or ROOT.parent / "shared" / "data")
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")


@pytest.fixture(scope="session", autouse=True)
def _private_folders(tmp_path_factory):
    """No test reads or fills the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEISREPRO_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("SEISREPRO_DATA", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture
def public_data(monkeypatch):
    """Call with the files that the test needs; it is skipped unless they are already here."""

    def require(*names):
        for name in names:
            if not (PUBLIC_DATA / name).exists():
                pytest.skip(f"needs {name}; point SEISREPRO_DATA at a folder that has it")
        monkeypatch.setenv("SEISREPRO_DATA", str(PUBLIC_DATA))
        return PUBLIC_DATA

    return require


@pytest.fixture
def python(tmp_path):
    """Run Python as a user would, in an empty folder."""

    def run(*arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)

    return run
