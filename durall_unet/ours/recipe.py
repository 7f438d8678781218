"""The values that the experiment `field` adds to the paper's."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat
from pydantic.dataclasses import dataclass

from durall_unet.ours.guide import CHANNELS
from durall_unet.recipe import MODEL_A, TEST_STACKS, PaperRecipe
from shared.runs.recipes import CHECKED, Shape, StandIn, chosen, ours

_Share = Annotated[float, Field(ge=0, le=1)]
_Boundary = Annotated[float, Field(ge=2, le=100)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """Moveouts are in samples, at the largest offset. Muon takes Adam's rate and clipping."""

    optimizer: Literal["muon"] = chosen("muon", "it needs fewer steps")  # type: ignore[assignment]
    boundary: tuple[_Boundary, _Boundary] = chosen((8.0, 42.0), "the multiples' least moveout")
    largest_sag: Annotated[float, Field(ge=0, le=28)] = chosen(22.0, "of the primaries' trend")
    cut_share: _Share = chosen(0.2, "of the gathers come with a user's cut")
    error_floor: PositiveFloat = chosen(0.006, "of the loss in dB")
    training_stacks: tuple[str, ...] = chosen(
        ("salt_dome", "bend", "kumano", "ln472", "freeusp"), "they lend waveforms"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if set(self.training_stacks) & set(TEST_STACKS) or not self.training_stacks:
            raise ValueError(f"training_stacks must name some, but not {', '.join(TEST_STACKS)}")

    def shapes(self) -> list[tuple[Shape, Shape]]:
        return [((*shape, CHANNELS), shape) for shape, _ in super().shapes()]

    def stand_ins(self) -> list[StandIn]:
        return [ours("input, output, gathers and loss"), *super().stand_ins()[1:]]


FIELD = MODEL_A.extended_to(OurRecipe).varied(
    pooling=chosen("C", "it costs a third and sees twice as far"),
    initial_weights=chosen("mirrored", "it needs fewer steps"),
    initial_scale=chosen(1.2, "batch norm is fixed, so waves must keep their size"),
    frozen_share=chosen(1.0, "gathers differ from batch to batch"),
    clean_share=chosen(0.17, "of the gathers have no multiples"),
    training_traces=chosen((32, 80, 16, 48, 32, 64), "they take turns"),
    quick={"pairs": 120, "steps_per_epoch": 40},
    laptop={"pairs": 12_000, "steps_per_epoch": 350, "validation_gathers": 96},
    paper={"epochs": chosen(30, "each pair is seen 30 times")},
)
