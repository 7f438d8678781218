"""The paper's values as far as others report them, and the known rows of its table 1.

"Of the paper" marks what the reimplementation says that the paper does. "Its own" marks what it
chose for itself, which may or may not be the paper's.
"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Protocol

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from shared.runs.claims import Claim
from shared.runs.papers import Paper
from shared.runs.recipes import (
    CHECKED,
    GatherRecipe,
    Presets,
    Shape,
    StandIn,
    chosen,
    derived,
    of_the_run,
    reported,
    require_ranges,
)

Traces = Annotated[int, Field(ge=8)]
Share = Annotated[float, Field(ge=0, lt=1)]
Range = tuple[PositiveFloat, PositiveFloat]

_OF_THE_PAPER = "by the reimplementation, of the paper"
_ITS_OWN = "by the reimplementation, as its own"


class Sampling(Protocol):
    """The part of a recipe that the baselines and the scores need, whichever network it is for."""

    @property
    def dt(self) -> float: ...
    @property
    def cutoff(self) -> float: ...
    @property
    def spacing(self) -> tuple[float, float]: ...


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe(GatherRecipe):
    """Units are SI. A pair is a range that each gather draws from, unless it says otherwise."""

    # The two bands
    dt: PositiveFloat = reported(0.002, _ITS_OWN)
    cutoff: PositiveFloat = reported(35.0, f"{_ITS_OWN}; the taper starts at 3/4 of it")

    # The network
    maps: PositiveInt = reported(64, _OF_THE_PAPER)
    trunk_layers: PositiveInt = reported(7, _ITS_OWN)
    head_layers: PositiveInt = reported(3, _ITS_OWN)
    dropout: Share = reported(0.1, _ITS_OWN)
    slope: Share = reported(0.1, f"{_ITS_OWN}; of the leaky ReLU")
    batch_norm_momentum: Share = chosen(0.99, "Keras's default")

    # The loss and training
    discrimination: NonNegativeFloat = chosen(0.01, "lambda, which is unknown to us")
    learning_rate: PositiveFloat = reported(1e-4, f"{_OF_THE_PAPER}; of RMSprop")
    schedule: Literal["constant", "cosine"] = chosen("constant", "none is reported")
    batch_size: PositiveInt = reported(32, _ITS_OWN)
    steps_per_epoch: PositiveInt = derived(370, "one pass over the training patches")
    epochs: PositiveInt = chosen(48, "at most; the paper's are unknown to us")
    patience: PositiveInt | None = chosen(8, "epochs in which validation must gain 2 % to go on")
    keep_last: bool = chosen(True, "as in the other papers; false keeps the best epoch")
    frozen_share: Annotated[float, Field(ge=0, le=1)] = chosen(
        0.0, "of the epochs, at the end, fix batch norm"
    )
    bfloat16: bool = of_the_run(True, "true trains in it, if the processor has it")

    # The patches
    patch: tuple[Traces, Traces] = reported((64, 64), f"{_OF_THE_PAPER}; traces and samples")
    stride: PositiveInt = reported(10, _OF_THE_PAPER)
    validation_share: Annotated[float, Field(gt=0, lt=1)] = reported(0.1, _OF_THE_PAPER)

    # The gathers
    training_gathers: PositiveInt = reported(10, _OF_THE_PAPER)
    validation_gathers: PositiveInt = chosen(3, "they tune the baselines of `apply`")
    test_gathers: PositiveInt = chosen(6, "for each row of table 1")
    samples: Annotated[int, Field(ge=64)] = reported(1000, _OF_THE_PAPER)
    traces: tuple[Traces, Traces] = reported((200, 200), _OF_THE_PAPER)
    spacing: Range = reported((10.0, 10.0), _OF_THE_PAPER)
    reflection_frequency: Range = reported((50.0, 50.0), f"{_OF_THE_PAPER}; a Ricker's peak")
    reflectors: tuple[PositiveInt, PositiveInt] = reported((15, 30), _ITS_OWN)
    sweep: Range = reported((5.0, 15.0), f"{_OF_THE_PAPER}; its first and last frequency")
    roll_velocity: Range = reported((200.0, 500.0), _ITS_OWN)
    level: tuple[float, float] = reported((8.0, 14.0), f"{_ITS_OWN}; dB above the reflections")
    noise_share: Share = reported(0.0, f"{_ITS_OWN}; random noise's part of the energy")
    built_in: bool = chosen(False, "true leaves out the figures that need public data")
    data_seed: NonNegativeInt = chosen(0, "draws the gathers")

    NETWORK = "dt cutoff maps trunk_layers head_layers slope"
    CHANGES = {
        "method": "maps trunk_layers head_layers dropout slope",
        "data": "dt cutoff patch stride training_gathers samples traces spacing reflectors sweep "
        "reflection_frequency roll_velocity level noise_share data_seed",
        "nothing": "validation_gathers test_gathers built_in",
    }

    def __post_init__(self) -> None:
        require_ranges(self, "traces", "spacing", "reflection_frequency", "level")
        require_ranges(self, "reflectors", "sweep", "roll_velocity")

    def shapes(self) -> list[tuple[Shape, Shape]]:
        traces, samples = self.patch
        return [(shape, shape) for shape in ((traces, samples, 2), (traces + 1, samples + 3, 2))]

    def stand_ins(self) -> list[StandIn]:
        text = "the gathers are ours, made as a reimplementation describes the paper's"
        return [StandIn(text, "its gathers", "data")]


AS_REPORTED = PaperRecipe()

_FEW_STEPS = replace(
    AS_REPORTED,
    batch_size=4,
    schedule="cosine",
    patience=None,
    frozen_share=0.5,
    validation_share=0.01,
)
REPORTED = Presets(
    quick=replace(
        _FEW_STEPS,
        maps=12,
        trunk_layers=4,
        batch_norm_momentum=0.9,
        learning_rate=4e-3,
        epochs=6,
        steps_per_epoch=250,
        validation_gathers=1,
        test_gathers=2,
        built_in=True,
        bfloat16=False,
    ),
    laptop=replace(_FEW_STEPS, learning_rate=1e-3, epochs=12, steps_per_epoch=500),
    paper=AS_REPORTED,
)

TABLE_1: dict[int, dict[str, Any]] = {
    0: {},
    1: {"sweep": (10.0, 20.0)},
    2: {"level": (20.0, 20.0)},
    3: {"dt": 0.004},
    4: {"spacing": (20.0, 20.0)},
    6: {"spacing": (40.0, 40.0)},
    7: {"noise_share": 0.0353},
    10: {"spacing": (40.0, 40.0), "noise_share": 0.1972},
}
"""By the paper's test numbers: how the test gathers differ from the training ones."""

REIMPLEMENTED = {
    "its_network": {0: 11.9, 1: 12.0, 2: 5.1, 3: 13.1, 4: 11.3, 6: 7.7, 7: 13.0, 10: 10.6},
    "its_fk": {0: 11.7, 1: 10.4, 2: 3.6, 3: 13.4, 4: 2.2, 6: -10.0, 7: 12.5, 10: -1.0},
}
"""The reimplementation's S/N in dB, with half the maps and on its own gathers, whose reflections
peak at 25 to 50 Hz. The paper's own scores are unknown to us, and are said to be higher."""

ALIASED = [number for number, changes in TABLE_1.items() if "spacing" in changes]

CLAIMS = (
    Claim(
        "table 1",
        "as reported, a CNN holds where aliasing defeats f-k",
        "S/N on three aliased tests (dB)",
        tuple(f"test_{number}" for number in ALIASED),
        3,
        against="fk",
    ),
    Claim("table 1", "it reaches the table's scores", missing="the paper"),
    Claim("abstract", "a discriminative loss helps to part the two outputs", missing="the paper"),
    Claim(
        "abstract", "it separates ground roll on field shots", missing="the labelled field shots"
    ),
)
"""All that the abstract and the reimplementation tell. We take "holds" as a lead of 3 dB."""

PAPER = Paper(
    Path(__file__).parent,
    {"reported": REPORTED},
    headline=("snr", "snr_unseen", "test_0", "test_6"),
    errors=("removed",),
    claims=CLAIMS,
    picture="reported-paper/test_6",
    is_read=False,
)
