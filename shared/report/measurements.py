"""The results.json of a study that trains nothing: one table, and the numbers behind it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shared._files import read_json, require_own_folder, write_json
from shared.report.tables import print_table
from shared.runs import _provenance


def require_folder(name: str, folder: Path) -> None:
    """Refuse, before any work, a folder that holds anything but this measurement."""
    require_own_folder(
        folder, lambda: read_json(folder / "results.json").get("measured") == name, "this study"
    )


def record(
    name: str,
    folder: Path,
    table: Sequence[Sequence[str]],
    cases: Any,
    more: Mapping[str, Any] | None = None,
) -> None:
    """Print a table, whose first row is its header, and write it into `folder` with its cases."""
    print_table(name.replace("_", " "), table)
    about = {"commit": _provenance.commit(), "hardware": _provenance.hardware(), **(more or {})}
    content = {"format": 1, "measured": name, **about, "table": table, "cases": cases}
    write_json(folder / "results.json", content)
    print(f"\nResults and figures are in {folder}")
