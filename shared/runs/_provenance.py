"""Which code and which machine made a result."""

import platform
import subprocess
import sys
from pathlib import Path


def commit() -> str:
    """The checkout's commit, with "-dirty" if files differ from it; else the installed version."""
    root = Path(__file__).parents[2]
    if (root / ".git").exists():
        try:
            command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
            return subprocess.check_output(
                command, cwd=root, text=True, stderr=subprocess.DEVNULL
            ).strip()
        except (OSError, subprocess.CalledProcessError):
            pass
    from importlib import metadata

    try:
        return f"version {metadata.version('seisrepro')}"
    except metadata.PackageNotFoundError:
        return "unknown"


def all_commits(*lists: str) -> str:
    """One list, with commas, of the commits in several."""
    return ", ".join(dict.fromkeys(x for listed in lists for x in listed.split(", ") if x))


def hardware() -> str:
    """The processor, the cores that may be used, and any GPU that Keras's backend has."""
    import joblib

    processor, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    count = joblib.cpu_count()
    gpus, cores = [], f"{count} core{'s' * (count > 1)}"
    if "keras" in sys.modules:
        from shared._backend import backend

        gpus, parts = [name for name, _ in backend.gpus()], backend.processor_parts()
        cores += f" as {parts} devices" if parts else ""
    return f"{processor}, {cores}, {' + '.join(gpus) or 'no GPU'}"
