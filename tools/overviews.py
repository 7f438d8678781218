"""The tables that span several runs: the README's two, and those of the results page."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from seisrepro.papers import papers
from shared import catalogue, datasets
from shared.bench import scoring
from shared.report import claims, leaderboard
from shared.report.verdicts import best_baseline
from shared.report.words import in_words, metric_in_words
from shared.runs.results import read_results
from tools.wording import Table

_SHORTER = [
    ("kiraz_cnn", "sigsbee", "cc"),
    *(("jun_dncnn", name, key) for name in ("d2", "d1") for key in ("nrms", "snr_authors")),
    *(("bao_unet", x, "cc") for x in ("sigsbee", "syncline", "pluto", "first_shots", "srme")),
    ("bao_unet", "sigsbee", "cc_smaart"),
    *(("jia_groundroll", "reported", key) for key in ("test_0", "test_6")),
]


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
            "a broad cone may stay; under a strong one the reflections' low band goes too",
        ),
        "[multiples in CDP gathers](docs/multiples.md#by-moveout-durall)": (
            "seisrepro apply durall in.sgy out.sgy",
            *_on_the_bench("moveout", "durall field"),
            "multiples that curve little stay",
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


def shorter_runs() -> Table:
    """Each laptop run of a paper's own experiments, by its first score."""
    table = [["run", "score", "published", "ours", "do nothing", "best baseline"]]
    for paper, name, key in _SHORTER:
        metric = _results(paper, name)["metrics"][key]
        rival, reach = _best(paper, key, metric)
        found = (f"{x:.4g}" for x in (metric["value"], metric["input"]))
        run = f"{paper.partition('_')[0].title()}, `{name}`"
        table.append([run, metric_in_words(key), str(metric["published"] or "-"), *found])
        table[-1].append(f"{reach:.4g} ({in_words(rival)})")
    return table


def no_cone() -> Table:
    """What Jia's default removes from shots that have no ground roll."""
    metrics, table = _results("jia_groundroll", "field")["metrics"], [["surveys", "share removed"]]
    for side in list(catalogue.SURVEYS)[1:]:
        names = catalogue.names(side, "marine shot", "land shot", every=True)
        table.append(
            [side, ", ".join(f"{x} {metrics[f'removed_{x}']['value']:.1%}" for x in names)]
        )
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


def surveys() -> Table:
    """The catalogue's surveys by their credit and their side."""
    found: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for record in catalogue.RECORDS.values():
        credit = datasets.registry()[record.file].credit
        found[credit][record.side][record.survey] = None
    rows = (
        [k, *(", ".join(x[side]) or "-" for side in catalogue.SURVEYS)] for k, x in found.items()
    )
    return [["credit", *catalogue.SURVEYS], *rows]
