"""Repeat every reference run and study of a preset. It resumes."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seisrepro.long_runs import carry_on
from seisrepro.papers import STUDIES, papers
from shared.errors import UserError
from shared.report.page import write_report
from shared.report.tables import duration, print_table
from shared.runs import migrate
from shared.runs.results import read_results, run_name


def reproduce(
    dry_run: bool = False,
    preset: str = "laptop",
    out: Path = Path("runs"),
    time_limit: float | None = None,
    jobs: int = 1,
    only: Sequence[str] = (),
) -> None:
    """Train a preset's reference runs into `out`. With `dry_run`, only list them.

    `time_limit` (seconds) and `jobs` (runs at a time) are for the `paper` preset. `only` names a
    paper of the `laptop` preset, and then any of its experiments or studies.
    """
    if only and preset == "paper":
        raise UserError(f"for one paper's own recipe, use seisrepro train {only[0]} --preset paper")
    if preset == "paper":
        carry_on(out, time_limit, jobs, dry_run)
        return
    if time_limit or jobs != 1:
        raise UserError("--time-limit and --jobs are for --preset paper; add that")
    commands, plan, seconds = {}, [["run", "training"]], 0
    for shipped in _chosen(*only):
        name = run_name(shipped["experiment"], "laptop", shipped["seed"])
        folder = out / shipped["paper"] / name
        done = (folder / "results.json").exists()
        commands[folder] = [] if done else _command(shipped, folder)
        plan.append([str(folder), "done" if done else duration(shipped["train_seconds"])])
        seconds += 0 if done else shipped["train_seconds"]
    print_table("To reproduce", plan)
    print(
        f"\nThat is {duration(seconds)} on our two cores. Modelling and scoring add to it.",
        flush=True,
    )
    if dry_run:
        return
    for folder, command in commands.items():
        if command and subprocess.run(command).returncode:
            raise UserError(f"{folder} stopped; mend the cause above, and this command resumes")
    write_report(papers(), list(commands), out / "report")


def _chosen(paper: str = "", *names: str) -> list[dict[str, Any]]:
    folders = (folder for each in papers().values() for folder in each.shipped_results())
    found = [x for x in map(read_results, folders) if x["preset"] == "laptop"]
    own = [x for x in found if paper in ("", x["paper"], x["paper"].partition("_")[0])]
    if not own:
        raise UserError(f"no paper is called '{paper}'; seisrepro lists them")
    if unknown := set(names) - set(known := dict.fromkeys(x["experiment"] for x in own)):
        raise UserError(f"{paper} has no run '{min(unknown)}'; choose from {', '.join(known)}")
    return [x for x in own if not names or x["experiment"] in names]


def _command(shipped: dict[str, Any], folder: Path) -> list[str]:
    paper, name, seed = shipped["paper"], shipped["experiment"], shipped["seed"]
    script = [f"{paper}.train", "--experiment", name]
    if "arms" in shipped:
        script = [STUDIES[paper]]
    script += ["--seed", str(seed)] * bool(seed)
    script += ["--split-cpu"] * (" cores as " in shipped["hardware"])
    if settings := migrate.settings(shipped, papers()[paper]):
        script += ["--set", *map("=".join, settings.items())]
    return [sys.executable, "-m", *script, "--out", str(folder), "--preset", "laptop"]
