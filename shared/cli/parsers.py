"""The flags that all papers have."""

import argparse
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from shared.runs.experiments import Table
from shared.runs.papers import Paper
from shared.runs.recipes import PRESET_NAMES, GatherRecipe


class Parser(argparse.ArgumentParser):
    """An argument parser whose errors take one line."""

    def __init__(self, description: str | None) -> None:
        # An abbreviation would stop working when a later flag began the same way.
        super().__init__(description=description, allow_abbrev=False)
        # So that a list may begin with a negative number, as in --offsets -500,25.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}; see {self.prog} --help\n")


class _Dataset(argparse.Action):
    """Given twice, each `--dataset` belongs to the `--input` or `--label` that it follows."""

    def __call__(self, parser: Any, found: Any, name: Any, flag: Any = None) -> None:
        if found.dataset is None:
            found.dataset = name
            found.label_leads = bool(vars(found).get("label") and not found.input)
        elif "label" not in found or "label_dataset" in found:
            parser.error("--dataset is given too often")
        elif found.label_leads:
            found.dataset, found.label_dataset = name, found.dataset
        else:
            found.label_dataset = name


def train_parser(table: Table) -> Parser:
    """Return the flags of `train`, which `shared.runs.planning.plan_run` reads."""
    paper = table.paper
    parser = Parser(f"Train a network of {paper.name}, then score it beside the baselines.")
    add = parser.add_argument
    _add_recipe_arguments(parser)
    add("--experiment", choices=list(paper.experiments), help="default: the first, the paper's")
    add("--out", type=Path, metavar="DIR", help="the run folder (default: a new one in runs/)")
    add("--seed", type=int, default=0, metavar="N", help="of the weights and batches (default 0)")
    add("--input", type=Path, metavar="FILE", help="your own data, in place of the paper's")
    add("--label", type=Path, metavar="FILE", help="what the network should make of --input")
    add_reading_arguments(parser)
    add("--from", dest="start_from", metavar="RUN", help="start from its weights, or 'shipped'")
    add(
        "--time-limit",
        type=duration,
        metavar="TIME",
        help="train for so long, such as 2h30m, then score; the same command goes on from there",
    )
    add("--network", metavar="FILE:NAME", help="train what this function builds from the recipe")
    add("--alone", action="store_true", help="do not also train the paper's network to compare")
    add("--no-score", action="store_true", help="only train and save the checkpoint")
    add("--resume", type=Path, metavar="PACK", help="go on from what `seisrepro pack` wrote")
    add("--split-cpu", action="store_true", help="share each batch among the cores, as devices")
    add("--deterministic", action="store_true", help="on a GPU too, repeat a run exactly; slower")
    _add_layers(parser)
    if isinstance(paper.presets.paper, GatherRecipe):
        add_gather_arguments(parser, paper.presets.paper.gather_key)
    table.add_flags(parser)
    return parser


def study_parser(description: str | None) -> Parser:
    """Return the flags that `shared.training.studies.plan_study` reads."""
    parser = Parser(description)
    add = parser.add_argument
    _add_recipe_arguments(parser)
    add("--out", type=Path, metavar="DIR", help="for all the runs (default: a folder in runs/)")
    add("--seeds", type=int, metavar="N", help="runs of each arm (default: the preset's)")
    add("--arms", nargs="+", metavar="NAME", help="only these variants")
    add_scheduler_argument(parser, "do the runs")
    return parser


def measurement_parser(description: str | None, out: Path) -> Parser:
    """Return the flags of a study that trains nothing, and by default writes into `out`."""
    parser = Parser(description)
    add = parser.add_argument
    add("--model", metavar="RUN", help="of the paper's network (default: the shipped weights)")
    add("--out", type=Path, default=out, metavar="DIR", help="default: %(default)s")
    return parser


def evaluate_parser(paper: Paper) -> Parser:
    parser = Parser(f"Score a trained network of {paper.name} beside the baselines, with figures.")
    _add_model(parser, paper)
    parser.add_argument("--out", type=Path, metavar="DIR", help="for the results and figures")
    parser.add_argument("--force", action="store_true", help="write into --out, whatever it holds")
    return parser


def apply_parser(
    paper: Paper,
    description: str | None,
    methods: Sequence[str],
    ensemble: bool = False,
    takes_settings: bool = True,
) -> Parser:
    """Return the flags that `shared.apply.files` reads.

    With `ensemble`, `--model` may be repeated and gives a list.
    """
    parser = Parser(description)
    add = parser.add_argument
    add(
        "input",
        type=Path,
        metavar="IN",
        help="SEG-Y, SU, SEG-2, NumPy, MATLAB, HDF5, RSF, text, ...",
    )
    add("output", type=Path, metavar="OUT", help="the result, under the input's headers")
    _add_model(parser, paper, ensemble)
    parser.set_defaults(paper=paper.name.partition("_")[0].title())
    add("--method", choices=methods, default=methods[0], help=f"default: {methods[0]}")
    if takes_settings:
        job = "settings of a classical method, in place of the tuned ones"
        add(
            "--set",
            dest="settings",
            type=_setting,
            nargs="+",
            action="extend",
            metavar="NAME=VALUE",
            help=job,
        )
    add("--removed", type=Path, metavar="FILE", help="also write input minus output")
    add("--window", type=_times, metavar="T0,T1", help="change only these seconds, with a taper")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="also draw input, output and their difference; .html gives a page to flip and zoom",
    )
    add("--gain", type=_gain, help="of --plot: none, balance, agc, or a power of time such as 2")
    add("--clip", type=_percentile, metavar="PERCENT", help="of --plot (default 98)")
    add("--force", action="store_true", help="replace output files that exist")
    add("--anyway", action="store_true", help="write the result even if a check finds it ruined")
    add_reading_arguments(parser)
    add("--start", type=_seconds, metavar="SECONDS", help="the first sample's time, if not its own")
    add_scheduler_argument(parser, "process the traces")
    return parser


def add_reading_arguments(parser: Parser) -> None:
    """Add flags for what a file may fail to say about itself. `reading_options` collects them."""
    add = parser.add_argument
    add("--dt", type=_seconds, metavar="SECONDS", help="the sample interval, if not the file's")
    formats = "ibm", "ieee", "float64", "int32", "int16", "int8"
    add("--sample-format", choices=formats, help="of SEG-Y, if its header is wrong")
    add("--shape", type=_shape, metavar="TRACES,SAMPLES", help="of raw little-endian float32")
    job = "the array to take from a file that has several; to train, give one after each file"
    add("--dataset", action=_Dataset, metavar="NAME", help=job)
    add("--time-axis", type=int, choices=(0, 1), help="0 if an array has time first, 1 if last")
    add("--axes", metavar="NAMES", help="or: a cube's axes as stored, such as gather,time,trace")
    add("--header-columns", type=int, metavar="N", help="of a text file, before its samples")


def add_scheduler_argument(parser: argparse.ArgumentParser, work: str) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help=f"{work} on this Dask cluster")


def add_gather_arguments(parser: Parser, default: str | None) -> None:
    """Add the flags that say which traces make a gather."""
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--gather-key",
        default=default,
        metavar="KEY",
        help=f"the header field that a gather's traces share: a name such as fldr, ep or cdp, a "
        f"byte such as 221 or 221:2, or several with commas "
        f"(default: {default or 'what the headers show'})",
    )
    add("--gather-size", type=int, metavar="N", help="or: every N traces in turn are a gather")


def add_offsets_argument(parser: Parser) -> None:
    parser.add_argument(
        "--offsets",
        metavar="FIRST,STEP",
        help="in metres, in place of the headers'; or a text file with one for each trace; or "
        "m or ft, as the headers' unit",
    )


def _add_recipe_arguments(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--preset",
        choices=PRESET_NAMES,
        default="quick",
        help="quick (default): minutes, offline; laptop: the shipped results; paper: the verdict",
    )
    add(
        "--set",
        dest="settings",
        action="extend",
        nargs="+",
        default=[],
        metavar="FIELD=VALUE",
        help="change the recipe; --dry-run lists the fields",
    )
    add("--dry-run", action="store_true", help="print the recipe, and the time and room it needs")


def _add_model(parser: Parser, paper: Paper, several: bool = False) -> None:
    add = parser.add_argument
    add(
        "--model",
        action="append" if several else "store",
        metavar="RUN",
        help="a folder that train wrote, a finished run's pack or, to apply, a .keras file "
        "(default: the shipped weights)" + "; repeat it to average an ensemble" * several,
    )
    add("--experiment", choices=list(paper.experiments), help="which shipped weights")
    _add_layers(parser)


def _add_layers(parser: Parser) -> None:
    job = "the Python file with the layer classes of yours that a stored network has"
    parser.add_argument("--layers", type=Path, metavar="FILE", help=job)


def _seconds(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds, such as 0.004")


def _times(text: str) -> tuple[float, float]:
    """Parse two times, of which either may be left out to mean that end of the record."""
    if len(parts := text.strip("()[] ").split(",")) != 2:
        raise argparse.ArgumentTypeError(f"'{text}' is not two times in seconds, such as 1,2.5")
    first, last = (x.strip() for x in parts)
    return _seconds(first) if first else -math.inf, _seconds(last) if last else math.inf


def _gain(text: str) -> str:
    name = {"t": "1", "t2": "2", "0": "none"}.get(text.lower(), text.lower())
    if name in ("none", "balance", "agc") or re.fullmatch(r"[0-4](\.\d+)?", name):
        return name
    raise argparse.ArgumentTypeError(f"'{text}' is not none, balance, agc or a power from 0 to 4")


def _percentile(text: str) -> float:
    if re.fullmatch(r"\d+(\.\d+)?", number := text.rstrip("% ")) and 50 <= float(number) <= 100:
        return float(number)
    raise argparse.ArgumentTypeError(f"'{text}' is not a percentile from 50 to 100, such as 98")


def duration(text: str) -> float:
    units = {"d": 86400, "h": 3600, "m": 60, "s": 1}
    parts = "".join(rf"(?:(\d*\.?\d+) *{unit}{'(?:in)?' * (unit == 'm')} *)?" for unit in units)
    found = re.fullmatch(parts, text.strip().lower())
    counts = zip(found.groups("0") if found else (), units.values(), strict=False)
    if seconds := sum(float(count) * size for count, size in counts):
        return seconds
    raise argparse.ArgumentTypeError(f"'{text}' is not a time, such as 2h30m, 90m or 15s")


def _shape(text: str) -> list[int]:
    sizes = [size.strip() for size in text.lower().replace("x", ",").strip("()[]").split(",")]
    if len(sizes) not in (2, 3) or not all(size.isdecimal() for size in sizes):
        raise argparse.ArgumentTypeError(f"'{text}' is not a shape, such as 818,1126")
    return [int(size) for size in sizes]


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name, float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=NUMBER, such as high=60") from None
