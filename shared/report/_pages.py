"""The report as Markdown and as one HTML page. Whatever comes from a run folder is escaped."""

import base64
import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

from shared.report.words import metric_in_words

Table = Sequence[Sequence[str]]
"""Rows of cells, the header first."""

_STYLE = """
:root { color-scheme: light dark; font: 16px/1.45 system-ui, sans-serif }
body { max-width: 78rem; margin: 0 auto; padding: 0 1rem 3rem; overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; border-top: 1px solid #8886; padding-top: 1rem; font-size: 1.2rem }
.table { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .6rem; text-align: left; vertical-align: top; white-space: nowrap }
td.long { white-space: normal; overflow-wrap: normal; min-width: 9rem }
tr + tr { border-top: 1px solid #8884 }
.reached, .reproduced, .borne { background: #2a73 } .missed, .contradicted { background: #d443 }
figure { margin: 1rem 0 } img { max-width: 100%; max-height: 46rem }
details details { margin-left: 1rem } details img { max-height: none }
 summary { cursor: pointer; padding: .3rem 0 }
@media (max-width: 45rem) {
  table, tbody { display: block } tr { display: flex; flex-wrap: wrap; padding: .4rem 0 }
  tr:first-child { display: none } td { padding: .1rem .5rem; white-space: normal }
  td::before { content: attr(data-name); display: block; font-size: .7rem; opacity: .7 }
}
"""


class Section(NamedTuple):
    """`pictures` are always in view, by their captions. A `folded` one opens from its title."""

    title: str
    tables: Sequence[Table]
    note: str = ""
    deviations: Sequence[str] = ()
    figures: Sequence[Path] = ()
    folded: bool = False
    pictures: Mapping[str, Path] = {}


def markdown_table(table: Table) -> str:
    header, *rows = ([_plain(cell) for cell in row] for row in table)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def markdown(sections: Sequence[Section]) -> str:
    parts = ["# seisrepro results"]
    for section in sections:
        parts += [f"## {_plain(section.title)}", *map(markdown_table, section.tables)]
        parts += [_plain(section.note), "\n".join(f"- {_plain(x)}" for x in section.deviations)]
    return "\n\n".join(filter(None, parts)) + "\n"


def html(sections: Sequence[Section]) -> str:
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>seisrepro results</title>',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<style>{_STYLE}</style><h1>seisrepro results</h1>",
    ]
    for section in sections:
        title = "<details><summary>{}</summary>" if section.folded else "<h2>{}</h2>"
        parts += [title.format(escape(section.title)), *map(_html_table, section.tables)]
        parts.append(f"<p>{escape(section.note)}</p>")
        parts += [_html_figure(path, caption) for caption, path in section.pictures.items()]
        if listed := "".join(f"<li>{escape(line)}</li>" for line in section.deviations):
            parts.append(f"<details><summary>Deviations</summary><ul>{listed}</ul></details>")
        if shown := "".join(map(_html_figure, section.figures)):
            parts.append(f"<details><summary>Figures</summary>{shown}</details>")
        parts += ["</details>"] * section.folded
    return "\n".join(parts) + "</html>\n"


def _plain(text: str) -> str:
    """An underscore within a word is no markup, so names stay readable."""
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<!\w)_|_(?!\w)", r"\\\g<0>", " ".join(text.split()))


def _html_table(table: Table) -> str:
    def cell(name: str, text: str) -> str:
        kinds = re.findall(r"^(?:reached|missed|reproduced|borne|contradicted)\b", text)
        kinds += ["long"] * (len(text) > 20)
        return f'<td class="{" ".join(kinds)}" data-name="{escape(name)}">{escape(text)}</td>'

    if "metric" in table[0]:
        at = table[0].index("metric")
        table = [table[0], *([*x[:at], metric_in_words(x[at]), *x[at + 1 :]] for x in table[1:])]
    header = "".join(f"<th>{escape(name)}</th>" for name in table[0])
    rows = "".join(f"<tr>{''.join(map(cell, table[0], row))}</tr>" for row in table[1:])
    return f'<div class="table"><table><tr>{header}</tr>{rows}</table></div>'


def _html_figure(path: Path, caption: str = "") -> str:
    name = escape(caption or path.stem.replace("_", " "))
    content = base64.b64encode(path.read_bytes()).decode()
    image = f'<img alt="{name}" src="data:image/{path.suffix[1:]};base64,{content}">'
    return f"<figure><figcaption>{name}</figcaption>{image}</figure>"
