"""The values of the experiments `synthetic` and `field`, all of which are our choice."""

from dataclasses import fields, replace
from typing import Annotated, Any

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from jia_groundroll import presets
from jia_groundroll.recipe import PaperRecipe, Traces
from shared.runs.recipes import CHECKED, Overrides, StandIn, chosen, require_ranges


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """Units are SI. A pair is a range that each training gather draws from."""

    dilated: bool = chosen(True, "our network, loss and shots; false takes the reported ones")

    # The two bands
    dt: PositiveFloat = chosen(0.004, "records are resampled to this")
    cutoff: PositiveFloat = chosen(30.0, "the low band ends here, after a taper from 3/4 of it")
    decimation: PositiveInt = chosen(3, "the network sees every third sample of the low band")
    gain_window: PositiveFloat = chosen(0.1, "standard deviation of the gain's window")

    # The network
    maps: PositiveInt = chosen(64, "of each convolution")
    dilations: Annotated[tuple[PositiveInt, ...], Field(min_length=1)] = chosen(
        (1, 1, 2, 4, 8, 1, 2, 4, 1, 1), "one for each 3 x 3 convolution; it sees 51 traces by 0.6 s"
    )
    levels: tuple[PositiveInt, ...] = chosen((), "maps of each level of the U-net of `field`")
    slope: Annotated[float, Field(ge=0, lt=1)] = chosen(0.2, "of the leaky ReLU")
    batch_norm_momentum: Annotated[float, Field(ge=0, lt=1)] = chosen(0.98, "for small batches")
    high_band: bool = chosen(False, "true gives it the high band as a second input")
    gate: bool = chosen(True, "it also deals the input out between its two outputs")

    # The loss and training
    discrimination: NonNegativeFloat = chosen(0.1, "weight of the outputs' squared correlation")
    largest_weight: Annotated[float, Field(ge=1)] = chosen(30.0, "of reflections under ground roll")
    epochs: PositiveInt = chosen(100, "Adam, with a cosine schedule")
    patience: PositiveInt | None = chosen(None, "every epoch is trained")
    steps_per_epoch: PositiveInt = chosen(500, "batches of patches")
    batch_size: PositiveInt = chosen(32, "patches")
    learning_rate: PositiveFloat = chosen(2e-3, "at its peak")
    clip_norm: PositiveFloat = chosen(1.0, "of the whole gradient")
    keep_last: bool = chosen(True, "one bad shot can rule the validation loss; false obeys it")
    frozen_share: Annotated[float, Field(ge=0, le=1)] = chosen(
        0.0, "of the epochs, at the end, fix batch norm"
    )
    patch: tuple[Traces, Traces] = chosen((48, 96), "traces, and samples after decimation")

    # The gathers
    training_gathers: PositiveInt = chosen(8000, "cached, and held in memory")
    validation_gathers: PositiveInt = chosen(48, "they tune the baselines")
    test_gathers: PositiveInt = chosen(96, "a quarter as many come from the unseen generator")
    samples: Annotated[int, Field(ge=64)] = chosen(640, "of a gather")
    traces: tuple[Traces, Traces] = chosen((24, 300), "of a gather")
    spacing: tuple[PositiveFloat, PositiveFloat] = chosen((5.0, 40.0), "between traces")
    level: tuple[float, float] = chosen((0.0, 30.0), "dB of ground roll above the rest")
    weakest_level: float = chosen(-12.0, "training goes down to this, and so learns restraint")
    clean_share: Annotated[float, Field(ge=0, le=1)] = chosen(0.2, "have none at all, in `field`")
    deep_share: Annotated[float, Field(ge=0, le=1)] = chosen(
        0.25, "of training shots have wider spacing and lower reflections"
    )
    absorption: NonNegativeFloat = chosen(0.05, "largest t* of soft ground, in training only")
    shear_velocity: tuple[PositiveFloat, PositiveFloat] = chosen((130.0, 900.0), "at the surface")
    ground_roll_frequency: tuple[PositiveFloat, PositiveFloat] = chosen((6.0, 17.0), "its peak")
    reflection_frequency: tuple[PositiveFloat, PositiveFloat] = chosen((16.0, 45.0), "their peak")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_ranges(self, "shear_velocity", "ground_roll_frequency")
        if self.levels and any(size % 2 ** (len(self.levels) - 1) for size in self.patch):
            raise ValueError("each level of the U-net must halve the patch; change patch or levels")
        if self.dilated and self.cutoff * self.dt * self.decimation > 0.375:
            raise ValueError("the low band would alias; lower cutoff, dt or decimation")


FULL = OurRecipe()
PRESETS: dict[str, Any] = {
    "quick": replace(
        FULL,
        maps=12,
        dilations=(1, 2, 4, 8, 1),
        batch_norm_momentum=0.9,
        epochs=6,
        steps_per_epoch=120,
        batch_size=4,
        learning_rate=6e-3,
        training_gathers=150,
        validation_gathers=8,
        test_gathers=12,
        built_in=True,
    ),
    "laptop": replace(
        FULL,
        maps=32,
        high_band=True,
        largest_weight=100.0,
        learning_rate=3e-3,
        epochs=36,
        steps_per_epoch=300,
        batch_size=8,
        frozen_share=0.25,
        training_gathers=2000,
    ),
    "paper": FULL,
}

FIELD = Overrides(
    levels=chosen((16, 32, 64, 64, 64), "maps of each level of the U-net; it sees a whole shot"),
    high_band=chosen(True, "body waves reach into it, and ground roll does not"),
    patch=chosen((64, 128), "traces, and samples after decimation"),
    learning_rate=chosen(1.5e-3, "of Muon at its peak"),
    largest_weight=chosen(30.0, "of reflections under ground roll"),
    frozen_share=chosen(0.0, "the U-net has no batch norm"),
)
FIELD_ADJUSTMENTS: dict[tuple[str, str], dict[str, Any]] = {
    ("quick", "field"): {"levels": (8, 16, 24, 32), "patch": (48, 96), "learning_rate": 4e-3},
    ("laptop", "field"): {
        "epochs": 20,
        "steps_per_epoch": 1000,
        "batch_size": 6,
        "training_gathers": 5000,
    },
}

_NOT_IN_FIELD = {
    *("maps", "dilations", "slope", "batch_norm_momentum", "gate", "discrimination"),
    *("frozen_share", "deep_share"),
}
ONLY_OURS = (
    {x.name for x in fields(OurRecipe)} - {x.name for x in fields(PaperRecipe)} - {"dilated"}
)
ONLY_REPORTED = {
    *("trunk_layers", "head_layers", "dropout", "schedule", "stride", "validation_share"),
    *("reflectors", "sweep", "roll_velocity", "noise_share"),
}


def is_ours(recipe: OurRecipe) -> bool:
    return recipe.dilated


def unused(recipe: OurRecipe) -> set[str]:
    if not recipe.dilated:
        return ONLY_OURS
    return ONLY_REPORTED | (_NOT_IN_FIELD if recipe.levels else {"levels", "clean_share"})


def variant(recipe: OurRecipe) -> str:
    return "field" if recipe.levels else ""


def stand_ins(recipe: OurRecipe) -> list[str]:
    if not recipe.dilated:
        return presets.stand_ins(recipe)
    text = "this experiment is ours: its network, loss and shots are not the paper's"
    return [StandIn(text, "the paper's method", "method")]
