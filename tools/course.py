"""Make the students' notebooks from the solved ones, which are the ones to edit."""

import base64
import json
import re
from pathlib import Path
from typing import Any

from shared.cli.parsers import Parser

ROOT = Path(__file__).parent.parent
SOLVED = ROOT / "notebooks" / "solved"

ADDRESS = ""
"""What pip installs the project from, such as git+https://... . Without it, a notebook asks."""

_PICTURE = re.compile(r"\]\(\.\./(docs/figures/[^)]+\.webp)\)")


def for_students(solved: Path) -> str:
    """Return a notebook without its solutions, and with its pictures inside it."""
    notebook = json.loads(solved.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = _source(cell).splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _source(cell: dict[str, Any]) -> str:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        return _PICTURE.sub(_embedded, source.replace("](../../", "](../"))
    source = source.replace('ADDRESS = ""', f"ADDRESS = {json.dumps(ADDRESS)}")
    return source.partition("\n# Solution\n")[0].rstrip()


def _embedded(link: re.Match[str]) -> str:
    """Colab opens a notebook alone, and shows no attachment."""
    return f"](data:image/webp;base64,{base64.b64encode((ROOT / link[1]).read_bytes()).decode()})"


if __name__ == "__main__":
    Parser(__doc__).parse_args()
    for path in SOLVED.glob("*.ipynb"):
        (SOLVED.parent / path.name).write_text(for_students(path), encoding="utf-8")
