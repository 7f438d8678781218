"""What earlier releases stored, in today's form. No other module knows the older forms."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from shared.errors import UserError
from shared.runs import recipes
from shared.runs.deviations import MADE_UP, Deviation, of_stand_in
from shared.runs.papers import Paper

_SENTENCE = re.compile(r"(\w+) = (.*?) \(paper preset: .*, ([^,]*)\)")

# What the code did before a field was added, where that is not the field's default.
_FORMER: dict[str, dict[str, Any]] = {
    "kiraz_cnn": {"split_by": "earth", "keep_last": False},
    "jun_dncnn": dict.fromkeys(("keep_last", "quarter_turns", "mix_noise", "coarse_pass"), False)
    | {"noise_rms": None, "gather_share": 0.0, "frozen_share": 0.0, "levels": 1},
    "durall_unet": {"frequency": (0.05, 0.16), "keep_last": False, "largest_sag": 0.0},
    "bao_unet": {"initial_weights": "glorot", "initial_biases": "zeros", "largest_bias": 0.05}
    | {"keep_last": False},
}
# The fields that chose another network's code. Each network is now an experiment of its own.
_SWITCHES = "flat_layers", "guided", "dilated", "optimizer", "stride", "blind", "levels"


def description(stored: dict[str, Any], paper: Paper) -> dict[str, Any]:
    """Return the content of a recipe.json of format 1 as format 2 has it."""
    old, full = dict(stored["recipe"]), paper.presets_of(experiment := experiment_of(stored))
    several_devices = bool(re.search(r" cores as | \+ ", stored.get("hardware", "")))
    former = _FORMER.get(paper.name, {}) | {"bfloat16": False, "per_device": several_devices}
    new: dict[str, Any] = stored | {"format": 2, "experiment": experiment}
    if experiment in ("like", "field", "varied"):
        own = ["muon"]
    else:
        own = {"kiraz_cnn": ["sgd"], "durall_unet": ["sgd", "adam"]}.get(paper.name, ["adam"])
    if old.get("optimizer", own[0]) not in own:
        new["optimizer"] = old["optimizer"]
        if paper.name == "durall_unet":  # Muon took Adam's rate and clipping.
            if old["optimizer"] == "sgd":
                old |= {f"adam_{name}": old[name] for name in ("learning_rate", "clip_norm")}
            old["optimizer"] = own[-1]
    if stored["files"] and "matched" in old:  # A user's shots were never matched.
        old["matched"] = False

    fields = full.origins.keys()
    new["recipe"] = {name: x for name, x in (former | old).items() if name in fields}
    inherited = fields & (fields - old.keys()).union(stored.get("inherited", former))
    settings = stored.get("settings")
    if settings is None:  # Only `paper` presets had changed before settings were stored.
        preset, origins = vars(full[stored["preset"]]), stored.get("origins", {})
        recipe = recipes.changed(type(full.paper)(), new["recipe"])
        settings = {
            name: value
            for name, value in vars(recipe).items()
            if value != preset[name] and name not in inherited
            if stored["preset"] != "paper" or origins.get(name, "").startswith("changed from")
        }
    settings = {name: x for name, x in settings.items() if name in fields}
    return new | {"inherited": sorted(inherited), "settings": settings}


def experiment_of(stored: Mapping[str, Any]) -> str:
    """Return the experiment whose code serves the run that a recipe.json describes."""
    name, value = stored["experiment"], stored["recipe"].get
    match stored["paper"] if stored["format"] == 1 else None:
        case "kiraz_cnn":
            return "like" if value("flat_layers") else "sigsbee"
        case "jun_dncnn":
            is_ours = value("blind") or value("stride", 1) > 1
            return "field" if is_ours else name.replace("field", "d2")
        case "durall_unet":
            return "field" if value("guided") else name.replace("field", "model_a")
        case "bao_unet":
            return "varied" if value("variation") or value("optimizer") == "muon" else name
        case "jia_groundroll" if value("dilated", True):
            return "field" if value("levels") else "synthetic"
        case "jia_groundroll":
            return "reported"
    return name


def results(stored: dict[str, Any]) -> dict[str, Any]:
    """Return the content of a results.json under its experiment's present name."""
    was_ours = "variation" in _differing_values(stored)
    if was_ours and (stored.get("paper"), stored.get("experiment")) == ("bao_unet", "sigsbee2b"):
        return stored | {"experiment": "varied"}
    return stored


def deviations(results: Mapping[str, Any], paper: Paper) -> list[Deviation]:
    """Return those of a results.json. One from before they were recorded has only sentences."""
    if "deviation_records" in results:
        return [Deviation(**record) for record in results["deviation_records"]]
    recipe = paper.experiments.get(results["experiment"], paper.presets).paper
    known = [f"{k}={x}" for k, x in _differing_values(results).items() if hasattr(recipe, k)]
    with suppress(UserError):
        recipe = recipes.with_settings(recipe, known)
    stand_ins = {note.text: note for note in recipe.stand_ins()}

    def record(text: str) -> Deviation:
        if found := _SENTENCE.fullmatch(text):
            changes = "method" if found[1] in _SWITCHES else recipes.change_by(recipe, found[1])
            return Deviation(found[1], found[2], found[3], changes, text)
        if text.startswith("starts from"):
            return Deviation("start_from", text.rpartition(" ")[2], "derived", "training", text)
        unknown = recipes.StandIn(text, "the paper's data", "data", made_up=MADE_UP in text)
        return of_stand_in(stand_ins.get(text, unknown))

    return list(map(record, results["deviations"]))


def settings(results: Mapping[str, Any], paper: Paper) -> dict[str, str]:
    """Return what a run was given with `--set`. Older results have only deviations to tell."""
    if "settings" in results:
        return {name: recipes.as_text(value) for name, value in results["settings"].items()}
    preset = vars(paper.experiments.get(results["experiment"], paper.presets)[results["preset"]])
    return {
        name: value
        for name, value in _differing_values(results).items()
        if name in preset and value != recipes.as_text(preset[name])
    }


def _differing_values(results: Mapping[str, Any]) -> dict[str, str]:
    sentences = results.get("deviations")
    matches = (_SENTENCE.fullmatch(str(x)) for x in sentences) if type(sentences) is list else ()
    return {match[1]: match[2] for match in matches if match}


def bench_rows(results: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the user's row from a benchmark's results.json of format 1, which had no row files.

    Its name says which version it is of, so that no new row replaces it.
    """
    if results.get("format") != 1 or "methods" not in results:
        return []
    about = {name: results[name] for name in ("format", "task", "version")}
    return [
        about | {"method": f"{name.removeprefix('yours: ')}, version {results['version']}"} | row
        for name, row in results["methods"].items()
        if name.startswith("yours: ")
    ]
