"""`seisrepro claims`: test a paper's claims on a finished run of its own recipe."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from bao_unet.studies import claims as bao
from durall_unet.studies import claims as durall
from jia_groundroll.studies import claims as jia
from jun_dncnn.studies import claims as jun
from kiraz_cnn.studies import claims as kiraz
from seisrepro.papers import scripts
from shared._files import staged
from shared.errors import UserError
from shared.report import claims, measurements, tables
from shared.runs import Run, load_run, results
from shared.runs.claims import Cases
from shared.training.untrained import untrained

_TESTS: dict[str, Callable[[Run[Any], Run[Any], Path], Cases]] = {
    "bao_unet": bao.measure,
    "durall_unet": durall.measure,
    "jia_groundroll": jia.measure,
    "jun_dncnn": jun.measure,
    "kiraz_cnn": kiraz.measure,
}


def judge_claims(package: str, model: Path | None, out: Path | None, flags: Sequence[str]) -> None:
    """Judge `model`, or the published run, or a new run that `train` makes with these flags."""
    table = scripts(package).table
    paper, out = table.paper, out or Path("runs", package, "claims")
    if model and flags:
        raise UserError(f"{flags[0]} is for a new run; leave it out, or leave out --model")
    measurements.require_folder("claims", out)
    if flags:
        model = out.with_name(f"{out.name}-run")
        train = sys.executable, "-m", f"{package}.train", "--preset", "paper", "--out", model
        if status := subprocess.run([*train, *flags], check=False).returncode:
            sys.exit(status)
    published = paper.folder / "results" / f"{paper.default}-paper"
    if not model and not (published / "results.json").exists():
        tables.print_table("claims", claims.table(paper, {}))
        return
    run = load_run(paper, model := model or published, paper.default)
    departs = [x.text for x in run.deviations if x.changes == "method"]
    if run.preset != "paper" or departs or not results.is_finished(run):
        raise UserError(
            f"{model} is no finished run of the paper's own recipe, so it can judge no claim; "
            "train with --preset paper, and repeat that command until it ends"
        )
    if run.files and package != "bao_unet":
        raise UserError(f"{model} trained on your files, of which the paper claims nothing")
    with (
        untrained(run, table[run].training().compiled_model) as blank,
        staged(out) as folder,
    ):
        cases = _TESTS[package](run, blank, folder)
    about = {"paper": package, "deviations": [x.text for x in run.deviations]}
    measurements.record("claims", out, claims.table(paper, cases), cases, about)
    print(*about["deviations"], sep="\n")
