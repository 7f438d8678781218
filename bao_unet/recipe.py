"""The paper's values, each with where it comes from, and the numbers that it publishes."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt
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
    of_the_run,
    stated,
)

BUILT_IN = "built_in"
"""In place of a velocity model: made-up geology, which needs no download."""

_FOOT = 0.3048


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe(GatherRecipe):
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
    bfloat16: bool = of_the_run(True, "true trains in it, if the processor has it")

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

    NETWORK = "filters kernel residual largest_amplitude"
    CHANGES = {
        "method": "filters kernel residual",
        "data": "training_shots selection line velocity_model floor_density shots shot_spacing "
        "traces trace_spacing depth dt samples peak_frequency highest_frequency cell aperture "
        "floor_bed floor_velocity matched real_share gain largest_amplitude validation_shots",
        "nothing": "validation_traces",
    }

    def __post_init__(self) -> None:
        if self.highest_frequency <= self.peak_frequency:
            raise ValueError("highest_frequency must be above peak_frequency")
        on_sigsbee = (self.line, self.velocity_model, self.dt) == ("streamer", "sigsbee2a", 0.008)
        if self.matched and not (on_sigsbee and self.samples <= 1500):
            raise ValueError("matched needs Sigsbee's own line and sampling; set matched=false")

    def fitting(self, samples: int) -> int:
        """Return the shortest trace, from this length up, that all the pooling divides."""
        return samples + -samples % 2 ** (len(self.filters) - 1)

    def shapes(self) -> list[tuple[Shape, Shape]]:
        return [((n,), (n,)) for n in map(self.fitting, (self.samples, self.samples + 33))]

    def stand_ins(self) -> list[StandIn]:
        real = "Sigsbee2B's shots"
        if self.line == "pluto":
            text = (
                "the Pluto section pair stands in for the private field shots; a shot is one trace"
            )
            return [StandIn(text, "the field shots", "data")]
        if self.line == "syncline":
            text = "the syncline's shape and rocks are ours, after the paper's description"
            return [StandIn(text, "the syncline", "data")]
        if self.line == "fixed_spread":
            text = "a small made-up line takes the place of Sigsbee2B, so that SRME fits a laptop"
            return [StandIn(text, real, "data", made_up=True)]
        if self.velocity_model == BUILT_IN:
            text = "made-up geology takes the place of the paper's data"
            return [StandIn(text, real, "data", made_up=True)]
        text = (
            f"shots modelled on {self.velocity_model} with a hard sea floor stand in for Sigsbee2B"
        )
        if self.matched:
            text = "shots modelled on sigsbee2a, and matched to the real zero-offset traces, train"
        return [StandIn(text, real, "data")]


AS_PUBLISHED = PaperRecipe()

_FEW_STEPS = replace(
    AS_PUBLISHED,
    residual=True,
    keep_last=False,
    initial_weights="glorot",
    initial_biases="zeros",
    largest_bias=0.05,  # Unused here, but stored runs hold it and must still match to resume.
    batch_size=8,
    schedule="cosine",
    largest_amplitude=30.0,
    gain=1.3,
    validation_traces=256,
    test_shots=20,
    bfloat16=False,
)
_SIZES = Presets(
    quick=replace(
        _FEW_STEPS,
        filters=(8, 16, 32, 64),
        epochs=8,
        steps_per_epoch=200,
        learning_rate=3e-3,
    ),
    laptop=replace(
        _FEW_STEPS,
        residual=False,
        epochs=25,
        steps_per_epoch=400,
        learning_rate=3e-4,  # Small batches of large amplitudes diverge at the paper's rate.
        cell=11.43,
        aperture=1500.0,
    ),
    paper=AS_PUBLISHED,
)


def _chosen(why: str, **values: Any) -> dict[str, Any]:
    return {name: chosen(value, why) for name, value in values.items()}


_NO_STREAMER = _chosen("unused without a streamer", traces=KEPT, trace_spacing=KEPT, aperture=KEPT)
_SMALL = {"velocity_model": BUILT_IN, "samples": 256, "validation_shots": 2, "test_shots": 8}
_SMALL_STREAMER = _SMALL | {"shots": 80, "traces": 48, "cell": 11.43, "aperture": 300.0}
_SMALL_SPREAD = _SMALL | {"shots": 81, "training_shots": 10}

SIGSBEE = _SIZES.varied(quick=_SMALL_STREAMER)
SIGSBEE2B = SIGSBEE.varied(
    **_chosen("fitted to the real traces", floor_bed=15.0, floor_density=1000.0, matched=True),
    real_share=chosen(0.02, "the paper trains on real shots; only these traces are public"),
    quick={"floor_bed": 0.0, "floor_density": 2000.0, "matched": False},
    paper={"test_shots": of_the_run(20, "each takes minutes to model")},
)
SYNCLINE = _SIZES.varied(
    line=stated("syncline", "section 3.2"),
    training_shots=stated(30, "section 3.2"),
    shots=stated(601, "section 3.2"),
    shot_spacing=stated(10.0, "section 3.2"),
    dt=stated(0.004, "section 3.2"),
    samples=stated(650, "section 3.2"),
    peak_frequency=stated(25.0, "section 3.2"),
    velocity_model=chosen(BUILT_IN, "after figure 10"),
    **_chosen("section 3.2 gives none", highest_frequency=60.0, cell=10.0, depth=KEPT),
    **_NO_STREAMER,
    quick=_SMALL_SPREAD
    | {"shot_spacing": 20.0, "dt": 0.008, "peak_frequency": 12.0}
    | {"highest_frequency": 30.0, "cell": 20.0},
    laptop={"residual": True, "epochs": 16, "learning_rate": 1e-3},
)
PLUTO = _SIZES.varied(
    line=chosen("pluto", "it stands in for section 3.3's field shots"),
    training_shots=chosen(164, "every fifth trace; the paper has 20 whole shots"),
    validation_shots=chosen(41, "every twentieth trace"),
    test_shots=of_the_run(None, "none scores all the others, as section 3.3"),
    **_chosen("the Pluto section's", samples=1126, dt=KEPT),
    **_chosen("unused: nothing is modelled", shots=KEPT, shot_spacing=KEPT, depth=KEPT, cell=KEPT),
    **_chosen("unused: nothing is modelled", peak_frequency=KEPT, highest_frequency=KEPT),
    **_NO_STREAMER,
    quick=_SMALL_STREAMER | {"line": "streamer", "training_shots": 20},
    laptop={"residual": True, "epochs": 10, "steps_per_epoch": 200},
    paper={"epochs": stated(400, "section 3.3")},
)
FIRST_SHOTS = SIGSBEE.varied(
    training_shots=stated(10, "section 4"),
    selection=stated("first", "section 4"),
    laptop={"epochs": 10, "steps_per_epoch": 200},
)
_FOR_SRME = "a line small enough for SRME"
SRME = _SIZES.varied(
    **_chosen(_FOR_SRME, line="fixed_spread", velocity_model=BUILT_IN, shots=201, cell=7.5),
    **_chosen(_FOR_SRME, shot_spacing=15.0, dt=0.008, samples=384),
    **_chosen("as in sigsbee", depth=KEPT, peak_frequency=KEPT, highest_frequency=KEPT),
    **_chosen("as in sigsbee", training_shots=KEPT, selection=KEPT),
    **_NO_STREAMER,
    quick=_SMALL_SPREAD | {"cell": 10.0},
    laptop={"epochs": 10},
)

PUBLISHED: dict[str, dict[str, float]] = {
    "sigsbee": {"cc": 0.9662, "cc_other_data": 0.45},
    "syncline": {"cc": 0.9887},
    "pluto": {"cc": 0.9358},
    "first_shots": {"cc": 0.90},
    "sigsbee2b": {"cc": 0.9662},
}
"""Sections 3.1 to 3.3 and 4. The paper gives no number for its zero-offset section."""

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


def _both(kind: str) -> tuple[str, str]:
    """The paper does not define its correlation."""
    return f"{kind}, by trace", f"{kind}, as a whole"


_BAR, _FIELD = PUBLISHED["sigsbee2b"]["cc"], "the authors' field shots"
CLAIMS = (
    Claim(
        "3.1",
        "from 20 shots, a U-net learns to clean the rest of their survey",
        "correlation on modelled shots, in both readings",
        _both("modelled"),
        _BAR,
    ),
    Claim(
        "3.1",
        "it does so on Sigsbee2B itself",
        "correlation, in both readings",
        _both("survey"),
        _BAR,
        missing="Sigsbee2B's shots",
    ),
    Claim(
        "-",
        "trained on our modelled shots, it cleans the real section",
        "correlation",
        _both("section"),
        _BAR,
        ours=True,
    ),
    Claim("-", "and the real shot", "correlation", _both("shot"), _BAR, ours=True),
    Claim(
        "4",
        "trained on one survey, it fails on another",
        "correlation on Pluto",
        _both("other"),
        high=0.45,
    ),
    Claim(
        "3.2",
        "it removes a syncline's internal multiples, to 0.9887",
        cost="five hours on two cores",
    ),
    Claim(
        "2.3",
        "five levels of 32 to 512 filters are the best of nine lists",
        cost="nine runs, of up to five hours on two cores",
    ),
    Claim("4", "the first ten shots alone reach only 0.90", cost="three hours on two cores"),
    Claim("3.3", "it cleans field shots to 0.9358, and a distant one to 0.87", missing=_FIELD),
    Claim(
        "4",
        "with its training, it is faster than SRME",
        missing="Sigsbee2B's shots, and the authors' SRME",
    ),
)

PAPER = Paper(
    Path(__file__).parent,
    {"sigsbee2b": SIGSBEE2B, "sigsbee": SIGSBEE, "syncline": SYNCLINE, "pluto": PLUTO}
    | {"first_shots": FIRST_SHOTS, "srme": SRME},
    PUBLISHED,
    headline=("snr", "snr_late"),
    errors=("mae", "seconds"),
    not_comparable={
        ("sigsbee", "cc_other_data"): "a control, on other data than theirs",
        ("first_shots", "cc"): "a control, which should score low",
    },
    stand_in_scores=(("sigsbee", "cc"), ("sigsbee2b", "cc"), ("syncline", "cc"), ("pluto", "cc")),
    claims=CLAIMS,
    picture="sigsbee2b-paper/smaart",
)
