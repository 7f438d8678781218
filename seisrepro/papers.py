"""The five papers. Each is imported only when it is wanted, so that `--help` answers at once."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from shared._files import read_json
from shared.errors import UserError
from shared.runs import packs
from shared.runs.experiments import Table
from shared.runs.folders import read_run
from shared.runs.papers import Paper

PACKAGES = {
    "bao": "bao_unet",
    "durall": "durall_unet",
    "jia": "jia_groundroll",
    "jun": "jun_dncnn",
    "kiraz": "kiraz_cnn",
}

STUDIES = {
    "bao_unet": "bao_unet.studies.filter_study",
    "durall_unet": "durall_unet.studies.ablation",
    "jia_groundroll": "jia_groundroll.studies.term_study",
    "kiraz_cnn": "kiraz_cnn.ours.survey_study",
}
"""For `reproduce`, which gives each study a process of its own."""

LONG_RUNS = (
    ("kiraz_cnn", "sigsbee"),
    ("jun_dncnn", "d2"),
    ("bao_unet", "sigsbee2b"),
    ("jia_groundroll", "reported"),
    ("jun_dncnn", "d1"),
    ("bao_unet", "syncline"),
    ("durall_unet", "model_a"),
)
"""The experiments whose `paper` preset gives a verdict, in the order in which they are trained."""


class Scripts(NamedTuple):
    """A package's table of experiments, and the flags and the work of its `apply`."""

    table: Table
    apply_parser: Callable[[], argparse.ArgumentParser]
    apply: Callable[[argparse.Namespace], None]


def scripts(package: str) -> Scripts:
    match package:
        case "bao_unet":
            from bao_unet import apply as bao

            return Scripts(bao.TABLE, bao.parser, bao.main)
        case "durall_unet":
            from durall_unet import apply as durall

            return Scripts(durall.TABLE, durall.parser, durall.main)
        case "jia_groundroll":
            from jia_groundroll import apply as jia

            return Scripts(jia.TABLE, jia.parser, jia.main)
        case "jun_dncnn":
            from jun_dncnn import apply as jun

            return Scripts(jun.TABLE, jun.parser, jun.main)
        case "kiraz_cnn":
            from kiraz_cnn import apply as kiraz

            return Scripts(kiraz.TABLE, kiraz.parser, kiraz.main)
    raise KeyError(package)


def study(package: str) -> Callable[[argparse.Namespace], None]:
    """Return the `main` of the study that compares variants of a paper's recipe."""
    match package:
        case "bao_unet":
            from bao_unet.studies.filter_study import main
        case "durall_unet":
            from durall_unet.studies.ablation import main
        case "jia_groundroll":
            from jia_groundroll.studies.term_study import main
        case "kiraz_cnn":
            from kiraz_cnn.ours.survey_study import main
    return main


def papers() -> dict[str, Paper]:
    """Return every paper with all its experiments, by the name of its package."""
    return {package: scripts(package).table.paper for package in PACKAGES.values()}


def pack_folder(folder: Path, file: Path, exact: bool = False, force: bool = False) -> str:
    """Write a run of any paper into a pack, and return a line that says what that holds."""
    package = read_json(folder / "recipe.json").get("paper")
    if package not in PACKAGES.values():
        raise UserError(f"{folder} is a run of no installed paper; name a folder that train wrote")
    return packs.pack(read_run(scripts(str(package)).table.paper, folder), file, exact, force)
