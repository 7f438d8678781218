"""For maintainers: the pages and the executed notebooks as one static site. See `make docs`."""

import base64
import json
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert

from shared.cli.parsers import Parser
from tools.pictures import store_as_webp
from tools.publish import ROOT

_EXECUTED, _SOURCE = ROOT / "runs" / "notebooks", ROOT / "runs" / "site_source"
_PICTURES = ROOT / "docs" / "figures" / "course"
_FORMULA = re.compile(r"(\$\$?)(.+?)\1", re.S)
_COLOURS = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def as_page(notebook: dict[str, Any], name: str) -> tuple[str, dict[str, bytes]]:
    """Markdown, and its pictures by file name. A cell tagged `picture-X` gives NAME_X.png."""
    parts: list[str] = []
    pictures: dict[str, bytes] = {}
    for cell in notebook["cells"]:
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            if "figures/course/" not in source:  # The cell above has just drawn that picture.
                parts.append(_FORMULA.sub(_as_mathml, source.replace("](../../", "](../")))
            continue
        if source.startswith("check("):
            if (said := "".join(cell["outputs"][0]["text"]).strip()) != "Right.":
                sys.exit(f"{name}: the solution fails {source}, which says: {said}")
            continue
        blocks = [f"```python\n{source}\n```"]
        for output in cell["outputs"]:
            data = output.get("data", {})
            if "image/png" in data:
                named = (x.removeprefix("picture-") for x in tags if x.startswith("picture-"))
                file = f"{name}_{next(named, len(pictures))}.png"
                pictures[file] = base64.b64decode("".join(data["image/png"]))
                blocks.append(f"![What the code above draws]({file})")
            else:
                text = _COLOURS.sub("", "".join(output.get("text") or data.get("text/plain", "")))
                if output.get("name") == "stderr":  # Mostly progress bars.
                    text = "\n".join(re.findall("DataWarning: .*", text))
                blocks += [f"```{{.text .output}}\n{text.rstrip()}\n```"] * bool(text.strip())
        body = "\n\n".join(blocks)
        for tag, title in ("exercise", "Solution"), ("setup", "Installing, in Colab"):
            body = f'??? note "{title}"\n\n{textwrap.indent(body, "    ")}' if tag in tags else body
        parts.append(body)
    return "\n\n".join(parts) + "\n", pictures


def _as_mathml(formula: re.Match[str]) -> str:
    """Browsers draw MathML themselves, so the site needs no script from elsewhere."""
    return convert(formula[2].strip(), display="block" if formula[1] == "$$" else "inline")


def gather(key_pictures: bool) -> None:
    """Fill MkDocs's source folder. With `key_pictures`, also renew those that are committed."""
    shutil.rmtree(_SOURCE, ignore_errors=True)
    (lessons := _SOURCE / "notebooks").mkdir(parents=True)
    for name in (path.stem for path in ROOT.glob("notebooks/*.ipynb")):
        page, pictures = as_page(json.loads((_EXECUTED / f"{name}.ipynb").read_bytes()), name)
        (lessons / f"{name}.md").write_text(page, encoding="utf-8")
        for file, picture in pictures.items():
            (lessons / file).write_bytes(picture)
            if key_pictures and not file.removesuffix(".png")[-1].isdecimal():
                store_as_webp(lessons / file, _PICTURES / file.replace(".png", ".webp"))
    shutil.copytree(ROOT / "docs", _SOURCE / "docs")
    for path in [*ROOT.glob("*.md"), ROOT / "CITATION.cff"]:
        shutil.copy(path, _SOURCE)
    for path in _SOURCE.rglob("*.md"):
        _link_to_pages(path)


def _link_to_pages(path: Path) -> None:
    path.write_text(path.read_text("utf-8").replace(".ipynb)", ".md)"), encoding="utf-8")


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("--key-pictures", action="store_true", help="renew docs/figures/course")
    gather(parser.parse_args().key_pictures)
    sys.exit(subprocess.call([sys.executable, "-m", "mkdocs", "build", "--strict"], cwd=ROOT))
