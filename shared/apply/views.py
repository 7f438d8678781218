"""The parts of a file that `--plot` shows, kept as they stream past; and the page of them."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps

from shared import io
from shared._files import atomic
from shared._threads import two_at_a_time
from shared.apply.pictures import Style
from shared.figures import PANEL_COLOURS, Panel
from shared.io import geometry
from shared.normalisation import peak

_MOST_TRACES, _MOST_VIEWS = 2400, 12
_MOST_SAMPLES = 2_100_000  # In a page. Each takes 16/3 bytes, and each trace as much as five more.
_PANEL_SIZE = 160, 400


class View(NamedTuple):
    """Some traces of the file, and room for their output."""

    title: str
    rows: np.ndarray
    output: np.ndarray

    def take(self, rows: np.ndarray, output: np.ndarray) -> None:
        _, own, given = np.intersect1d(self.rows, rows, assume_unique=True, return_indices=True)
        self.output[own] = output[given]


def is_page(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def choose(groups: Sequence[np.ndarray], samples: int, name: str, for_page: bool) -> list[View]:
    """For a picture the fullest group, and for a page as many as fit, from all over the file.

    A long line is cut into stretches, which count as groups.
    """
    widest = min(_MOST_TRACES, max(_MOST_SAMPLES // (samples + 5) if for_page else _MOST_TRACES, 1))
    parts = [
        (number, part)
        for number, rows in enumerate(groups, 1)
        for part in np.array_split(rows, -(-len(rows) // widest))
    ]
    sizes = np.array([len(rows) for _, rows in parts])
    fullest = np.flatnonzero(sizes == sizes.max())
    chosen = fullest[[len(fullest) // 2]]
    for count in range(2, min(len(parts), _MOST_VIEWS) + 1) if for_page else ():
        spread = ((np.arange(count) + 0.5) * len(parts) / count).astype(int)
        chosen = spread if sizes[spread].sum() * (samples + 5) <= _MOST_SAMPLES else chosen
    views = []
    for number, rows in (parts[i] for i in chosen):
        title = f"{name} {number} of {len(groups)}, " if len(groups) > 1 else ""
        title += f"traces {rows.min() + 1} to {rows.max() + 1} of the file"
        views.append(View(title.capitalize(), rows, np.zeros((len(rows), samples), np.float32)))
    return views


def write_page(
    path: Path,
    name: str,
    shown: Sequence[tuple[View, io.Seismic]],
    style: Style,
    gain: str | None = None,
    clip: float | None = None,
) -> None:
    """One file that needs no network. Each view comes with its input."""
    colours = colormaps[PANEL_COLOURS](np.arange(256), bytes=True)
    content = {"name": name, "gain": gain or style.gain, "clip": clip or 98}
    views = list(two_at_a_time(lambda pair: _described(*pair, style), shown))
    text = json.dumps(content | {"colours": _encoded(colours, "u1"), "views": views})
    page = Path(__file__).with_name("viewer.html").read_text(encoding="utf-8")
    with atomic(path) as temporary:  # With no "<", a file's name cannot end the script.
        temporary.write_text(page.replace("CONTENT", text.replace("<", "\\u003c")), "utf-8")


def _described(view: View, part: io.Seismic, style: Style) -> dict[str, object]:
    """Output and removed part as float16, each trace with a scale of its own."""
    order = style.order(part) if style.order else slice(None)
    sections = {"Input": part.data, "Output": view.output, "Removed": part.data - view.output}
    both = np.stack([sections["Output"], sections["Removed"]])[:, order, :_MOST_SAMPLES]
    scales, (place, places) = np.abs(both).max(axis=2, keepdims=True), _places(part)
    return {
        "title": view.title,
        "traces": both.shape[1],
        "samples": both.shape[2],
        "dt": part.dt,
        "start": float(np.min(part.start)),
        "unit": peak(scales).item() / 1024,
        "scales": _encoded(scales / peak(scales), "<f4"),
        "values": _encoded(both / peak(both, axis=2) * 1024, "<f2"),
        "numbers": _encoded(view.rows[order] + 1, "<u4"),
        "place": place,
        "places": _encoded(places[order], "<f8"),
        "panels": list(map(_panel, style.panels(sections, part) if style.panels else [])),
    }


def _places(part: io.Seismic) -> tuple[str, np.ndarray]:
    """Return the name and the values of what tells the traces apart, or no name."""
    if (offsets := geometry.offsets_in_metres(part)) is not None and np.ptp(offsets):
        return "offset (m)", offsets
    if part.headers and (cdps := part.headers.field(21, "i4")).any():
        return "CDP", cdps
    return "", np.zeros(len(part.data))


def _panel(panel: Panel) -> dict[str, object]:
    """Its values as bytes, on an even grid that is small enough for a page."""
    x = np.linspace(panel.x[0], panel.x[-1], _PANEL_SIZE[0])
    columns = np.interp(x, panel.x, np.arange(len(panel.x))).round().astype(int)
    rows = np.linspace(0, len(panel.y) - 1, min(len(panel.y), _PANEL_SIZE[1])).round().astype(int)
    shares = (panel.values[np.ix_(columns, rows)] - panel.limits[0]) / np.ptp(panel.limits)
    return {
        "title": panel.title,
        "labels": panel.labels,
        "x": [float(x[0]), float(x[-1])],
        "y": [float(panel.y[0]), float(panel.y[-1])],
        "columns": len(x),
        "limits": panel.limits,
        "values": _encoded((255 * shares.clip(0, 1)).round().T, "u1"),
        "line": None if panel.line is None else panel.line[rows].round(1).tolist(),
    }


def _encoded(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()
