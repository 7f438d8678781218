"""The paper's values, each with where it comes from, and the numbers that it publishes."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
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
    stated,
)
from shared.signal.resampling import sample_times

BUILT_IN = "built_in"
"""In place of a velocity model's name: seeded salt geology, which needs no download."""

_Fraction = Annotated[float, Field(gt=0, lt=1)]
_Share = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True, kw_only=True, config=CHECKED)
class PaperRecipe(GatherRecipe):
    """Lengths are in metres, times in seconds and frequencies in hertz."""

    # The network
    filters: tuple[PositiveInt, ...] = stated((32, 32, 8) * 3, "Network architecture")
    kernels: tuple[PositiveInt, ...] = stated(
        (1125,) * 3 + (101,) * 5 + (51,), "Network architecture"
    )
    convolution: Literal["fft", "direct"] = chosen("fft", "`direct` is stock Conv1D: same result")

    # Training
    initial_weights: Literal["identity", "glorot"] = chosen(
        "identity", "`glorot` is Keras's default"
    )
    epochs: PositiveInt = stated(100, "Network architecture")
    steps_per_epoch: PositiveInt | None = chosen(None, "none draws as many traces as there are")
    batch_size: PositiveInt = chosen(32, "Keras's default")
    learning_rate: PositiveFloat = chosen(0.01, "the peak of a warm-up and a cosine decay")
    momentum: Annotated[float, Field(ge=0, lt=1)] = chosen(0.9, "the paper gives no value")
    clip_norm: PositiveFloat = chosen(1.0, "of the whole gradient")
    split: tuple[_Fraction, _Fraction, _Fraction] = stated((0.6, 0.2, 0.2), "Network architecture")
    split_by: Literal["trace", "earth"] = derived(
        "trace", "it is 'the input data' that are split; `earth` keeps sub-models whole"
    )
    keep_last: bool = stated(True, "Network architecture; false keeps the best epoch")
    mixup: _Share = derived(0.0, "the paper blends no traces")
    extra_reflector: _Share = derived(0.0, "the paper adds none")
    validation_traces: PositiveInt = chosen(2304, "how many, at most, score each epoch")

    # The earth
    training_models: tuple[str, ...] = chosen(
        ("marmousi", "marmousi2", "seg_salt", BUILT_IN), "the last three stand in for Pluto"
    )
    sub_models: tuple[PositiveInt, ...] = chosen(
        (36, 36, 36, 84), "the paper has 36 from Marmousi, and 192 in all"
    )
    test_model: str = stated("sigsbee2a", "Numerical examples")
    flat_corner: tuple[NonNegativeFloat, NonNegativeFloat] = chosen(
        (18800.0, 1900.0), "x and z of a window like figure 11"
    )
    fault_corner: tuple[NonNegativeFloat, NonNegativeFloat] = chosen(
        (17200.0, 1900.0), "a fault, and salt whose primary runs close behind the multiple"
    )
    geology_seed: NonNegativeInt = chosen(0, "draws the sub-models and their split")
    model_size: PositiveFloat = stated(2400.0, "Network training")
    water_depth: PositiveFloat = stated(640.0, "Network training")
    grid_spacing: PositiveFloat = chosen(4.0, "Marmousi's own")

    # The survey
    both_ends: bool = stated(
        False, "Network training; true also shoots the training ones backwards"
    )
    receivers: PositiveInt = stated(600, "Network training")
    receiver_spacing: PositiveFloat = stated(4.0, "Network training")
    receiver_depth: PositiveFloat = stated(8.0, "Network training")
    source: tuple[NonNegativeFloat, PositiveFloat] = stated((25.0, 7.0), "Network training")
    peak_frequency: PositiveFloat = chosen(15.0, "of a Ricker wavelet")
    samples: Annotated[int, Field(ge=2)] = stated(1126, "figure 3")
    dt: PositiveFloat = derived(0.002, "1126 samples span 0.5 to 2.75 s")
    start: float = derived(0.5, "the record ends at 2.75 s, in figure 12 and the Discussion")

    NETWORK = "filters kernels samples dt start peak_frequency"
    PLAIN_START = {"initial_weights": "glorot"}
    CHANGES = {
        "method": "filters kernels",
        "data": "training_models sub_models geology_seed model_size water_depth grid_spacing "
        "both_ends split split_by receivers receiver_spacing receiver_depth source peak_frequency "
        "samples dt start",
        "test": "test_model flat_corner fault_corner",
        "nothing": "convolution validation_traces",
    }

    def __post_init__(self) -> None:
        for first, second in ("filters", "kernels"), ("training_models", "sub_models"):
            if len(getattr(self, first)) != len(getattr(self, second)):
                raise ValueError(f"{first} and {second} must be equally long; set both")
        if abs(sum(self.split) - 1) > 1e-6:
            raise ValueError("split must add up to 1, as 0.6,0.2,0.2 does")
        if self.test_model != BUILT_IN and self.test_model in self.training_models:
            raise ValueError("test_model is among training_models; test on another model")
        self._check_depths()

    def _check_depths(self) -> None:
        if self.water_depth + self.grid_spacing > self.model_size:
            raise ValueError("water_depth leaves no room for rock; raise model_size")

    @property
    def times(self) -> np.ndarray:
        """The time of each sample of a trace."""
        return sample_times(self.samples, self.dt, self.start)

    def shapes(self) -> list[tuple[Shape, Shape]]:
        return [((self.samples,), (self.samples,))]

    def stand_ins(self) -> list[StandIn]:
        notes = []
        if self.training_models == AS_PUBLISHED.training_models:
            text = "Marmousi2, the SEG salt model and built-in salt geology stand in for Pluto"
            notes.append(StandIn(text, "Pluto", "data"))
        if self.test_model == AS_PUBLISHED.test_model:
            text = "the Sigsbee windows are our own, from a decimated copy of Sigsbee2A"
            notes.append(StandIn(text, "the paper's windows", "test"))
        if self.test_model == BUILT_IN:
            text = "made-up geology takes the place of the Sigsbee tests"
            notes.append(StandIn(text, "Sigsbee", "test", made_up=True))
        return notes


AS_PUBLISHED = PaperRecipe()

# A later record holds more of the second multiple, and unseen earths choose the better epoch.
_FEW_STEPS = replace(AS_PUBLISHED, start=0.75, split_by="earth", keep_last=False)
SIGSBEE = Presets(
    quick=replace(
        _FEW_STEPS,
        filters=(16, 16, 8) * 3,
        kernels=(281,) * 3 + (25,) * 5 + (13,),
        epochs=8,
        steps_per_epoch=200,
        batch_size=16,
        learning_rate=0.02,
        mixup=0.8,
        validation_traces=400,
        training_models=(BUILT_IN,),
        sub_models=(40,),
        test_model=BUILT_IN,
        grid_spacing=16.0,
        receivers=150,
        receiver_spacing=16.0,
        peak_frequency=10.0,
        samples=282,
        dt=0.008,
    ),
    laptop=replace(
        _FEW_STEPS,
        epochs=25,
        steps_per_epoch=330,
        extra_reflector=0.35,
        both_ends=True,
        mixup=0.8,
        validation_traces=1000,
        grid_spacing=8.0,
    ),
    paper=AS_PUBLISHED,
)

PUBLISHED = {"cc": 0.97, "cc_flat": 0.98, "cc_fault": 0.95, "cc_hard_floor": 0.98}
"""The abstract, and figures 13, 17 and 20."""

_EXAMPLES, _END = "Numerical examples", "Discussion"
CLAIMS = (
    Claim(
        "Abstract",
        "a 1D network removes free-surface multiples",
        "correlation on three Sigsbee windows",
        ("cc",),
        PUBLISHED["cc"],
    ),
    *(
        Claim(_EXAMPLES, f"it does so {where}", "correlation", (name,), PUBLISHED[name])
        for name, where in {
            "cc_flat": "over flat layers",
            "cc_fault": "over a fault",
            "cc_hard_floor": "over a hard sea floor",
        }.items()
    ),
    Claim(
        _EXAMPLES,
        "it does so where a primary crosses the multiple",
        "correlation on ten such windows",
        ("crossing_cc",),
        0.95,
    ),
    Claim(
        _EXAMPLES,
        "the primary survives under the multiple",
        "its amplitude in the overlap, as a share",
        ("overlap_kept",),
        0.8,
        1.2,
    ),
    Claim(_EXAMPLES, "the multiple goes there too", "S/N in the overlap (dB)", ("overlap_snr",), 6),
    Claim(
        _EXAMPLES,
        "it also removes the ghosts",
        "S/N before the first multiple (dB)",
        ("early_snr",),
        10,
    ),
    Claim(
        _END,
        "it needs no neighbouring traces",
        "correlation, given every 20th trace",
        ("sparse_cc",),
        0.95,
    ),
    Claim(
        _END,
        "it does worse at the record's end",
        "S/N lost in the last 0.25 s (dB)",
        ("late_loss",),
        3,
    ),
    Claim(
        _END,
        "it spares primaries that SRME takes",
        cost="SRME needs 600 shots for each window, or about an hour of modelling",
    ),
    Claim(_END, "it trains in 81 min, and takes 2.4 ms a trace", missing="the authors' machine"),
)
"""Where the paper gives no number the bar is ours, and was fixed before its test was first run."""

PAPER = Paper(
    Path(__file__).parent,
    {"sigsbee": SIGSBEE},
    {"sigsbee": PUBLISHED},
    headline=("multiple_attenuation_db",),
    errors=("primaries_changed",),
    claims=CLAIMS,
    picture="sigsbee-paper/fault_gathers",
)
