"""The values that the experiment `field` adds to the paper's."""

from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic.dataclasses import dataclass

from jun_dncnn import presets
from jun_dncnn.recipe import PaperRecipe
from shared.runs.recipes import CHECKED, Overrides, StandIn, chosen, derived, require_ranges, stated

_Frequency = Annotated[float, Field(ge=0.01, le=0.3)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class OurRecipe(PaperRecipe):
    """Frequencies are in cycles a sample. A pair is a range that each patch draws from."""

    blind: bool = derived(False, "true trains on any signal and noise, for S/N in dB")
    stride: Annotated[int, Field(ge=1, le=4)] = derived(1, "of the first and last layers")
    optimizer: Literal["adam", "muon"] = stated("adam", "section 3.1")
    band: tuple[_Frequency, _Frequency] = chosen((0.035, 0.24), "of the signal, if blind")
    snr: tuple[float, float] = chosen((-10.0, 22.0), "dB of the patches, if blind")
    clean_share: Annotated[float, Field(ge=0, le=1)] = chosen(0.1, "have no noise, if blind")
    gather_share: Annotated[float, Field(ge=0, le=1)] = chosen(0.0, "are prestack, if blind")
    coarse_pass: bool = chosen(False, "true cleans a low band again on fewer samples, if blind")
    unseen_sections: tuple[str, ...] = chosen(("kumano", "ln472"), "they only score, if blind")
    frozen_share: Annotated[float, Field(ge=0, le=1)] = derived(
        0.0, "of the epochs, at the end, fix batch norm"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_ranges(self, "band", "snr")
        if self.patch_size % self.stride:
            raise ValueError("patch_size must be a multiple of stride")
        if self.blind and set(self.unseen_sections) & set(self.training_sections):
            raise ValueError("unseen_sections are among training_sections; keep them apart")


EXPERIMENTS = {
    "field": Overrides(
        blind=chosen(True, "for other people's data"),
        training_sections=chosen(
            ("f3", "penobscot", "npra", "salt_dome", "bend", "marmousi"), "real and modelled"
        ),
        gather_share=chosen(0.45, "shots and CDP gathers are unlike stacks"),
        coarse_pass=chosen(True, "the network sees too few periods of a low band"),
        schedule=chosen("cosine", "it needs fewer steps"),
        initial_weights=chosen("identity", "it needs fewer steps"),
        optimizer=chosen("muon", "it needs fewer steps"),
        learning_rate=chosen(1e-3, "of Muon at its peak"),
        stride=chosen(2, "it costs a quarter and sees twice as far"),
        patch_size=chosen(64, "about what the network sees"),
        frozen_share=chosen(1.0, "noise levels differ from batch to batch"),
        noise_rms=chosen(None, "each patch draws its own S/N"),
        gain=chosen(1.3, "a section is balanced only roughly"),
    ),
}
ADJUSTMENTS: dict[tuple[str, str], dict[str, Any]] = {
    ("quick", "field"): {"learning_rate": 5e-3},
    ("laptop", "field"): {"steps_per_epoch": 440, "validation_patches": 256, "bfloat16": True},
}


def is_ours(recipe: OurRecipe) -> bool:
    as_published = (recipe.stride, recipe.optimizer, recipe.frozen_share) == (1, "adam", 0)
    return recipe.blind or not as_published


def stand_ins(recipe: OurRecipe) -> list[str]:
    if recipe.built_in or not recipe.blind:
        return presets.stand_ins(recipe)
    text = "this experiment is ours: its signal, noise and loss are not the paper's"
    return [StandIn(text, "the paper's method", "method")]
