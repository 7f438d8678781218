"""The values of the experiments `field` and `synthetic`, all of which are our choice."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from jia_groundroll.recipe import Range, Traces
from shared.runs import recipes
from shared.runs.recipes import CHECKED, GatherRecipe, Presets, Shape, StandIn, chosen

_Share = Annotated[float, Field(ge=0, le=1)]
_Sizes = Annotated[tuple[PositiveInt, ...], Field(min_length=1)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(GatherRecipe):
    """What both networks share. Units are SI. A pair is a range that each gather draws from."""

    # The two bands
    dt: PositiveFloat = chosen(0.004, "records are resampled to this")
    cutoff: PositiveFloat = chosen(30.0, "the low band ends here, after a taper from 3/4 of it")
    decimation: PositiveInt = chosen(3, "the network sees every third sample of the low band")
    gain_window: PositiveFloat = chosen(0.1, "standard deviation of the gain's window")
    high_band: bool = chosen(False, "true gives the network the high band too")

    # Training
    largest_weight: Annotated[float, Field(ge=1)] = chosen(30.0, "of reflections under ground roll")
    epochs: PositiveInt = chosen(100, "with a cosine schedule")
    patience: PositiveInt | None = chosen(None, "every epoch is trained")
    steps_per_epoch: PositiveInt = chosen(500, "batches of patches")
    batch_size: PositiveInt = chosen(32, "patches")
    learning_rate: PositiveFloat = chosen(2e-3, "at its peak")
    clip_norm: PositiveFloat = chosen(1.0, "of the whole gradient")
    keep_last: bool = chosen(True, "one bad shot can rule the validation loss; false obeys it")
    patch: tuple[Traces, Traces] = chosen((48, 96), "traces, and samples after decimation")

    # The gathers
    training_gathers: PositiveInt = chosen(8000, "cached, and held in memory")
    validation_gathers: PositiveInt = chosen(48, "they tune the baselines")
    test_gathers: PositiveInt = chosen(96, "a quarter as many come from the unseen generator")
    samples: Annotated[int, Field(ge=64)] = chosen(640, "of a gather")
    traces: tuple[Traces, Traces] = chosen((24, 300), "of a gather")
    spacing: Range = chosen((5.0, 40.0), "between traces")
    level: tuple[float, float] = chosen((0.0, 30.0), "dB of ground roll above the rest")
    weakest_level: float = chosen(-12.0, "training goes down to this, and so learns restraint")
    absorption: NonNegativeFloat = chosen(0.05, "largest t* of soft ground, in training only")
    shear_velocity: Range = chosen((130.0, 900.0), "at the surface")
    ground_roll_frequency: Range = chosen((6.0, 17.0), "its peak")
    reflection_frequency: Range = chosen((16.0, 45.0), "their peak")
    built_in: bool = chosen(False, "true leaves out what needs public data")
    data_seed: NonNegativeInt = chosen(0, "draws the gathers")

    def __post_init__(self) -> None:
        recipes.require_ranges(self, "traces", "spacing", "reflection_frequency", "level")
        recipes.require_ranges(self, "shear_velocity", "ground_roll_frequency")
        if self.cutoff * self.dt * self.decimation > 0.375:
            raise ValueError("the low band would alias; lower cutoff, dt or decimation")

    @property
    def band_channels(self) -> int:
        """The low band, and the samples of the high band from one decimated sample to the next."""
        return 1 + self.high_band * self.decimation

    def label_shape(self, output: Shape) -> Shape:
        return *output[:-1], 3  # The third channel is a weight.

    def stand_ins(self) -> list[StandIn]:
        return [recipes.ours("network, loss and shots")]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class FieldRecipe(OurRecipe):
    """The U-net, which trains with Muon."""

    levels: _Sizes = chosen((16, 32, 64, 96, 96), "maps of each level; it sees a whole shot")
    high_band: bool = chosen(True, "body waves reach into it, and ground roll does not")
    patch: tuple[Traces, Traces] = chosen((64, 160), "traces, and samples after decimation")
    learning_rate: PositiveFloat = chosen(1.5e-3, "of Muon at its peak")
    clean_share: _Share = chosen(0.25, "of the shots have no ground roll at all")
    real_share: _Share = chosen(0.35, "of the labels are real shots")
    label_frequency: Range = chosen((12.0, 55.0), "the peak of what is to stay, in training")

    NETWORK = "dt cutoff decimation gain_window high_band levels"

    def __post_init__(self) -> None:
        super().__post_init__()
        recipes.require_ranges(self, "label_frequency")
        if any(size % 2 ** (len(self.levels) - 1) for size in self.patch):
            raise ValueError("each level of the U-net must halve the patch; change patch or levels")

    def shapes(self) -> list[tuple[Shape, Shape]]:
        (traces, samples), channels = self.patch, self.band_channels + 3
        return [((x, samples, channels), (x, samples, 2)) for x in (traces, 2 * traces)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class SyntheticRecipe(OurRecipe):
    """The dilated network, which trains with Adam."""

    maps: PositiveInt = chosen(64, "of each convolution")
    dilations: _Sizes = chosen((1, 1, 2, 4, 8, 1, 2, 4, 1, 1), "it sees 51 traces by 0.6 s")
    slope: _Share = chosen(0.2, "of the leaky ReLU")
    batch_norm_momentum: _Share = chosen(0.98, "for small batches")
    gate: bool = chosen(True, "it also deals the input out between its two outputs")
    discrimination: NonNegativeFloat = chosen(0.1, "weight of the outputs' squared correlation")
    frozen_share: _Share = chosen(0.0, "of the epochs, at the end, fix batch norm")
    deep_share: _Share = chosen(0.25, "of training shots have wider spacing and lower reflections")

    NETWORK = "dt cutoff decimation gain_window high_band maps dilations slope gate"

    def shapes(self) -> list[tuple[Shape, Shape]]:
        sizes = self.patch, (self.patch[0] + 1, self.patch[1] + 3)
        return [((*size, self.band_channels), (*size, 2)) for size in sizes]


_QUICK: dict[str, Any] = {"epochs": 6, "steps_per_epoch": 120, "batch_size": 4, "built_in": True}
_QUICK |= {"training_gathers": 150, "validation_gathers": 8, "test_gathers": 12}

FIELD = Presets(
    quick=FieldRecipe(levels=(8, 16, 24, 32), patch=(48, 96), learning_rate=4e-3, **_QUICK),
    laptop=FieldRecipe(
        epochs=30, steps_per_epoch=1000, batch_size=5, training_gathers=7000, bfloat16=True
    ),
    paper=FieldRecipe(),
)
_WIDER = SyntheticRecipe(
    maps=32, high_band=True, largest_weight=100.0, frozen_share=0.25, bfloat16=True
)
SYNTHETIC = Presets(
    quick=SyntheticRecipe(
        maps=12, dilations=(1, 2, 4, 8, 1), batch_norm_momentum=0.9, learning_rate=6e-3, **_QUICK
    ),
    laptop=replace(
        _WIDER,
        learning_rate=3e-3,
        epochs=36,
        steps_per_epoch=300,
        batch_size=8,
        training_gathers=2000,
    ),
    paper=SyntheticRecipe(),
)
