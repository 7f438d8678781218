"""The `paper` runs, unattended: each goes on from its published pack, and leaves a new one."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

import joblib

from seisrepro.papers import LONG_RUNS, pack_folder, papers
from shared import _nvidia
from shared._progress import say
from shared.errors import UserError
from shared.report.tables import print_table
from shared.runs.packs import PACK_NAME
from shared.runs.results import read_results, run_name, share_done

_Variables = dict[str, str]

_SEEDS = 3
_SCORING_SHARE, _LONGEST_SCORING = 0.2, 900.0  # Of the time limit, and in seconds.
_PATIENCE = 20.0  # Seconds for a run to save itself once it is told to stop.


class LongRun(NamedTuple):
    paper: str
    experiment: str
    seed: int

    @property
    def name(self) -> str:
        return run_name(self.experiment, "paper", self.seed)

    @property
    def published(self) -> Path:
        return papers()[self.paper].folder / "results" / self.name

    def folder(self, out: Path) -> Path:
        return out / self.paper / self.name

    def command(self, out: Path) -> list[str]:
        start = ["--preset", "paper", "--experiment", self.experiment, "--seed", str(self.seed)]
        if (self.published / PACK_NAME).exists():
            start = ["--resume", str(self.published / PACK_NAME)]
        return [sys.executable, "-m", f"{self.paper}.train", *start, "--out", str(self.folder(out))]

    def share_done(self, out: Path) -> float:
        scored = (x for x in (self.folder(out), self.published) if (x / "results.json").exists())
        return max((share_done(read_results(folder)) for folder in scored), default=0.0)


def queue() -> list[LongRun]:
    """Return the long runs in their order, and then their further seeds."""
    return [LongRun(*run, seed) for seed in range(_SEEDS) for run in LONG_RUNS]


def carry_on(out: Path, time_limit: float | None, jobs: int, dry_run: bool) -> None:
    """Train the unfinished runs, `jobs` at a time, and end within `time_limit` seconds."""
    if jobs < 1:
        raise UserError(f"--jobs {jobs} is too few; give 1 or more")
    limit, waiting = time_limit or math.inf, [x for x in queue() if x.share_done(out) < 1]
    end = time.monotonic() + limit - 2 * _PATIENCE
    last_step = end - min(_SCORING_SHARE * limit, _LONGEST_SCORING)
    _print_progress("To train", waiting, out)
    if dry_run:
        return
    free: SimpleQueue[_Variables] = SimpleQueue()
    for share in shares(min(jobs, len(waiting))):
        free.put(share)

    def on_a_free_share(run: LongRun) -> Path | None:
        share = free.get()
        try:
            return _one(out, last_step, end, run, share)
        finally:
            free.put(share)

    with ThreadPoolExecutor(jobs) as pool:
        failed = list(pool.map(on_a_free_share, waiting))
    _print_progress(f"Folders, logs and packs are in {out}", waiting, out)
    if logs := [str(log) for log in failed if log]:
        raise UserError(f"some runs failed; see {', '.join(logs)}")


def shares(jobs: int) -> list[_Variables]:
    """Return the environment that gives each job its own cards, and its part of the cores."""
    cards, found = _nvidia.visible(), []
    for job in range(jobs):
        share = {"LOKY_MAX_CPU_COUNT": str(max(joblib.cpu_count() // jobs, 1))}  # For joblib.
        if cards:
            share["CUDA_VISIBLE_DEVICES"] = ",".join(cards[job % len(cards) :: jobs])
        found.append(share)
    return found


def _one(out: Path, last_step: float, end: float, run: LongRun, share: _Variables) -> Path | None:
    """Train until `last_step`, score until `end`, and pack. It returns the log of a failure."""
    if time.monotonic() >= last_step:
        return None
    folder, log = run.folder(out), run.folder(out).with_suffix(".log")
    folder.parent.mkdir(parents=True, exist_ok=True)
    say(f"Training {folder}; its output goes to {log}")
    # A time limit would not count the modelling, which may take most of the time.
    status = _run_until(last_step, run.command(out), log, share)
    if (folder / "checkpoint.npz").exists():
        if status is None:
            _run_until(end, [*run.command(out), "--time-limit", "0.001s"], log, share)
        say(pack_folder(folder, folder.with_suffix(".pack")))
    return log if status else None


def _run_until(deadline: float, command: Sequence[str], log: Path, share: _Variables) -> int | None:
    """The command's exit status, or None if it had to be stopped."""
    with (
        log.open("ab") as file,
        subprocess.Popen(command, stdout=file, stderr=file, env=os.environ | share) as process,
    ):
        try:
            return process.wait(None if math.isinf(deadline) else deadline - time.monotonic())
        except subprocess.TimeoutExpired:
            process.terminate()
        try:
            process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
    return None


def _print_progress(title: str, runs: Sequence[LongRun], out: Path) -> None:
    rows = ([run.paper, run.name, f"{run.share_done(out):.0%}"] for run in runs)
    print_table(title, [["paper", "run", "scored so far"], *rows])
