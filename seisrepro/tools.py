"""The commands that take no paper. Each imports what it needs once its flags are read."""

from pathlib import Path

from seisrepro.papers import PACKAGES, pack_folder, papers
from shared.cli.parsers import Parser, duration


def bench(parser: Parser) -> None:
    """score your own method on a fixed task, beside the baselines and the networks"""
    add = parser.add_argument
    tasks = "noise", "groundroll", "moveout", "labelled", "surface"
    add("task", choices=(*tasks, *PACKAGES), help="or, with --training, a paper for its own pairs")
    add("--out", type=Path, metavar="DIR", help="for the results (default runs/bench/TASK)")
    add("--force", action="store_true", help="write into --out, whatever it holds")
    add("--name", help="of the method's row (default: as it is given)")
    add("--saw", metavar="TEXT", help="what the method trained or was tuned on, for its row")
    add("--validation", action="store_true", help="take the validation surveys, not the test's")
    add("--training", type=int, metavar="N", help="with --export: write N training pairs")
    add("--preset", choices=("quick", "laptop", "paper"), help="of a paper's pairs (default paper)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--method", metavar="FILE:NAME", help="a function from (traces, samples) to the same")
    add("--model", type=Path, metavar="RUN", help="or: a trained run, as apply would use it")
    add("--export", type=Path, metavar="DIR", help="or: write the inputs as .npy and SEG-Y")
    add("--score", type=Path, metavar="DIR", help="or: score another program's outputs")
    arguments = parser.parse_args()
    from seisrepro.bench import run_bench

    run_bench(**vars(arguments))


def claims(parser: Parser) -> None:
    """test each claim of a paper, beside its controls; flags of train make a new run for it"""
    add = parser.add_argument
    add("paper", choices=PACKAGES)
    add("--model", type=Path, metavar="RUN", help="a finished paper run (default: the project's)")
    add("--out", type=Path, metavar="DIR", help="for the results (default runs/PAPER/claims)")
    arguments, flags = parser.parse_known_args()
    from seisrepro.claims import judge_claims

    judge_claims(PACKAGES[arguments.paper], arguments.model, arguments.out, flags)


def pack(parser: Parser) -> None:
    """write a run into one file, from which `train --resume` goes on anywhere"""
    add = parser.add_argument
    add("folder", type=Path, metavar="RUN", help="a folder that train wrote")
    add("file", type=Path, metavar="FILE", help="the pack, such as kiraz.pack")
    add("--exact", action="store_true", help="round nothing, however large the pack")
    add("--force", action="store_true", help="replace FILE, whatever it holds")
    print(pack_folder(**vars(parser.parse_args())))


def report(parser: Parser) -> None:
    """set every published number beside ours, in a table and an HTML page"""
    add = parser.add_argument
    add("runs", nargs="*", type=Path, metavar="RUN", help="a folder from train, study or bench")
    add("--out", type=Path, default="runs/report", metavar="DIR", help="default runs/report")
    add("--force", action="store_true", help="write into --out, whatever it holds")
    arguments = parser.parse_args()
    from shared.report.page import write_report

    write_report(papers(), **vars(arguments))


def reproduce(parser: Parser) -> None:
    """repeat the reference runs of a preset, or of one paper; it resumes"""
    add = parser.add_argument
    add("only", nargs="*", metavar="NAME", help="a paper, then any of its experiments or studies")
    add("--dry-run", action="store_true", help="only list what is to be done")
    add("--preset", choices=("laptop", "paper"), default="laptop", help="default: laptop")
    add("--out", type=Path, default="runs", metavar="DIR", help="default runs")
    add("--time-limit", type=duration, metavar="TIME", help="end within it, with packs")
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time, to fill a GPU")
    arguments = parser.parse_args()
    from seisrepro.reproduce import reproduce

    reproduce(**vars(arguments))


def data(parser: Parser) -> None:
    """list, download and verify the public data"""
    parser.add_argument(
        "prefixes", nargs="*", metavar="NAME", help="a file or folder (default: all)"
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--download", action="store_true", help="fetch what is absent")
    add("--verify", action="store_true", help="check the hash of what is present")
    arguments = parser.parse_args()
    from shared.datasets import list_files

    list_files(**vars(arguments))


TOOLS = {tool.__name__: tool for tool in (bench, claims, pack, report, reproduce, data)}
"""The docstring of each is its line in `seisrepro --help`."""


def run(name: str) -> None:
    TOOLS[name](Parser(TOOLS[name].__doc__))
