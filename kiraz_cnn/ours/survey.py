"""A recipe from a user's shots: what the headers say, and else what the traces show."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from kiraz_cnn.ours import bubble
from kiraz_cnn.ours import shots as modelling
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.ours.sea_floor import FEWEST_TRACES, Floor, find_floor, fit_wavelet
from shared import io
from shared._progress import say, say_once
from shared.apply.arrays import common_start, require_interval
from shared.errors import UserError
from shared.io import gathers, geometry, screening
from shared.io.geometry import coordinate_unit, length_unit
from shared.modelling.acoustic import WATER_VELOCITY
from shared.runs import Run, recipes
from shared.runs.recipes import named_by
from shared.signal.resampling import resample, sample_times

_MOST_SHOTS, _MOST_SAMPLES = 12, 1500
_DEPTHS = {"sdepth": 49, "gelev": 41, "swdep": 61}
_HEADERS, _TRACES, _ASSUMED = "the headers", "the traces", "assumed, as the file does not say"


class UserShot(NamedTuple):
    """Live traces from near to far. Unless `placed`, the offsets (m) lack the near offset."""

    seismic: io.Seismic
    offsets: np.ndarray
    placed: bool
    depths: dict[str, float]


class Finding(NamedTuple):
    value: Any
    source: str


def read_shots(run: Run[OurRecipe]) -> list[UserShot]:
    """Read a few shots, from all along the file of `--like`."""
    file, recipe = io.open_file(run.files["like"], **run.reading), run.recipe
    screening.check_orientation(file)
    found = gathers.group_gathers(file, recipe.gather_key, recipe.gather_size)
    chosen = np.unique(np.linspace(0, len(found.groups) - 1, _MOST_SHOTS).round().astype(int))
    shots = [_sorted(file.read(found.groups[number]), recipe) for number in chosen]
    if not (shots := [shot for shot in shots if len(shot.offsets) >= FEWEST_TRACES]):
        raise UserError(f"--like needs shots of {FEWEST_TRACES} live traces; check --gather-key")
    require_interval(file.dt)
    say_once(gathers.summary(file, found, "shot"))
    return shots


def fitted_to_files(run: Run[OurRecipe], arguments: argparse.Namespace) -> Run[OurRecipe]:
    """Return the run with the survey's values in its recipe, and say each with its source."""
    if "like" not in run.files:
        raise UserError("the experiment like takes no labels; give --like in place of --input")
    fixed = run.recipe.NETWORK.split() if run.start_from else []
    run, findings = fitted(run, {*named_by(arguments.settings), *fixed})
    say(report(findings))
    if run.recipe.debubble:
        say("These weights remove the air guns' bubble too; --set debubble=false leaves it")
    return run


def fitted(
    run: Run[OurRecipe], given: Collection[str]
) -> tuple[Run[OurRecipe], dict[str, Finding]]:
    """The run with the survey's values in its recipe, except in `given` fields; and each value."""
    shots, findings = read_shots(run), {}
    dt = require_interval(shots[0].seismic.dt)
    if not shots[0].placed:
        if "receiver_spacing" not in given:
            raise UserError("the file gives no offsets; add --set receiver_spacing=METRES")
        if "near_offset" in given:
            near = run.recipe.near_offset
            shots = [x._replace(offsets=x.offsets + near, placed=True) for x in shots]

    def note(origin: str, **values: Any) -> None:
        nonlocal run
        values = {name: _rounded(value) for name, value in values.items() if name not in given}
        run = run.changed(**values)
        findings.update({name: Finding(value, origin) for name, value in values.items()})

    def header(name: str) -> list[float]:
        return [shot.depths[name] for shot in shots if name in shot.depths]

    source, receiver = header("sdepth"), header("gelev")
    depth = np.median(source or [run.recipe.source[1]])
    note(_HEADERS if source else _ASSUMED, source=(0, depth))
    depth = np.median(receiver or [run.recipe.receiver_depth])
    note(_HEADERS if receiver else _ASSUMED, receiver_depth=depth)

    starts = [common_start(shot.seismic.start) for shot in shots]
    floors = floors_of(shots)
    found = _bubble(shots, floors)
    note(_TRACES, debubble=found.is_there)
    if run.recipe.debubble:
        shots = [without_bubble(shot, found.gains.tolist()) for shot in shots]
        floors = floors_of(shots)
    near = min(floor.near_offset for floor in floors)
    far = max(x.near_offset + np.ptp(shot.offsets) for x, shot in zip(floors, shots, strict=True))
    from_headers = _HEADERS if geometry.offsets(shots[0].seismic) is not None else _TRACES
    note(from_headers, near_offset=near, far_offset=far)
    low, high = _depth_range(floors, header("swdep"), far)
    depths = {"water_depth": (low + high) / 2, "depth_spread": (high - low) / 2}
    note(f"{_HEADERS} and {_TRACES}" if header("swdep") else _TRACES, **depths)

    peak, order, phase, delay = fit_wavelet(floors, dt, modelling.tow(run.recipe))
    note(_TRACES, peak_frequency=peak, wavelet_order=order, wavelet_phase=phase)
    ratios = [floor.multiple for floor in floors if floor.multiple]
    note(_TRACES if ratios else _ASSUMED, wavelet_delay=delay)
    ratio = np.median(ratios or [run.recipe.multiple_ratio])
    note(_TRACES if ratios else _ASSUMED, multiple_ratio=min(ratio, 0.7))
    note(_TRACES, coda=np.clip(np.median([floor.coda for floor in floors]), 0.3, 30))

    end = min(starts) + dt * (shots[0].seismic.data.shape[1] - 1)
    note("the band and the record", **_time_axis(run.recipe, dt, min(starts), end, given))
    note(_TRACES, noise_level=_noise_level(shots, run.recipe))
    note("the paper's, in seconds", kernels=_kernels(run.recipe))
    for name in set(given) & modelling.SURVEY_FIELDS:
        findings[name] = Finding(getattr(run.recipe, name), "as given")
    return run, findings


def bubble_filter(run: Run[OurRecipe]) -> list[float] | None:
    """The gains (dB) that remove the survey's bubble, if the recipe says that it has one."""
    if not (run.recipe.debubble and "like" in run.files):
        return None
    shots = read_shots(run)
    return _bubble(shots, floors_of(shots)).gains.round(1).tolist()


def without_bubble(shot: UserShot, gains: list[float] | None) -> UserShot:
    data = bubble.removed(shot.seismic.data, require_interval(shot.seismic.dt), gains)
    return shot._replace(seismic=replace(shot.seismic, data=data))


def report(findings: dict[str, Finding]) -> str:
    """A line for each value, with where it comes from."""
    lines = (f"  {k} = {recipes.as_text(x.value)} ({x.source})" for k, x in findings.items())
    return "\n".join(
        ["Modelling this survey, in m, s, Hz, degrees and dB; --set overrules:", *lines]
    )


def on_the_axis(shot: UserShot, recipe: OurRecipe) -> np.ndarray:
    """The shot as the network's times sample it."""
    data, dt = shot.seismic.data, require_interval(shot.seismic.dt)
    times = sample_times(data.shape[1], dt, common_start(shot.seismic.start))
    return resample(data, times, recipe.times)


def floors_of(shots: list[UserShot]) -> list[Floor]:
    dt = require_interval(shots[0].seismic.dt)
    return [
        find_floor(x.seismic.data, x.offsets, dt, common_start(x.seismic.start), x.placed)
        for x in shots
    ]


def _bubble(shots: list[UserShot], floors: list[Floor]) -> bubble.Bubble:
    dt = require_interval(shots[0].seismic.dt)
    water_time = 2 * min(floor.depth for floor in floors) / WATER_VELOCITY
    firsts = (max(round((water_time - 0.1 - np.min(x.seismic.start)) / dt), 0) for x in shots)
    parts = [x.seismic.data[:, first:] for x, first in zip(shots, firsts, strict=True)]
    return bubble.measure(parts, dt, water_time)


def _sorted(seismic: io.Seismic, recipe: OurRecipe) -> UserShot:
    screened, headers, depths = screening.screen(seismic.data), seismic.headers, {}
    unit = length_unit(seismic)
    live = screening.judge(screened.faults, screened.levels)[0]
    if headers is not None:
        scale = unit * coordinate_unit(headers.field(69, "i2"))
        for name, byte in _DEPTHS.items():
            if depth := float(np.median(np.abs(headers.field(byte, "i4")) * scale)):
                depths[name] = depth
    if (signed := geometry.offsets(seismic)) is not None:
        order, offsets = geometry.near_to_far(unit * signed, len(signed))
    else:
        order, offsets = np.arange(len(live)), recipe.receiver_spacing * np.arange(len(live))
        size = np.abs(screened.data[live])
        onsets = (size > 0.3 * size.max(axis=1, keepdims=True)).argmax(axis=1)
        if len(onsets) > 1 and np.subtract(*map(np.median, np.array_split(onsets, 2))) > 0:
            order = order[::-1]  # The far trace comes first.
    traces = replace(seismic, data=screened.data[order[live[order]]])
    return UserShot(traces, offsets[live[order]], signed is not None, depths)


def _depth_range(floors: list[Floor], stated: list[float], far: float) -> tuple[float, float]:
    """Of flat floors with the same times: a dip deepens the water by half the offset's drop."""
    slope = np.median([floor.slope for floor in floors])
    depths = np.array([*(floor.depth for floor in floors), *stated])
    low, high = depths.min() + min(slope * far / 2, 0), depths.max() + max(slope * far / 2, 0)
    return max(0.97 * low - 8, 0.4 * depths.min()), 1.03 * high + 8


def _time_axis(
    recipe: OurRecipe, dt: float, first: float, last: float, given: Collection[str]
) -> dict[str, Any]:
    dt = recipe.dt if "dt" in given else max(round(0.38 / modelling.top_frequency(recipe), 4), dt)
    start = recipe.start if "start" in given else max(modelling.first_arrival(recipe), first)
    if (samples := int((last - start) / dt)) < 16:
        raise UserError("the record ends as the sea floor reflects; check --dt and water_depth")
    return {"dt": dt, "start": start, "samples": min(samples, _MOST_SAMPLES)}


def _noise_level(shots: list[UserShot], recipe: OurRecipe) -> float:
    """The quietest tenth of all stretches of 16 samples that are not muted, in dB."""
    levels = []
    for shot in shots:
        before = int(max(recipe.start - np.min(shot.seismic.start), 0) / recipe.dt)
        whole = {"start": recipe.start - before * recipe.dt, "samples": recipe.samples + before}
        traces = on_the_axis(
            shot, recipes.changed(recipe, whole)
        )  # It is quietest before the floor.
        traces = traces / modelling.survey_scale(traces[:, before:])
        stretches = traces[:, : traces.shape[1] // 16 * 16].reshape(-1, 16)
        levels.append(np.mean(stretches[stretches.all(axis=1)] ** 2, axis=1))
    powers = np.concatenate([*levels, [1e-12]])
    return float(np.clip(10 * np.log10(np.percentile(powers, 10)) + 2, -60, 0))


def _kernels(recipe: OurRecipe) -> tuple[int, ...]:
    """The longest span the trace. The others keep their share of the paper's 2.25 s."""
    shares = np.divide(recipe.kernels, max(recipe.kernels))
    lengths = np.where(shares == 1, np.inf, shares * 2.25 / recipe.dt)
    return tuple(int(min(length, recipe.samples - 1)) | 1 for length in lengths)


def _rounded(value: Any) -> Any:
    """So that the recipe reads well, and is the same on another machine."""
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return value if isinstance(value, int) else float(f"{value:.3g}")
