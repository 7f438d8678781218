"""The paper's values, each with where it comes from, and the numbers that it publishes."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from shared.runs.claims import Claim
from shared.runs.papers import Paper
from shared.runs.recipes import (
    CHECKED,
    BaseRecipe,
    Presets,
    Shape,
    StandIn,
    chosen,
    derived,
    from_code,
    of_the_run,
    require_ranges,
    stated,
)

_Fraction = Annotated[float, Field(gt=0, lt=1)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe(BaseRecipe):
    """The network counts in traces and samples, so frequencies are in cycles a sample."""

    # The network
    depth: Annotated[int, Field(ge=2)] = stated(17, "section 3.1")
    maps: PositiveInt = stated(64, "section 3.1")
    batch_norm_momentum: _Fraction = from_code(0.9, "their epsilon is 1e-4")

    # Training
    initial_weights: Literal["orthogonal", "identity"] = from_code("orthogonal", "every kernel")
    epochs: PositiveInt = stated(40, "section 3.1")
    steps_per_epoch: PositiveInt = stated(220, "section 2.4")
    batch_size: PositiveInt = stated(128, "section 3.1")
    learning_rate: PositiveFloat = from_code(1e-3, "of Adam")
    keep_last: bool = stated(True, "section 3.2; false keeps the best epoch")
    schedule: Literal["step", "cosine"] = from_code("step", "a tenth of the rate from half way")
    frozen_share: Annotated[float, Field(ge=0, le=1)] = derived(
        0.0, "of the epochs, at the end, fix batch norm"
    )
    bfloat16: bool = of_the_run(True, "true trains in it, if the processor has it")
    validation_patches: PositiveInt = chosen(512, "they score each epoch and tune the baselines")
    test_patches: PositiveInt = stated(3072, "sections 3.2 and 3.3")

    # The ground truth
    built_in: bool = derived(False, "true makes up geology and noise, offline")
    training_sections: tuple[str, ...] = derived(
        ("authors_tiles", "marmousi2", "sigsbee2a"),
        "section 2.4's models, as far as they are public",
    )
    test_section: str = chosen("overthrust", "it stands in for the paper's")
    model_spacing: PositiveFloat = chosen(5.0, "metres of a velocity model in a trace or a sample")
    mean_frequency: Annotated[float, Field(gt=0.005, lt=0.18)] = derived(
        0.055, "measured on the authors' tiles"
    )
    stack_smoothing: NonNegativeFloat = chosen(1.0, "traces; section 2.4's Gaussian filter")
    tile_size: PositiveInt = stated(300, "section 2.4")
    clip_percent: Annotated[float, Field(ge=0, lt=50)] = stated(1.0, "section 2.4")

    # The patches
    patch_size: Annotated[int, Field(ge=7)] = stated(50, "section 2.4")
    zooms: tuple[PositiveFloat, ...] = from_code((0.9, 1.0, 1.1), "the text gives no factors")
    rotation: NonNegativeFloat = from_code(0.0, "degrees at most, beside the quarter turns")
    quarter_turns: bool = from_code(True, "the rotation of section 2.4")
    flip: bool = stated(True, "section 2.4; the authors' code has false")
    signal_share: tuple[_Fraction, _Fraction] = stated(
        (0.3, 0.8), "r1 of equation 3; the authors' code has 0.3,0.7"
    )
    noise_files: tuple[str, ...] = chosen(
        (), "the authors' whole noise files; with none, the noise of their test section"
    )
    noise_rms: PositiveFloat | None = derived(
        0.27, "section 3.3's input error of 6.34; none leaves the noise as it is"
    )
    mix_noise: bool = chosen(
        True, "two patches make a new one, since that section has a 79th of their noise"
    )
    gain: Annotated[float, Field(ge=1)] = derived(1.0, "the paper never rescales a patch")
    data_seed: NonNegativeInt = chosen(0, "draws the validation and test patches")

    # A user's files
    dt: PositiveFloat | None = chosen(None, "seconds; set from --input, --noise-from or --dt")
    noise_window: tuple[float, float] = chosen(
        (0.28, 0.6), "s, for --noise-from; section 2.3 gives only the 0.28"
    )

    NETWORK = "depth maps"
    PLAIN_START = {"initial_weights": "orthogonal"}
    CHANGES = {
        "method": NETWORK,
        "data": "built_in training_sections model_spacing mean_frequency stack_smoothing tile_size "
        "gain clip_percent patch_size zooms rotation quarter_turns flip signal_share noise_rms "
        "mix_noise",
        "test": "test_section data_seed",
        "nothing": "validation_patches test_patches noise_files",
    }

    def __post_init__(self) -> None:
        require_ranges(self, "signal_share", "noise_window")
        if self.tile_size < 1.5 * self.patch_size / min(self.zooms):
            raise ValueError("a zoomed and rotated patch must fit in a tile; raise tile_size")
        if self.test_section in self.training_sections:
            raise ValueError("test_section is among training_sections; test on another section")

    @property
    def reach(self) -> int:
        """How far the network sees, in traces or samples: one for each 3 x 3 layer."""
        return self.depth

    def shapes(self) -> list[tuple[Shape, Shape]]:
        size = self.patch_size
        return [(shape, shape) for shape in ((size, size), (size + 1, 3 * size))]

    def stand_ins(self) -> list[StandIn]:
        if self.built_in:
            text = "made-up geology and noise take the place of every section named in the recipe"
            return [StandIn(text, "the paper's data", "data", made_up=True)]
        notes = []
        if not self.noise_files:
            text = "the noise is that of the authors' test section, a 79th of all of theirs"
            notes.append(StandIn(text, "most of the authors' noise", "data"))
        if self.test_section == "overthrust":
            text = "the overthrust model stands in for the 1994 statics model"
            notes.append(StandIn(text, "the 1994 statics model", "test"))
        if self.test_section == "npra":
            text = "F3, Penobscot and NPRA stand in for the authors' private sparker lines"
            notes.append(StandIn(text, "their sparker lines", "data"))
        return notes


AS_PUBLISHED = PaperRecipe()

_FEW_STEPS = replace(
    AS_PUBLISHED,
    keep_last=False,
    quarter_turns=False,
    noise_rms=None,
    mix_noise=False,
    rotation=10.0,
    batch_norm_momentum=0.98,
    initial_weights="identity",
    batch_size=8,
    schedule="cosine",
    validation_patches=128,
    gain=1.4,
    bfloat16=False,
)
D2 = Presets(
    quick=replace(
        _FEW_STEPS,
        depth=10,
        maps=24,
        epochs=8,
        steps_per_epoch=80,
        learning_rate=3e-3,
        test_patches=256,
        built_in=True,
    ),
    laptop=replace(_FEW_STEPS, steps_per_epoch=125),
    paper=AS_PUBLISHED,
)
D1 = D2.varied(
    training_sections=chosen(("f3", "penobscot"), "they stand in for the authors' lines"),
    test_section=chosen("npra", "it stands in for the authors' test line"),
    laptop={"steps_per_epoch": 75},
)

PUBLISHED = {"d2": {"nrms": 0.151}, "d1": {"psnr": 36.0, "ssim": 0.88, "nrms": 0.268}}
"""Sections 3.2 and 3.3. Of d2's PSNR and SSIM the text says only that they exceed d1's."""

TRUTHS = "overthrust", "validation tiles", "the authors' section"
NOISES = "test", "training", "validation"
"""Each truth under each stretch of the authors' noise is a fair reading of section 3.3's test."""


def _nine(metric: str) -> tuple[str, ...]:
    return tuple(f"{metric}, {truth}, {part} noise" for truth in TRUTHS for part in NOISES)


_D1 = "the paper's recipe for d1 takes ten hours on two cores"
CLAIMS = (
    Claim(
        "their code",
        "the recipe does as well as their network, on their section",
        "share of the noise left",
        ("authors",),
        high=0,
        against="authors",
        ours=True,
    ),
    Claim(
        "3.3",
        "trained on models, a DnCNN removes sparker noise",
        "share of the noise left, in nine readings",
        _nine("nrms"),
        high=PUBLISHED["d2"]["nrms"],
    ),
    Claim(
        "3.3", "its PSNR exceeds that of d1", "PSNR (dB)", _nine("psnr"), PUBLISHED["d1"]["psnr"]
    ),
    Claim("3.3", "its SSIM exceeds that of d1", "SSIM", _nine("ssim"), PUBLISHED["d1"]["ssim"]),
    Claim(
        "3.3",
        "it recovers the true amplitude",
        "the signal's amplitude, as a share",
        _nine("amplitude"),
        0.9,
        1.1,
    ),
    Claim(
        "3.2", "trained on field stacks (d1), it reaches 36 dB, an SSIM of 0.88 and 0.268", cost=_D1
    ),
    Claim("4", "models are better training data than field stacks", cost=_D1),
    Claim(
        "4",
        "the denoised East Sea line shows the slopes −1/2 and 1/3",
        missing="the East Sea lines",
    ),
    Claim(
        "4",
        "a denoised slope spectrum can be trusted",
        "its error on modelled water at 0 and 10 dB (dB)",
        ("slope_error at 0 dB", "slope_error at 10 dB"),
        high=2,
        ours=True,
    ),
    Claim("3.1", "it trains in an hour", missing="the authors' graphics card"),
)
"""Where the paper gives no number, the bar is ours."""

PAPER = Paper(
    Path(__file__).parent,
    {"d2": D2, "d1": D1},
    PUBLISHED,
    headline=("snr_authors", "snr_unseen"),
    errors=("nrms", "slope_error", "damage"),
    stand_in_scores=tuple((name, metric) for name in PUBLISHED for metric in PUBLISHED[name]),
    claims=CLAIMS,
    picture="d2-paper/authors",
)
