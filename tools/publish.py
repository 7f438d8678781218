"""For maintainers: make a run the reference, and bring the docs' tables up to date.

A page marks a generated part with `<!-- KIND NAME -->` and `<!-- end -->`. KIND is `results` or
`deviations` (of PAPER/EXPERIMENT), `claims`, `overview`, `bench`, `measured` or `benchmark`.
"""

import math
import re
import shutil
from functools import partial
from pathlib import Path
from typing import Any

from durall_unet.studies.conclusions import judge
from jia_groundroll.studies import term_study
from seisrepro.papers import pack_folder, papers, scripts
from shared._files import read_json, write_json
from shared._progress import say
from shared.bench import scoring
from shared.cli.launching import plain_errors
from shared.cli.parsers import Parser
from shared.errors import UserError
from shared.report import claims, leaderboard, scoreboard, studies
from shared.report._pages import markdown_table
from shared.report.tables import conditions, mean_and_spread, result_tables
from shared.runs import Run, load_run, recipes
from shared.runs._provenance import all_commits
from shared.runs._rounding import as_float16
from shared.runs.packs import PACK_NAME
from shared.runs.results import read_results, reference_name, share_done
from shared.training import fingerprints
from tools import overviews, wording
from tools.pictures import store_as_webp

ROOT = Path(__file__).parents[1]
MEASURED = ROOT / "docs" / "measured"
_GENERATED = re.compile(r"(<!-- (?!end)(\w+) ?([\w/.-]*?) -->\n).*?(<!-- end -->)", re.S)
_JUDGES: dict[str, Any] = {
    "ablation": judge,
    "term_study": partial(studies.judge, term_study.CLAIMS),
}
_LARGEST_MODEL = 2e6  # Bytes. Larger weights are shipped as float16.


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def refreshed(page: str) -> str:
    """The text of a page, with its generated parts made anew from the shipped results."""
    return _GENERATED.sub(lambda m: f"{m[1]}{_generate(m[2], m[3])}\n{m[4]}", page)


def _generate(kind: str, name: str) -> str:
    if kind == "overview":
        return _with_markup(getattr(overviews, name)())
    if kind == "bench":
        found = scoring.stored(name)
        machines = "; ".join(sorted({row["hardware"] for row in found["methods"].values()}))
        for row in found["methods"].values():  # The page says this once, for all.
            row["saw"] = row["saw"].removesuffix("; tuned on the validation surveys")
        both = leaderboard.table(found), leaderboard.by_kind(found, most=3)
        how = f"Version {found['version']}. Seconds are for all cases, on {machines}."
        return "\n\n".join([*map(markdown_table, both), how])
    if kind == "claims":
        return markdown_table(claims.table(papers()[name], claims.shipped_cases(papers()[name])))
    if kind == "measured":
        return markdown_table(read_results(MEASURED / name)["table"])
    if kind == "benchmark":
        found = read_results(ROOT / "benchmarks" / "results" / name)
        how = f"`python -m benchmarks.{name}` on {found['hardware']}."
        return f"{markdown_table(found['table'])}\n\n{how}"
    paper, experiment = name.split("/")
    if kind == "deviations":
        return _departures(load_run(papers()[paper], None, experiment))
    results = read_results(ROOT / paper / "results" / experiment)
    results = dict(scoreboard.as_now_read(papers()[paper], results))
    scores, *judged = result_tables(results)
    if further := sorted((ROOT / paper / "results").glob(f"{experiment}-laptop-seed*")):
        scores = _with_spread(scores, [results, *map(read_results, further)])
    tables = wording.scores(scores, name), *map(wording.conclusions, judged)
    return "\n\n".join([*map(markdown_table, tables), conditions(results)])


def _with_markup(table: list[list[str]]) -> str:
    """For a table whose cells are ours, and hold links and code."""
    return "\n".join(
        f"| {' | '.join(row)} |" for row in [table[0], ["---"] * len(table[0]), *table[1:]]
    )


def _departures(run: Run[Any]) -> str:
    """From what the paper did, and not from what it left open."""
    full, found = run.paper.recipe("paper", run.experiment), []
    for x in run.deviations:
        if x.field and x.origin != "our choice":
            found.append(f"`{x.field}` {x.value} ({recipes.as_text(getattr(full, x.field))})")
    listed = ", ".join(found)
    return f"The `laptop` run departs from the paper's values, which are in brackets: {listed}."


def _with_spread(table: list[list[str]], seeds: list[dict[str, Any]]) -> list[list[str]]:
    """Beside the shipped weights' column, put the mean and standard deviation of all the seeds."""
    if len(scoreboard.by_recipe(seeds)) > 1:
        raise UserError(
            f"the seeds of {seeds[0]['paper']}'s {seeds[0]['experiment']} differ in their recipe; "
            "train them alike"
        )
    found = ([x["metrics"].get(row[0], {}).get("value") for x in seeds] for row in table[1:])
    spreads = ("-" if None in values else mean_and_spread(values) for values in found)
    column = [f"{len(seeds)} seeds", *spreads]
    return [[*row[:3], cell, *row[3:]] for row, cell in zip(table, column, strict=True)]


def publish(run: Path, weights: bool = True) -> None:
    """Copy a run's weights, results and figures to where the project ships them.

    Each preset and seed has its own results. An experiment has one set of weights, which is that
    of its laptop run's first seed; a figure ships only if a page shows it. A `paper` run ships
    its pack, even if its last leg was not scored.
    """
    trained = (run / "recipe.json").exists()
    about = read_json(run / "recipe.json") if trained else read_results(run)
    if about.get("preset") == "quick" or "-dirty" in about["commit"] or about.get("script"):
        raise UserError(f"{run} is a quick run or ran with uncommitted changes; train again")
    if about.get("measured") == "claims":
        write_json(papers()[about["paper"]].claims_folder / "results.json", about)
        _publish_figures(run, f"{about['paper']}/claims")
        return
    if name := about.get("measured"):
        write_json(MEASURED / name / "results.json", about)
        _publish_figures(run, name)
        return
    paper, name = about["paper"], reference_name(about)
    if trained and about["preset"] == "paper":
        say(pack_folder(run, ROOT / paper / "results" / name / PACK_NAME))
        if not (run / "results.json").exists():
            return
    results = read_results(run)
    if name == results["experiment"] and share_done(results) < 1:
        raise UserError(
            f"{run} is unfinished, and would replace the reference; train it to its end"
        )
    weights &= name == results["experiment"] and "arms" not in results
    _publish_figures(run, f"{paper}/{name}")
    for file in run.glob("[!.]*"):
        # A study ships none of its runs.
        if file.name == "checkpoint.npz" or file.is_dir() or file.suffix == ".png":
            continue
        kind = "results" if file.name == "results.json" else "pretrained"
        folder = ROOT / paper / kind / name
        if kind == "pretrained" and not weights:
            continue
        folder.mkdir(parents=True, exist_ok=True)
        large = file.name == "model.keras" and file.stat().st_size > _LARGEST_MODEL
        (copy_as_float16 if large else shutil.copyfile)(file, folder / file.name)


def _publish_figures(run: Path, place: str) -> None:
    shown = "".join(page.read_text(encoding="utf-8") for page in pages() if page.exists())
    for file in run.glob("[!.]*.png"):
        if (figure := f"figures/{place}/{file.stem}.webp") in shown:
            store_as_webp(file, ROOT / "docs" / figure)


def publish_arms(study: Path) -> None:
    """Add the arms of a study that ran with `--arms` to the published ones, and judge them all."""
    new = read_results(study)
    folder = ROOT / new["paper"] / "results" / new["experiment"]
    old = read_results(folder)
    for arm, scores in new["arms"].items():
        old["arms"][arm] = scores
    old["commit"] = all_commits(old["commit"], new["commit"])
    old["hardware"] = "; ".join(dict.fromkeys([*old["hardware"].split("; "), new["hardware"]]))
    old["train_seconds"] += new["train_seconds"]
    if old.get("conclusions"):
        old["conclusions"] = _JUDGES[new["experiment"]](old["arms"])
    write_json(folder / "results.json", old)
    _publish_figures(study, f"{new['paper']}/{new['experiment']}")


def publish_baselines(evaluation: Path) -> None:
    """Take the baselines of a new evaluation of the shipped weights into every seed's results.

    They do not depend on the seed, and only the first seed's weights are kept to evaluate. That
    seed also gets any new metrics.
    """
    new = read_results(evaluation)
    name, folder = new["experiment"], ROOT / new["paper"] / "results"
    for path in folder / name, *folder.glob(f"{name}-laptop-seed*"):
        old = read_results(path)
        for key in old["metrics"].keys() & new["metrics"].keys():
            metric, found = old["metrics"][key], new["metrics"][key]
            if not math.isclose(found["input"], metric["input"], rel_tol=0.01, abs_tol=1e-3):
                raise UserError(f"{evaluation} has other test data than {path}; train that again")
            metric["baselines"] = metric["baselines"] | {
                k: x for k, x in found["baselines"].items() if k not in metric["baselines"]
            }
        if path.name == name:
            old["metrics"] |= {k: x for k, x in new["metrics"].items() if k not in old["metrics"]}
        write_json(path / "results.json", old)
    _publish_figures(evaluation, f"{new['paper']}/{name}")


def code_fingerprints(package: str) -> dict[str, dict[str, Any]]:
    """Describe the layers, loss and optimiser that the package's code builds under each preset."""
    found = {}
    for name, experiment in scripts(package).table.experiments.items():
        for preset in recipes.PRESET_NAMES:
            parts = fingerprints.of_code(
                experiment.training().compiled_model, experiment.presets, preset
            )
            found[f"{name}-{preset}"] = {part: x["value"] for part, x in parts.items()}
    return found


def copy_as_float16(source: Path, target: Path) -> None:
    """Halve a model.keras. Keras widens the weights again as it loads them."""
    target.write_bytes(as_float16(source.read_bytes()))


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("runs", nargs="*", type=Path, metavar="RUN")
    parser.add_argument("--no-weights", action="store_true", help="only results and figures")
    parser.add_argument(
        "--baselines", action="store_true", help="only add an evaluation's baselines"
    )
    parser.add_argument("--arms", action="store_true", help="only add a study's further arms")
    parser.add_argument("--fingerprints", action="store_true", help="after a change to a network")
    arguments = parser.parse_args()
    with plain_errors():
        for package in papers() if arguments.fingerprints else ():
            write_json(ROOT / package / fingerprints.SHIPPED_FILE, code_fingerprints(package))
        for folder in arguments.runs:
            if arguments.baselines:
                publish_baselines(folder)
            elif arguments.arms:
                publish_arms(folder)
            else:
                publish(folder, not arguments.no_weights)
        for path in pages():
            path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
