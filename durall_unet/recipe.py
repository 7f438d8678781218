"""The paper's values, each with where it comes from, and the numbers that it publishes."""

import math
import statistics
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from shared.runs.claims import Claim
from shared.runs.papers import Paper
from shared.runs.recipes import (
    CHECKED,
    KEPT,
    GatherRecipe,
    Presets,
    Shape,
    StandIn,
    chosen,
    derived,
    stated,
)

_Share = Annotated[float, Field(ge=0, le=1)]
_Momentum = Annotated[float, Field(ge=0, lt=1)]
_Frequency = Annotated[float, Field(ge=0.01, le=0.3)]
_Moveout = Annotated[float, Field(gt=0, le=200)]
_Angle = Annotated[float, Field(ge=5, le=60)]

POOLING = {
    "A": ((1, 1), (2, 2), (2, 2), (2, 2)),
    "B": ((1, 2), (2, 4), (2, 4), (2, 4)),
    "C": ((2, 2), (2, 2), (2, 2), (2, 2)),
    "D": ((2, 4), (2, 4), (2, 4), (2, 4)),
}
"""Table 1, as (traces, samples)."""

GENERATOR_FIELDS = (
    *("density", "multiple_level", "multiple_moveout", "primary_moveout", "frequency"),
    *("wavelet_order", "frequency_decay", "largest_angle", "clean_share", "muted_share"),
    *("gapped_share", "irregularity", "noise_level"),
)
"""The fields on which a synthetic gather depends."""

TEST_STACKS = "f3", "penobscot", "npra"
"""Their traces make the test gathers with real waveforms."""


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe(GatherRecipe):
    """The network knows no units, so times are in samples and frequencies in cycles a sample.

    A pair is a range that each gather draws from. A moveout is that at the largest offset.
    """

    # The network
    topology: Literal["unet", "attention", "multires"] = stated("unet", "figure 1")
    blocks: Annotated[int, Field(ge=3, le=13)] = stated(9, "table 2")
    width: Annotated[int, Field(ge=2)] = derived(64, "maps of the first block, from table 2")
    pooling: Literal["A", "B", "C", "D"] = stated("A", "table 1")
    down: Literal["max_pool", "strided"] = stated("max_pool", "'Sampling technique'")
    up: Literal["bilinear", "transposed"] = stated("bilinear", "'Sampling technique'")
    objective: Literal["direct", "inverse"] = stated("direct", "figures 1 and 7")
    batch_norm_momentum: _Momentum = chosen(0.9, "PyTorch's default")

    # Training
    initial_weights: Literal["glorot", "mirrored"] = chosen("glorot", "Keras's default")
    initial_scale: PositiveFloat = chosen(0.35, "of mirrored weights")
    zero_head: bool = chosen(True, "the last layer starts at zero; false draws it like the others")
    optimizer: Literal["sgd", "adam"] = stated("sgd", "'Optimization functions'")
    learning_rate: PositiveFloat = chosen(0.1, "of SGD at its peak, then a cosine")
    momentum: _Momentum = chosen(0.9, "of SGD")
    clip_norm: PositiveFloat | None = chosen(1.0, "of SGD's whole gradient")
    adam_learning_rate: PositiveFloat = chosen(2e-3, "of Adam at its peak, then a cosine")
    adam_clip_norm: PositiveFloat | None = chosen(None, "of Adam's whole gradient")
    frozen_share: Annotated[float, Field(ge=0, le=1)] = chosen(
        0.0, "of the epochs, at the end, fix batch norm"
    )
    pairs: PositiveInt = stated(40_000, "'Training data set'; so many different gathers")
    epochs: PositiveInt = chosen(2, "the paper gives none")
    keep_last: bool = derived(True, "the paper chooses no epoch; false keeps the best")
    steps_per_epoch: PositiveInt = chosen(2500, "each pair once")
    batch_size: PositiveInt = chosen(16, "the paper gives none")
    training_traces: tuple[Annotated[int, Field(ge=16)], ...] = chosen(
        (64,), "the size at which table 2 times inference; several take turns"
    )
    training_samples: Annotated[int, Field(ge=32)] = chosen(
        256, "the size at which table 2 times inference"
    )
    validation_gathers: PositiveInt = chosen(256, "they choose the epoch")
    tuning_gathers: PositiveInt = chosen(24, "of those, for the Radon baseline")
    test_gathers: PositiveInt = chosen(256, "in each test set")
    built_in: bool = chosen(False, "true leaves out the tests that need public data")
    data_seed: NonNegativeInt = chosen(0, "draws the gathers")

    # The generator's four groups of parameters. The paper gives bounds only for the frequency.
    density: tuple[PositiveFloat, PositiveFloat] = chosen((0.03, 0.8), "events a sample")
    multiple_level: tuple[float, float] = chosen((-12.0, 8.0), "dB against the primaries")
    multiple_moveout: tuple[_Moveout, _Moveout] = chosen((22.0, 180.0), "none has less")
    primary_moveout: tuple[float, float] = chosen((-20.0, 14.0), "left by the NMO velocity")
    frequency: tuple[_Frequency, _Frequency] = chosen(
        (0.02, 0.3), "the wavelet's peak: the 10 to 150 Hz that the paper suggests, if at 2 ms"
    )
    wavelet_order: tuple[PositiveFloat, PositiveFloat] = chosen((0.7, 3.5), "2 is Ricker's")
    frequency_decay: Annotated[float, Field(ge=0, le=0.8)] = chosen(0.35, "at most, in a gather")
    largest_angle: tuple[_Angle, _Angle] = chosen((20.0, 48.0), "degrees of incidence")

    # What field gathers have besides
    clean_share: _Share = chosen(0.1, "of the gathers have no multiples")
    muted_share: _Share = chosen(0.4, "have an outer mute")
    gapped_share: _Share = chosen(0.35, "have dead traces, or fewer traces")
    irregularity: NonNegativeFloat = chosen(1.0, "scales all departures from hyperbolas")
    noise_level: tuple[float, float] = chosen(
        (-40.0, -10.0), "dB against the primaries; the Discussion lists noise, but no level"
    )

    gather_key: str = chosen("cdp", "set from --gather-key")

    NETWORK = "topology blocks width pooling down up objective"
    PLAIN_START = {"initial_weights": "glorot"}
    CHANGES = {
        "method": f"{NETWORK} optimizer",
        "data": f"{' '.join(GENERATOR_FIELDS)} pairs training_traces training_samples data_seed",
        "nothing": "validation_gathers tuning_gathers test_gathers built_in",
    }

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            is_range = isinstance(value, tuple) and not name.startswith("training_")
            if is_range and value[0] > value[1]:
                raise ValueError(f"{name} must run from low to high")
        if self.blocks % 2 == 0:
            raise ValueError("blocks must be odd: an encoder, a decoder and one between them")
        if not self.primary_moveout[0] <= 0 <= self.primary_moveout[1] < self.multiple_moveout[0]:
            raise ValueError("primary_moveout must hold 0 and end below multiple_moveout")
        if self.topology != "unet" and (self.down, self.up) != ("max_pool", "bilinear"):
            raise ValueError(
                f"the {self.topology} topology has its own sampling; leave down and up"
            )

    @property
    def pools(self) -> list[tuple[int, int]]:
        """The factors of each down-sampling. A deeper network repeats the last of table 1."""
        return [POOLING[self.pooling][min(level, 3)] for level in range(self.blocks // 2)]

    def fitting(self, traces: int, samples: int) -> tuple[int, int]:
        """Return the smallest size, from this one up, that all the pooling divides."""
        across, down = (math.prod(factors) for factors in zip(*self.pools, strict=True))
        return traces + -traces % across, samples + -samples % down

    def shapes(self) -> list[tuple[Shape, Shape]]:
        usual = round(statistics.fmean(self.training_traces)), self.training_samples
        return [(self.fitting(*size), self.fitting(*size)) for size in (usual, (17, 67))]

    def stand_ins(self) -> list[StandIn]:
        text = "the generator's bounds are ours, and it adds mutes and dead traces"
        notes = [StandIn(text, "the authors' generator", "data")]
        if not self.built_in:
            text = "public stacks and one public gather stand in for the private field data"
            notes.append(StandIn(text, "the field data", "test"))
        return notes


AS_PUBLISHED = PaperRecipe()

_FEW_STEPS = replace(
    AS_PUBLISHED,
    objective="inverse",
    keep_last=False,
    initial_weights="mirrored",
    batch_norm_momentum=0.98,
    batch_size=4,
    training_traces=(64, 32, 96, 48),
    training_samples=128,
    frequency=(0.05, 0.16),
)
MODEL_A = Presets(
    quick=replace(
        _FEW_STEPS,
        width=4,
        batch_norm_momentum=0.9,
        epochs=6,
        steps_per_epoch=100,
        validation_gathers=16,
        tuning_gathers=6,
        test_gathers=16,
        built_in=True,
    ),
    laptop=replace(
        _FEW_STEPS,
        width=16,
        epochs=40,
        steps_per_epoch=300,
        batch_size=8,
        learning_rate=0.25,
        frozen_share=0.2,
        pairs=96_000,
        validation_gathers=64,
        test_gathers=128,
        bfloat16=True,
    ),
    paper=AS_PUBLISHED,
)

TABLE_3: dict[str, dict[str, str | int]] = {
    "model_a": {},
    "model_b": {"optimizer": "adam"},
    "model_c": {"pooling": "B"},
    "model_d": {"pooling": "C"},
    "model_e": {"pooling": "D"},
    "model_f": {"blocks": 13},
    "model_g": {"blocks": 5},
    "model_h": {"topology": "multires", "pooling": "C"},
    "model_i": {"topology": "attention", "pooling": "C"},
}


def _of_table_3(name: str) -> Presets[PaperRecipe]:
    fields: dict[str, Any] = {field: stated(x, "table 3") for field, x in TABLE_3[name].items()}
    if name == "model_h":
        fields["up"] = chosen(KEPT, "unused: the MultiResUNet has transposed convolutions")
    return MODEL_A.varied(**fields)


PUBLISHED = {"receptive_field": 112}
"""Figure 6, which is no score. The paper only plots its metrics, on private data."""

_ONE_RUN, _STUDY = "16 hours on two cores", "it needs a GPU"
_FINDINGS = {
    "figure 3": (
        "on synthetics, Adam scores better than SGD",
        "SGD generalises better, and more consistently",
    ),
    "figure 4": (
        "the sampling operations play a minor role",
        "on synthetics, the four poolings score alike",
        "small square pooling generalises best",
    ),
    "figure 7": ("the direct and inverse objectives are alike",),
    "figure 8": ("five blocks are too few", "thirteen blocks add nothing to nine"),
    "figure 9": (
        "the attention U-net is as good",
        "the MultiResUNet is worse, and distorts amplitudes",
    ),
    "figure 10": ("only models B, C, E and H are uncertain along primaries",),
}
CLAIMS = (
    Claim(
        "Field examples",
        "trained on synthetics, a U-net is as good as Radon and keeps the primaries",
        "S/N on real waveforms, and on the benchmark's gathers (dB)",
        ("real waveforms", "benchmark"),
        -0.5,
        against="radon",
        cost=_ONE_RUN,
    ),
    Claim(
        "figure 11",
        "it keeps amplitude with offset",
        "error of the AVO gradient, on synthetics",
        ("avo",),
        high=0,
        against="radon",
        cost=_ONE_RUN,
    ),
    Claim("figure 11", "it removes steep linear noise better than Radon", cost=_ONE_RUN),
    Claim(
        "figures 12 to 15",
        "it removes converted waves, and sharpens a stack",
        missing="the Norwegian Sea gathers",
    ),
    *(Claim(figure, says, cost=_STUDY) for figure, found in _FINDINGS.items() for says in found),
)
"""None is judged on a narrower network: ours at an eighth is below the paper's "too shallow"."""

PAPER = Paper(
    Path(__file__).parent,
    {name: _of_table_3(name) for name in TABLE_3},
    headline=("snr", "snr_real", "snr_unseen"),
    errors=("mse", "damage", "intercept_error", "gradient_error"),
    not_comparable={("model_a", "receptive_field"): "it follows from the layers, and is no score"},
    claims=CLAIMS,
    picture="model_a/field",
)
