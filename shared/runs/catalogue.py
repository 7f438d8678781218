"""The installed papers, and the results that they ship."""

import importlib
from functools import cache
from pathlib import Path

from shared.runs.recipes import Paper


@cache
def papers() -> dict[str, Paper]:
    """The installed papers, by name: the packages beside `shared` that have a catalogue."""
    found = sorted(Path(__file__).parents[2].glob("*/_commands/catalogue.py"))
    return {name: paper(name) for name in (path.parents[1].name for path in found)}


def paper(package: str) -> Paper:
    return importlib.import_module(f"{package}._commands.catalogue").PAPER


def _study_module(package: str, name: str) -> str:
    """The script of the study whose results have this `name`."""
    named = (x for x in paper(package).other_studies if x.endswith(f".{name}"))
    return f"{package}.{next(named, paper(package).study)}"


def shipped_results() -> list[Path]:
    """The folder of each reference run's results.json, in the order of the papers' experiments."""
    folders: list[Path] = []
    for each in papers().values():
        found = sorted(path.parent for path in each.folder.glob("results/*/results.json"))
        firsts = (x for name in each.experiments for x in found if x.name.split("-")[0] == name)
        folders += dict.fromkeys([*firsts, *found])
    return folders
