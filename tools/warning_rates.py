"""How often `apply` finds that signal is lost, on results whose answer is known.

The results come from all five methods, used well and badly. The data whose names begin with
"new" were added after the check and the labels were fixed, and so were those that begin with
"survey": real records, as they are or with noise added.
"""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bao_unet import apply as bao
from bao_unet.data import pluto
from durall_unet import apply as durall
from durall_unet.physics.modelled import modelled_gathers
from durall_unet.physics.real_traces import RealTraces
from jia_groundroll import apply as jia
from jia_groundroll.ours.shots import draw_shot, draw_unseen_shot
from jun_dncnn import apply as jun
from kiraz_cnn import apply as kiraz
from kiraz_cnn.data import model_pairs
from kiraz_cnn.physics.earth import example_media
from kiraz_cnn.recipe import BUILT_IN
from seisrepro.papers import papers
from shared import datasets, io, metrics
from shared._progress import tracked
from shared.apply.signal_kept import Kept, Noise
from shared.bench.cases import Case
from shared.bench.tasks import fixed
from shared.classical import nmo
from shared.cli.launching import launch
from shared.cli.parsers import Parser
from shared.errors import DataWarning
from shared.normalisation import rms
from shared.report import measurements
from shared.runs import load_run
from shared.signal.resampling import stretched
from tools import known_answers

NOISES: dict[str, Noise] = {
    "Jun": "random",
    "Durall": "moveout",
    "Jia": "ground roll",
    "Bao": "multiples",
    "Kiraz": "ghosts",
}
_MARINE, _QUIET_LAND = (13, 15, 18, 30, 32), (3, 11, 21, 22)  # Yilmaz's records.


class Trial(NamedTuple):
    method: str
    use: str
    case: Case
    clean: Callable[[], np.ndarray]


def label(case: Case, output: np.ndarray) -> str:
    """By the S/N, and the share of the signal's amplitude that is kept, as a mean of six parts.

    A part does not count if it is silent, or has a tenth of the usual share of signal.
    """
    given, answer, found = (
        np.array([x.sum(dtype=float) for x in np.array_split(product, 6, axis=1)])
        for product in (case.data**2, case.answer**2, case.answer * output)
    )
    plenty = np.minimum(answer / given.clip(1e-300), 1)
    counts = (plenty > 0.1 * plenty.mean()) & (answer > 1e-6 * answer.max())
    kept, snr = np.mean(found[counts] / answer[counts]), metrics.snr(case.answer, output)
    if kept < 0.6 or snr <= 0:
        return "ruined"
    helps = snr > (10 if case.is_clean else max(metrics.snr(case.answer, case.data) + 3, 5))
    return "good" if kept > 0.8 and helps else "between"


def trials() -> Iterator[Trial]:
    def uses(method: str, case: Case, call: Callable[..., Any], ways: dict[str, Any]) -> Any:
        return (Trial(method, x, case, partial(call, time_axis=1, **y)) for x, y in ways.items())

    ways: dict[str, Any] = {"default": {}, "d2": {"experiment": "d2"}, "f-x": {"method": "fx"}}
    ways |= {"smoothed": {"method": "gaussian"}, "too hard": {"experiment": "d2", "strength": 3}}
    for case in _noisy_sections():
        yield from uses("Jun", case, partial(jun.denoise, case.data, anyway=True), ways)

    ways = {"default": {}, "model A": {"experiment": "model_a"}}
    for flat in _flat_gathers():
        for use, velocity in {"": None, "too fast NMO": 4500, "no NMO": 2000}.items():
            case = _with_moveout(flat, velocity) if velocity else flat
            call = partial(
                durall.demultiple, case.data, case.offsets, assume_flat=True, anyway=True
            )
            yield from uses("Durall", case, call, {use: {}} if use else ways)

    ways = {"default": {}, "cutoff 70": {"cutoff": 70}, "high-pass": {"method": "high_pass"}}
    ways["high-pass at 60"] = {"method": "high_pass", "cutoff": 60}
    for case in _land_shots():
        call = partial(jia.remove_ground_roll, case.data, case.dt, anyway=True)
        yield from uses("Jia", case, call, ways)
    for case in _real_sections():
        yield from uses("Jun", case, partial(jun.denoise, case.data, anyway=True), {"default": {}})
    for case in _real_shots():
        call = partial(jia.remove_ground_roll, case.data, case.dt, anyway=True)
        yield from uses("Jia", case, call, {"default": {}})

    ways = {x: {"experiment": x} for x in ("varied", "pluto")}
    for case in _marine_lines():
        call = partial(bao.remove_multiples, case.data, case.dt)
        yield from uses("Bao", case, call, ways | {"mute": {"method": "mute", **ways["varied"]}})

    recipe = load_run(papers()["kiraz_cnn"]).recipe
    made_up = example_media(replace(recipe, test_model=BUILT_IN))
    media = example_media(recipe) | {
        f"{'new ' if x == 'hard_floor' else ''}made-up {x}": earth for x, earth in made_up.items()
    }
    for name, medium in media.items():
        case = Case(name, *model_pairs([medium], recipe), recipe.dt)
        call = partial(kiraz.remove_multiples, case.data, dt=recipe.dt, start=recipe.start)
        call = partial(call, experiment="sigsbee")
        ways = {"default": {}, "filter": {"method": "filter_and_gain"}}
        ways |= {"late start": {"start": recipe.start + 0.5}, "wrong interval": {"dt": 0.001}}
        yield from uses("Kiraz", case, call, ways)


def _noisy_sections() -> Iterator[Case]:
    for case in fixed.labelled()[:-1]:
        yield case._replace(data=case.data[:200, :800], answer=case.answer[:200, :800])
    for name in "kumano", "ln472", "npra", "penobscot", "salt_dome", "new f3", "new bend":
        clean = datasets.read_stack(name.removeprefix("new "))[:200, 50:400]
        noise = np.random.default_rng(0).standard_normal(clean.shape, np.float32) * rms(clean) / 2
        yield Case(name, clean + noise, clean)


def _flat_gathers() -> Iterator[Case]:
    yield from known_answers.moveout()[:-1]
    real = RealTraces(papers()["durall_unet"].presets["laptop"])
    bent = [real.draw(48, 384, np.random.default_rng((98, number))) for number in range(10)]
    sets = {"modelled": modelled_gathers(3, seed=7), "bent": bent[:5], "new bent": bent[5:]}
    for name, gathers in sets.items():
        for number, x in enumerate(gathers):
            is_clean = np.array_equal(x.input, x.label)
            yield Case(
                f"{name}_{number}", x.input, x.input if is_clean else x.label, offsets=x.offsets
            )


def _with_moveout(case: Case, velocity: float) -> Case:
    offsets = 2500 * np.asarray(case.offsets) / np.max(np.asarray(case.offsets))
    times = 1 + case.dt * np.arange(case.data.shape[1])
    data, answer = (nmo.undo(x, offsets, times, velocity, 2) for x in (case.data, case.answer))
    return case._replace(data=data, answer=answer)


def _land_shots() -> Iterator[Case]:
    yield from known_answers.groundroll()
    recipe = papers()["jia_groundroll"].recipe("laptop", "field")
    for name, draw in {"own": draw_shot, "other": draw_unseen_shot}.items():
        for number in range(8):
            shot = draw(recipe, np.random.default_rng((99, number)))
            yield Case(
                f"{'new ' if number > 4 else ''}{name}_{number}", shot.record, shot.label, recipe.dt
            )


def _yilmaz(number: int) -> Case:
    shot = io.read(datasets.fetch(f"surveys/oz{number:02}.su"))
    data = shot.data[:, :1000] / rms(shot.data[:, :1000])
    return Case(f"survey oz{number}", data, data, shot.dt or 0)


def _real_sections() -> Iterator[Case]:
    """Stacks and marine shots that need no cleaning, alone and under white noise."""
    named = {"salt": "cgg", "volve": "volve", "viking": "viking_section"}
    stacks = {name: datasets.read_stack(record)[:200, 100:700] for name, record in named.items()}
    cases = [Case(f"survey {name}", x, x) for name, x in stacks.items()]
    for case in *cases, *map(_yilmaz, _MARINE):
        noise = np.random.default_rng(0).standard_normal(case.data.shape, np.float32)
        yield case
        yield case._replace(name=f"{case.name}, noisy", data=case.data + noise * rms(case.data) / 2)


def _real_shots() -> Iterator[Case]:
    """Shots with little or no ground roll, alone and under a modelled one."""
    recipe = papers()["jia_groundroll"].recipe("laptop", "field")
    for number in *_MARINE, *_QUIET_LAND:
        yield (case := _yilmaz(number))
        shot = draw_unseen_shot(recipe, np.random.default_rng((97, number)))
        cone, roll = stretched(shot.record - shot.label, recipe.dt / case.dt), 0 * case.data
        traces, samples = np.minimum(cone.shape, roll.shape)
        roll[:traces, :samples] = cone[:traces, :samples]
        yield case._replace(name=f"{case.name}, rolled", data=case.data + 2 * roll / rms(roll))


def _marine_lines() -> Iterator[Case]:
    (section, shot, _), other = fixed.surface(), pluto()
    yield Case("shot", shot.data[:120], shot.answer[:120], shot.dt)
    for name, (data, answer) in {"section": section[1:3], "pluto": other.pairs}.items():
        for number, part in enumerate((slice(30, 130), slice(200, 300), slice(370, 470))):
            yield Case(f"{name}_{number}", data[part], answer[part], 0.008)
    for age, first, second in ("", 130, 600), ("new ", 300, 700):
        here, there = slice(first, first + 70), slice(second, second + 80)
        yield Case(f"{age}section", section.data[here], section.answer[here], 0.008)
        yield Case(f"{age}pluto", other.inputs[there], other.labels[there], 0.008)


def judged(trial: Trial) -> dict[str, Any]:
    """Its label, and whether the command would say that signal is likely lost."""
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as said:
        output = trial.clean()
        kept = Kept(NOISES[trial.method], output.shape[1], trial.case.dt, 0.0)
        kept.add(trial.case.data, output)
    warns = bool(kept.loss()) or any("signal is likely lost" in str(x.message) for x in said)
    about = {"method": trial.method, "use": trial.use, "data": trial.case.name}
    return about | {"label": label(trial.case, output), "warns": warns}


def main(out: Path) -> None:
    cases = [judged(trial) for trial in tracked(list(trials()), "Results")]

    def row(name: str, chosen: list[dict[str, Any]]) -> list[str]:
        found = (
            [x["warns"] for x in chosen if x["label"] == y] for y in ("ruined", "between", "good")
        )
        return [name, *(f"{sum(x)} of {len(x)}" for x in found)]

    table = [["it fires on", "ruined results", "those between", "good ones"]]
    table.append(
        row("data that did not shape it", [x for x in cases if x["data"].startswith("new")])
    )
    surveys = [x for x in cases if x["data"].startswith("survey")]
    table += [row("more real surveys, by default weights", surveys), row("all data", cases)]
    table += [row(f"all, by {name}", [x for x in cases if x["method"] == name]) for name in NOISES]
    measurements.record("warning_rates", out, table, cases)


if __name__ == "__main__":
    parser = Parser(__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs", "warning_rates"), metavar="DIR")
    launch(parser, lambda arguments: main(arguments.out))
