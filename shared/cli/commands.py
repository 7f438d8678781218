"""Carrying out `train` and `evaluate`, and printing what comes of them."""

import argparse
import inspect
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from shared._quiet import chatter_hidden

from shared._backend import backend
from shared._files import staged, write_json
from shared._progress import say
from shared._user_code import code_digest
from shared.cli.launching import launch
from shared.cli.parsers import evaluate_parser, train_parser
from shared.errors import Unscored, UserError
from shared.report import tables
from shared.runs import Run, load_run, planning, results
from shared.runs.experiments import Table, Training
from shared.runs.folders import refuse_clashes
from shared.runs.opening import SHIPPED
from shared.training import devices, own_network
from shared.training.estimates import estimate
from shared.training.networks import load_network
from shared.training.weights import load_weights, without_weights


class Script(NamedTuple):
    """The functions of the train.py that is running, and the class of its recipes."""

    recipe: type
    train: Callable[..., dict[str, Any]]
    compiled_model: Callable[..., Any]


def train_command(table: Table, script: Script | None = None) -> NoReturn:
    """Carry out `train`'s flags, with a script's own functions in place of the table's."""
    launch(train_parser(table), partial(_train, table, script))


def evaluate_command(table: Table) -> NoReturn:
    """Carry out `evaluate`'s flags."""

    def evaluate(arguments: argparse.Namespace) -> None:
        run = load_run(table.paper, arguments.model, arguments.experiment)
        folder = results.evaluation_folder(run, arguments.out, arguments.force)
        with staged(folder) as temporary:
            found = _evaluated(table[run].training(), run, temporary)
        tables.print_results(run.paper, found)
        print(f"\nResults and figures are in {folder}")

    launch(evaluate_parser(table.paper), evaluate)


def print_study_plan(table: Table, planned: Mapping[str, Sequence[Run[Any]]]) -> None:
    """Print the recipe of a study's first arm, and how long each arm should train."""
    seconds = {
        arm: len(runs) * estimate(runs[0], table[runs[0]].training()).seconds["training"]
        for arm, runs in planned.items()
    }
    tables.print_plan(next(iter(planned.values()))[0], seconds | {"in all": sum(seconds.values())})


def planned(
    table: Table, arguments: argparse.Namespace, script: Script | None = None
) -> tuple[Run[Any], Training]:
    """Return the run that `train`'s flags ask for, and the code that is to train it."""
    table.read_flags(arguments)
    served = [
        name
        for name, presets in table.paper.experiments.items()
        if script is None or type(presets.paper) is script.recipe
    ]
    run = planning.plan_run(table.paper, arguments, default=served[0])
    training, copy = table[run].training(), None
    if run.files and not run.pack:
        run = training.fitted_to_files(run, arguments)
    if script:
        running = Path(inspect.getfile(script.train))
        original = Path(inspect.getfile(table.experiments[served[0]].training().train))
        if run.experiment in served:
            training = training._replace(train=script.train, compiled_model=script.compiled_model)
        elif not running.samefile(original):
            other = inspect.getfile(training.train)
            raise UserError(
                f"{running.name} does not train {run.experiment}; for that, copy {other}"
            )
        digest, shipped = (code_digest(x.read_text("utf-8-sig")) for x in (running, original))
        copy = {"name": running.name, "digest": digest} if digest != shipped else None
    if run.pack:
        is_other = (copy or {}).get("digest") != (run.script or {}).get("digest")
        refuse_clashes(run.pack, ["script"] * is_other)
    run = replace(run, script=copy)
    if arguments.network:
        run = own_network.with_network(run, arguments.network)
    run = own_network.with_network_of_start(run)
    if not arguments.out:
        marks = (x["digest"][:6] for x in (run.network, run.script) if x)
        run = replace(run, folder=run.folder.with_name("-".join([run.folder.name, *marks])))
    return run, training


def _train(table: Table, script: Script | None, arguments: argparse.Namespace) -> None:
    with chatter_hidden():
        if arguments.deterministic:
            backend.make_deterministic()
        backend.gpus()
    if arguments.split_cpu:
        devices.split_processor()
    run, training = planned(table, arguments, script)
    if arguments.dry_run:
        tables.print_plan(run, *estimate(run, training))
        return
    if run.start_from == SHIPPED:
        say(f"Starting from the shipped weights of {run.experiment}")
    try:
        found = _trained(training, run)
    except Unscored:
        print(f"The training is saved in {run.folder}. Leave out --no-score to score it.")
        return
    if run.is_fine_tuned:
        found = _beside_the_start(run, training, found)
    if run.network and not arguments.alone and results.share_done(found) == 1:
        found = _beside_the_papers(run, training, found)
    tables.print_results(run.paper, found)
    _print_next_steps(run, found)


def _trained(training: Training, run: Run[Any]) -> Mapping[str, Any]:
    return training.train(run, training.own_sources(run)) if run.files else training.train(run)


def _evaluated(training: Training, run: Run[Any], folder: Path) -> Mapping[str, Any]:
    return training.evaluate(run, folder, training.own_sources(run) if run.files else None)


def _print_next_steps(run: Run[Any], found: Mapping[str, Any]) -> None:
    """Say where a run's figures are and, after a quick one, how to reproduce the paper."""
    figures = ", ".join(sorted(path.name for path in run.folder.glob("[!.]*.png")))
    print(f"\nWeights, results and figures are in {run.folder}: {figures}")
    if results.share_done(found) < 1:
        print("The run is unfinished. Repeat the command to go on.")
    elif run.preset == "quick" and not run.files:
        python = Path(sys.executable)
        python = python.relative_to(Path.cwd()) if python.is_relative_to(Path.cwd()) else python
        command = f"{shlex.quote(str(python))} -m {run.paper.name}.train --preset paper"
        print(f"To reproduce the paper, which takes a night or a GPU: {command}")


def _beside_the_start(
    run: Run[Any], training: Training, found: Mapping[str, Any]
) -> Mapping[str, Any]:
    """Add the scores that the run would have with the weights that it started from."""
    if not (weights := run.folder / results.STARTING_WEIGHTS).exists():
        return found
    say("Scoring the starting weights")
    stored = load_run(run.paper, run.folder)
    with without_weights(replace(stored, files=run.files)) as start:
        network = load_network(run.folder / "model.keras")  # It may take traces of another length.
        load_weights(network, weights).save(start.folder / "model.keras")
        before = _evaluated(training, start, start.folder)
    scores = {name: metric["value"] for name, metric in before["metrics"].items()}
    write_json(run.folder / results.STARTING_SCORES, scores)
    weights.unlink()
    return results.write_results(stored, found["metrics"], run.folder)


def _beside_the_papers(
    run: Run[Any], training: Training, found: Mapping[str, Any]
) -> Mapping[str, Any]:
    """Add the scores of the paper's network under the same recipe: shipped, or trained now."""
    if (run.folder / results.PAPERS_SCORES).exists() or run.start_from:
        return found
    stored = load_run(run.paper, run.folder)
    twin = replace(run, network=None, build=None, pack=None, time_limit=None)
    twin = twin.changed(**(stored.network or {})["papers_start"])
    shipped = run.paper.folder / "results" / results.reference_name(found)
    as_shipped = not (run.files or run.script or stored.edited or twin.changes)
    theirs: Mapping[str, Any] = {"share_done": 0}
    if as_shipped and (shipped / "results.json").exists():
        theirs = results.read_results(shipped)
    if results.share_done(theirs) < 1:
        say("Training the paper's network in the same way, to score it beside yours (--alone)")
        theirs = _trained(training, replace(twin, folder=run.folder / "paper_network"))
    scores = {name: metric["value"] for name, metric in theirs["metrics"].items()}
    write_json(run.folder / results.PAPERS_SCORES, scores)
    return results.write_results(stored, found["metrics"], run.folder, found.get("conclusions", ()))
