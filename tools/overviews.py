"""The tables that span several runs: the README's two, and Bao's smaller experiments."""

from collections.abc import Mapping
from typing import Any

from seisrepro.papers import papers
from shared.bench import scoring
from shared.report import claims, leaderboard, scoreboard
from shared.report.verdicts import best_baseline
from shared.report.words import in_words
from shared.runs.results import read_results
from tools.wording import Table


def verdicts() -> Table:
    """Does the paper hold? Only a finished run of its own recipe says."""
    order = ["kiraz_cnn", "jun_dncnn", "durall_unet", "bao_unet", "jia_groundroll"]
    header, *rows = claims.overview(papers()[name] for name in order)
    pages = {page.partition("_")[0].title(): f"docs/{page}.md#claims" for page in order}
    return [header, *([f"[{name}]({pages[name]})", *rest] for name, *rest in rows)]


def uses() -> Table:
    """What to use on your data. Each lead is in dB of S/N."""
    arms = _results("kiraz_cnn", "survey_study")["arms"].values()
    like = [x["snr"][0] - x["snr_linear_filter"][0] for x in arms]
    rows = {
        "[random noise](docs/random_noise.md)": (
            "seisrepro apply jun in.sgy out.sgy",
            *_on_the_bench("noise", "jun field"),
            "it keeps coherent noise, and loses very weak events",
        ),
        "[ground roll](docs/ground_roll.md)": (
            "seisrepro apply jia in.sgy out.sgy",
            *_on_the_bench("groundroll", "jia field"),
            "under a strong cone the reflections' low band is lost too",
        ),
        "[multiples in CDP gathers](docs/multiples.md#by-moveout-durall)": (
            "seisrepro apply durall in.sgy out.sgy",
            *_on_the_bench("moveout", "durall field"),
            "it can take primaries that sag",
        ),
        "[multiples, given a few clean shots](docs/multiples.md#from-a-few-cleaned-shots-bao)": (
            "seisrepro train bao --input all.sgy --label some.sgy",
            f"{_lead('bao_unet', 'varied', 'snr_real_shot')} on a Sigsbee2B shot",
            f"{scoring.stored('surface')['methods']['bao varied']['harm']:.1%}",
            "weights serve one survey",
        ),
        "[ghosts and multiples, with no labels](docs/multiples.md#with-no-labels-kiraz)": (
            "seisrepro train kiraz --like shots.sgy",
            f"{min(like):+.1f} to {max(like):+.1f} over a linear filter on modelled surveys",
            "-",
            "on real shots it acts much like a mute, or fails",
        ),
    }
    header = [
        "problem",
        "command",
        "lead on data that it never trained on (dB)",
        "harm",
        "main limit",
    ]
    return [header, *([name, f"`{x[0]}`", *x[1:]] for name, x in rows.items())]


def published() -> Table:
    """Every published number beside ours, with its computed verdict."""
    table = [["paper", "experiment", "published", "ours", "verdict"]]
    shipped = [read_results(x) for each in papers().values() for x in each.shipped_results()]
    for group in scoreboard.by_recipe(shipped):
        rows = scoreboard.rows(papers()[group[0]["paper"]], group)
        for paper, experiment, metric, number, ours, *_, verdict, run in rows:
            if number != "-":
                name = f"`{experiment}`, {run.partition(',')[0]}: `{metric}`"
                table.append([paper.partition("_")[0].title(), name, number, ours, verdict])
    return table


def bao_experiments() -> Table:
    """Correlations with the label."""
    table = [["experiment", "published", "ours", "do nothing", "best baseline"]]
    for name in "syncline", "pluto", "first_shots", "srme":
        metric = _results("bao_unet", name)["metrics"]["cc"]
        rival, reach = _best("bao_unet", "cc", metric)
        found = (
            f"{metric['value']:.4f}",
            f"{metric['input']:.4f}",
            f"{reach:.4f} ({in_words(rival)})",
        )
        table.append([f"`{name}`", str(metric["published"] or "-"), *found])
    return table


def _results(paper: str, name: str) -> dict[str, Any]:
    folder = papers()[paper].folder / "results" / name
    return read_results(folder) if (folder / "results.json").exists() else {}


def _best(paper: str, name: str, metric: Mapping[str, Any]) -> tuple[str, float]:
    return best_baseline(papers()[paper], name, metric) or ("do nothing", metric["input"])


def _lead(paper: str, experiment: str, name: str) -> str:
    metric = _results(paper, experiment)["metrics"][name]
    rival, reach = _best(paper, name, metric)
    return f"{metric['value'] - reach:+.1f} over {in_words(rival)}"


def _on_the_bench(task: str, name: str) -> tuple[str, str]:
    """Return a method's lead over the best classical one, and its harm."""
    results = scoring.stored(task)
    rows, rival = results["methods"], str(leaderboard.best_classical(results))
    lead = leaderboard.in_decibels(*leaderboard.lead(rows[name]["snr"], rows[rival]["snr"]))
    return f"{lead} over {in_words(rival)}", f"{rows[name]['harm']:.1%}"
