"""Our recipe for Sigsbee2B in few steps: a deeper, narrower U-net, varied traces, and Muon."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from bao_unet.recipe import SIGSBEE2B, PaperRecipe
from shared.runs.recipes import CHECKED, StandIn, chosen, ours


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """The paper's recipe for Sigsbee2B, with the values that we change or add."""

    filters: Annotated[tuple[PositiveInt, ...], Field(min_length=1, max_length=12)] = chosen(
        (16, 24, 32, 48, 64, 96, 128, 128), "it sees from a primary to its multiple"
    )
    dropout: Annotated[float, Field(ge=0, lt=1)] = chosen(0.0, "the traces vary enough")
    batch_size: PositiveInt = chosen(16, "it takes more steps in the time")
    learning_rate: PositiveFloat = chosen(1e-3, "of Muon at its peak")
    largest_amplitude: PositiveFloat = chosen(30.0, "weak traces then count")
    gain: Annotated[float, Field(ge=1)] = chosen(1.8, "a user's scale is known only roughly")
    real_share: Annotated[float, Field(ge=0, le=1)] = chosen(0.12, "of a batch are real traces")
    variation: NonNegativeFloat = chosen(1.0, "of the wavelet, the floor and the water's depth")

    def stand_ins(self) -> list[StandIn]:
        return [ours("layers, traces and optimiser"), *super().stand_ins()]


VARIED = SIGSBEE2B.extended_to(OurRecipe).varied(
    schedule=chosen("cosine", "it needs fewer steps"),
    quick={"filters": (8, 16, 32, 64), "dropout": 0.05, "floor_bed": 15.0}
    | {"batch_size": 8, "learning_rate": 3e-3},
    laptop={"epochs": 10, "test_shots": 6},
)
