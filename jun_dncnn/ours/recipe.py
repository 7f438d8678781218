"""The values that the experiment `field` changes in the paper's recipe, or adds to it."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat
from pydantic.dataclasses import dataclass

from jun_dncnn.recipe import D2, PaperRecipe
from shared.runs.recipes import CHECKED, Shape, StandIn, chosen, ours, require_ranges

_Frequency = Annotated[float, Field(ge=0.01, le=0.3)]
_Share = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """Frequencies are in cycles a sample. A pair is a range that each patch draws from."""

    levels: Annotated[int, Field(ge=1, le=6)] = chosen(4, "of the U-net; 1 is the DnCNN of `depth`")
    stride: Annotated[int, Field(ge=1, le=4)] = chosen(2, "it costs a quarter, and sees further")
    initial_weights: Literal["orthogonal", "identity"] = chosen("identity", "of a DnCNN")
    schedule: Literal["step", "cosine"] = chosen("cosine", "it needs fewer steps")
    learning_rate: PositiveFloat = chosen(1.5e-3, "of Muon at its peak")
    frozen_share: _Share = chosen(1.0, "noise levels differ from batch to batch")
    coarse_pass: bool = chosen(False, "a second pass, for a DnCNN on a low band")

    blind: bool = chosen(True, "any signal and noise; false takes the paper's data, loss and tests")
    training_sections: tuple[str, ...] = chosen(
        ("f3", "penobscot", "npra", "salt_dome", "bend", "kumano", "ln472", "marmousi"),
        "real and modelled",
    )
    unseen_sections: tuple[str, ...] = chosen(("petrel", "viking_section"), "they only score")
    patch_size: Annotated[int, Field(ge=7)] = chosen(64, "about what the network sees")
    band: tuple[_Frequency, _Frequency] = chosen((0.035, 0.24), "of the signal")
    snr: tuple[float, float] = chosen((-10.0, 22.0), "dB of the patches")
    noise_rms: PositiveFloat | None = chosen(None, "each patch draws its own S/N")
    clean_share: _Share = chosen(0.1, "of the patches have no noise")
    gather_share: _Share = chosen(0.45, "are of shots and CDP gathers, which are unlike stacks")
    gain: Annotated[float, Field(ge=1)] = chosen(1.3, "a section is balanced only roughly")

    NETWORK = "depth maps stride levels"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_ranges(self, "band", "snr")
        if self.patch_size % self.stride:
            raise ValueError("patch_size must be a multiple of stride")
        if self.blind and set(self.unseen_sections) & set(self.training_sections):
            raise ValueError("unseen_sections are among training_sections; keep them apart")

    @property
    def grid(self) -> int:
        """The traces or samples in a cell of the coarsest level."""
        return self.stride * 2 ** (self.levels - 1)

    @property
    def reach(self) -> int:
        """How far the network sees, in traces or samples. A U-net gets a patch at a time."""
        return self.patch_size // 2 if self.levels > 1 else self.stride * (self.depth + 1) - 1

    def shapes(self) -> list[tuple[Shape, Shape]]:
        size = self.patch_size + -self.patch_size % self.grid
        return [(shape, shape) for shape in ((size, size), (size + self.grid, 3 * size))]

    def stand_ins(self) -> list[StandIn]:
        return [ours("signal, noise and loss")]


FIELD = D2.extended_to(OurRecipe).varied(
    quick={"learning_rate": 5e-3},
    laptop={"maps": 48, "steps_per_epoch": 600, "batch_size": 12, "validation_patches": 256}
    | {"bfloat16": True},
)
