"""The values that the experiment `like` adds to the paper's."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat
from pydantic.dataclasses import dataclass

from kiraz_cnn.recipe import SIGSBEE, PaperRecipe
from shared.runs.recipes import CHECKED, StandIn, chosen, ours

_Fraction = Annotated[float, Field(gt=0, lt=1)]
_Share = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """`--like` measures the values from `near_offset` on."""

    learning_rate: PositiveFloat = chosen(1e-3, "of Muon at its peak")
    split: tuple[_Fraction, _Fraction, _Fraction] = chosen((0.9, 0.05, 0.05), "few earths validate")
    split_by: Literal["earth"] = chosen("earth", "the weights are for earths that they never saw")
    keep_last: bool = chosen(False, "unseen earths choose the epoch")
    mixup: _Share = chosen(0.0, "there are enough traces")
    extra_reflector: _Share = chosen(0.0, "there are enough traces")

    earths: Annotated[int, Field(ge=5)] = chosen(1500, "of flat beds; 192 traces each")
    point_share: _Share = chosen(0.5, "of them have a point source, the others a line")
    near_offset: NonNegativeFloat = chosen(0.0, "over flat beds")
    far_offset: PositiveFloat = chosen(2400.0, "over flat beds")
    depth_spread: NonNegativeFloat = chosen(30.0, "each way from water_depth")
    wavelet_order: Annotated[float, Field(ge=0.5, le=6)] = chosen(2.0, "2 is Ricker's")
    wavelet_phase: float = chosen(0.0, "degrees, as the wavelet arrives")
    wavelet_delay: float = chosen(0.0, "of its middle")
    debubble: bool = chosen(False, "true filters out the air guns' bubble first")
    multiple_ratio: _Fraction = chosen(0.25, "the floor's first multiple over its primary")
    coda: PositiveFloat = chosen(1.0, "the beds' energy in a second, over the floor's")
    noise_level: float = chosen(-30.0, "dB against a typical trace")

    def _check_depths(self) -> None:
        if self.depth_spread >= self.water_depth:
            raise ValueError("depth_spread must be less than water_depth; set both")
        if self.near_offset >= self.far_offset:
            raise ValueError("near_offset must be less than far_offset; set both")
        if self.start + self.samples * self.dt <= 0:
            raise ValueError("the record ends before the shot; check start")

    def stand_ins(self) -> list[StandIn]:
        return [ours("earths, scaling and optimiser")]


LIKE = SIGSBEE.extended_to(OurRecipe).varied(
    quick={"earths": 30}, laptop={"earths": 700, "batch_size": 64, "epochs": 12}
)
