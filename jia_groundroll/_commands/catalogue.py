"""All that the commands know of this package: its whole recipe, its experiments and its claims."""

from dataclasses import fields
from pathlib import Path

from pydantic import PositiveInt
from pydantic.dataclasses import dataclass

from jia_groundroll import presets
from jia_groundroll._commands import released
from jia_groundroll.ours import recipe as ours
from jia_groundroll.recipe import PaperRecipe
from shared._old_names import accept_positions
from shared.runs.recipes import CHECKED, Claim, Overrides, Paper, chosen, of_the_run, widened


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class Recipe(ours.OurRecipe):
    """What a run stores: the paper's values, any of ours, and those of its hardware and files."""

    mixed_precision: bool = of_the_run(False, "true trains in bfloat16 on a GPU")
    bfloat16: bool = of_the_run(False, "true trains in it, if the processor has it")
    per_device: bool = chosen(
        False, "true lets each device clip and normalise its own share of a batch"
    )
    gather_key: str = chosen("fldr", "set from --gather-key")
    gather_size: PositiveInt | None = chosen(None, "set from --gather-size")


accept_positions(Recipe, released.POSITIONS)

PRESETS = {
    name: widened(recipe, Recipe, bfloat16=name == "laptop")
    for name, recipe in ours.PRESETS.items()
}

# The presets were released with our values, so `reported` replaces them all.
_REPORTED = Overrides(
    **{field.name: field for field in fields(PaperRecipe)},
    dilated=chosen(False, "true takes our network, loss and shots"),
)
_ADJUSTMENTS = {
    (name, "reported"): {x: value for x, value in vars(recipe).items() if value != _REPORTED[x]}
    | {x: getattr(ours.FULL, x) for x in ours.ONLY_OURS}
    | {"bfloat16": name != "quick"}
    for name, recipe in presets.PRESETS.items()
    if name != "paper"
} | {("paper", "reported"): Overrides(bfloat16=of_the_run(True, "if the processor has it"))}
_DATA = (
    "dt cutoff patch stride training_gathers samples traces spacing reflection_frequency "
    "reflectors sweep roll_velocity level noise_share data_seed"
)


def _trial_shapes(recipe: Recipe) -> list[tuple[tuple[int, ...], ...]]:
    channels = 1 + recipe.high_band * recipe.decimation if recipe.dilated else 2
    traces, samples = recipe.patch
    if recipe.dilated and recipe.levels:
        return [((x, samples, channels + 3), (x, samples, 2)) for x in (traces, 2 * traces)]
    return [((*x, channels), (*x, 2)) for x in ((traces, samples), (traces + 1, samples + 3))]


PAPER = Paper(
    Path(__file__).parents[1],
    PRESETS,
    {"synthetic": Overrides(), "reported": _REPORTED, "field": ours.FIELD},
    adjustments=_ADJUSTMENTS | ours.FIELD_ADJUSTMENTS,
    stand_ins=ours.stand_ins,
    is_ours=ours.is_ours,
    variant=ours.variant,
    unused=ours.unused,
    changes={
        "method": ("dilated", "levels", "maps", "trunk_layers", "head_layers", "dropout", "slope"),
        "data": _DATA.split(),
        "nothing": ("validation_gathers", "test_gathers", "built_in"),
    },
    network_fields=(
        *("dt", "cutoff", "decimation", "gain_window", "dilated", "trunk_layers", "head_layers"),
        *("maps", "dilations", "slope", "high_band", "gate", "levels"),
    ),
    trial_shapes=_trial_shapes,
    headline=("snr", "snr_unseen", "test_0", "test_6"),
    lower_is_better=tuple(f"removed_{x}" for x in ("stratton", "cdp", "land", "marine")),
    study="ours.loss_study",
    other_studies=("studies.term_study",),
    long_runs={"reported": 4},
    to_apply="field",
    front_page=(Claim("field", "snr_unseen", "ground roll", "S/N (dB) on other synthetics"),),
)
