"""`seisrepro`: every paper's scripts, and the tools that they share, under one name."""

import sys
from importlib import metadata

import bao_unet
import durall_unet
import jia_groundroll
import jun_dncnn
import kiraz_cnn
from seisrepro import papers, tools
from shared.cli.launching import launch, plain_errors
from shared.cli.parsers import study_parser
from shared.errors import UserError

_SCRIPTS = {
    "train": "train a paper's network, and score it beside the published numbers",
    "evaluate": "score the shipped weights, or a run's, with figures",
    "apply": "clean a seismic file",
    "study": "compare variants of a paper's recipe",
}


def main() -> None:
    command, *rest = sys.argv[1:] or ["--help"]
    with plain_errors():
        if command == "--version":
            print("seisrepro", metadata.version("seisrepro"))
        elif command in tools.TOOLS:
            sys.argv[:] = f"seisrepro {command}", *rest  # The first is the name in `--help`.
            tools.run(command)
        elif {"-h", "--help"} & {command, *rest[:1]}:
            print(_overview())
        elif command in _SCRIPTS:
            package = _package(command, rest[0] if rest else "")
            sys.argv[:] = f"seisrepro {command} {rest[0]}", *rest[1:]
            _run_script(command, package)
        else:
            known = ", ".join([*_SCRIPTS, *tools.TOOLS])
            raise UserError(f"no command is called '{command}'; use {known}")


def _run_script(command: str, package: str) -> None:
    found = papers.scripts(package)
    if command == "apply":
        launch(found.apply_parser(), found.apply)
    if command == "study":
        launch(study_parser(_SCRIPTS[command]), papers.study(package))
    from shared.cli.commands import evaluate_command, train_command  # These load Keras.

    (train_command if command == "train" else evaluate_command)(found.table)


def _package(command: str, wanted: str) -> str:
    having = {k: x for k, x in papers.PACKAGES.items() if command != "study" or x in papers.STUDIES}
    for names in having.items():
        if wanted.lower().rstrip("/") in names:
            return names[1]
    found = f", not '{wanted}'" * bool(wanted)
    raise UserError(f"seisrepro {command} takes a paper first: {', '.join(having)}{found}")


def _overview() -> str:
    lines = ["usage: seisrepro COMMAND [PAPER] ...", "", "papers:"]
    for package in bao_unet, durall_unet, jia_groundroll, jun_dncnn, kiraz_cnn:
        short, summary = package.__name__.partition("_")[0], str(package.__doc__).splitlines()[0]
        lines.append(f"  {short:<8}{summary}")
    commands = {f"{name} PAPER": job for name, job in _SCRIPTS.items()}
    commands |= {name: str(tool.__doc__) for name, tool in tools.TOOLS.items()}
    lines += ["", "commands:", *(f"  {name:<16}{job}" for name, job in commands.items())]
    return "\n".join([*lines, "", "Start with `seisrepro train PAPER`. Each command has --help."])
