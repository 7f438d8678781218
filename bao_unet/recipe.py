"""The paper's values, each with where it comes from, and the numbers that it publishes."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt
from pydantic.dataclasses import dataclass

from shared.runs.recipes import CHECKED, chosen, derived, of_the_run, stated

BUILT_IN = "built_in"
"""In place of a velocity model: made-up geology, which needs no download."""

_FOOT = 0.3048


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe:
    """Units are SI. The survey's defaults are those of section 3.1."""

    # The network
    filters: Annotated[tuple[PositiveInt, ...], Field(min_length=1, max_length=12)] = stated(
        (32, 64, 128, 256, 512), "section 2.3"
    )
    kernel: PositiveInt = stated(
        5, "section 3.1; we read its stride of 2 as that of the resampling"
    )
    dropout: Annotated[float, Field(ge=0, lt=1)] = stated(0.05, "section 3.1")
    residual: bool = stated(False, "equation 4; true has it predict the multiples")

    # Training
    initial_weights: Literal["lecun", "glorot"] = chosen(
        "lecun", "section 2.3 says only small and random"
    )
    initial_biases: Literal["random", "zeros"] = stated("random", "section 2.3")
    largest_bias: PositiveFloat = chosen(0.001, "if random; more drowns weak traces")
    epochs: PositiveInt = stated(250, "section 3.1")
    steps_per_epoch: PositiveInt | None = derived(None, "none takes each trace once")
    batch_size: PositiveInt = stated(32, "section 3.1")
    learning_rate: PositiveFloat = stated(1e-3, "section 2.3")
    keep_last: bool = stated(True, "section 3.1; false keeps the best epoch")
    schedule: Literal["constant", "cosine", "inverse_root", "medium_root", "slow_root"] = chosen(
        "medium_root", "the paper gives only the start; held or slow to fall, training blows up"
    )
    largest_amplitude: PositiveFloat = stated(1.0, "equation 8")
    gain: Annotated[float, Field(ge=1)] = derived(1.0, "the paper never rescales a trace")

    # Which shots do what
    training_shots: PositiveInt = stated(20, "sections 3.1 to 3.3")
    selection: Literal["even", "first"] = stated("even", "section 3.1; 'first' is section 4's")
    validation_shots: PositiveInt = chosen(4, "they choose the epoch and tune the baselines")
    validation_traces: PositiveInt = chosen(1024, "at most, of those shots")
    test_shots: PositiveInt | None = of_the_run(None, "none scores all the others, as section 3.1")

    # The line
    line: Literal["streamer", "fixed_spread", "syncline", "pluto"] = stated("streamer", "section 3")
    velocity_model: str = chosen("sigsbee2a", "it stands in for Sigsbee2B")
    floor_density: PositiveFloat = chosen(2000.0, "below the water: a hard sea floor")
    shots: Annotated[int, Field(ge=3)] = stated(500, "section 3")
    shot_spacing: PositiveFloat = stated(round(150 * _FOOT, 2), "section 3")
    traces: Annotated[int, Field(ge=2)] = stated(348, "section 3.1; of a streamer")
    trace_spacing: PositiveFloat = stated(round(75 * _FOOT, 2), "section 3.1; of a streamer")
    depth: NonNegativeFloat = stated(round(25 * _FOOT, 2), "section 3.1; of sources and receivers")
    dt: PositiveFloat = stated(0.008, "section 3")
    samples: Annotated[int, Field(ge=16)] = stated(1500, "section 3")
    peak_frequency: PositiveFloat = stated(20.0, "section 3")
    highest_frequency: PositiveFloat = stated(40.0, "section 3.1")
    cell: PositiveFloat = stated(round(25 * _FOOT, 2), "section 3.1; of the finite differences")
    aperture: NonNegativeFloat = chosen(3000.0, "of earth beyond each end of a streamer")

    # How the modelled line stands in for the real Sigsbee2B, whose shots are not public
    floor_bed: NonNegativeFloat = chosen(0.0, "thickness of a fast bed on a model's floor")
    floor_velocity: PositiveFloat = chosen(3000.0, "of that bed")
    matched: bool = chosen(False, "true fits the line to the real zero-offset traces")
    real_share: Annotated[float, Field(ge=0, le=1)] = chosen(
        0.0, "of a batch are the training shots' real zero-offset traces, if matched"
    )

    def __post_init__(self) -> None:
        if self.highest_frequency <= self.peak_frequency:
            raise ValueError("highest_frequency must be above peak_frequency")
        on_sigsbee = (self.line, self.velocity_model, self.dt) == ("streamer", "sigsbee2a", 0.008)
        if self.matched and not (on_sigsbee and self.samples <= 1500):
            raise ValueError("matched needs Sigsbee's own line and sampling; set matched=false")

    def fitting(self, samples: int) -> int:
        """The shortest trace, from this length up, that all the pooling divides."""
        return samples + -samples % 2 ** (len(self.filters) - 1)


AS_PUBLISHED = PaperRecipe()

PUBLISHED: dict[str, dict[str, float]] = {
    "sigsbee": {"cc": 0.9662, "cc_smaart": 0.9662, "cc_other_data": 0.45},
    "syncline": {"cc": 0.9887},
    "pluto": {"cc": 0.9358},
    "first_shots": {"cc": 0.90},
    "srme": {},
    "sigsbee2b": {"cc": 0.9662, "cc_smaart": 0.9662},
}
"""Sections 3.1 to 3.3 and 4."""

TABLE_1 = {
    (32, 64, 128, 256, 512): 0.012465,
    (8, 16, 32, 64, 128): 0.013284,
    (16, 16, 32, 32, 64, 64, 128, 128, 256, 256): 0.014788,
    (32, 64, 128): 0.015832,
    (16, 32, 64, 128, 256): 0.016310,
    (16, 32, 64): 0.016393,
    (32, 32, 64, 64, 128, 128, 256, 256, 512, 512): 0.021159,
    (8, 16, 32): 0.026624,
    (8, 8, 16, 16, 32, 32, 64, 64, 128, 128): 0.031513,
}
"""The "standard error" of each filter list. We read the table's one 521 as 512."""
