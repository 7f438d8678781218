"""The checks of the course's exercises. They are here so that no notebook gives them away."""

from numbers import Real

_RIGHT = {
    "notch": (74, 76, "the ghost is half a period late at f = v / 2d"),
    "ratio": (-0.35, -0.29, "shift the multiples up by the water's two-way time, and project"),
    "depth": (690, 710, "the time below the sea floor passes at 2000 m/s, down and up again"),
    "deep_tow_snr": (
        -9,
        -3,
        "model the pairs again, and score remove_multiples against the labels",
    ),
    "delayed_snr": (6.5, 10.5, "pad inputs and labels alike, and keep their length"),
    "sight": (0.83, 0.87, "each kernel of n samples adds (n - 1) / 2 each way"),
    "share_removed": (0.05, 0.1, "divide the RMS of the removed part by that of the section"),
    "gain_at_0_db": (1, 3.5, "give the noise the section's RMS, and use experiment='d2'"),
    "rms_error": (0.031, 0.033, "the range is 2, and 20 dB is a factor of ten"),
    "jump_at": (16, 24, "score method='radon' at each step, and take the differences"),
    "energy_lost": (0, 0.03, "give demultiple a cut that lies well beyond the event's moveout"),
    "fewest_traces": (47, 49, "the far slope is 2 q / n samples a trace, and may be half a period"),
    "rounds_needed": (3, 3, "each round removes one order; cut each convolution to 200 samples"),
    "share_beyond": (0, 0, "scale the difference of inputs and labels by the inputs' peak"),
    "reach_in_time": (1.4, 2, "a kernel of 5 reaches 2 samples, and each level doubles those"),
    "gained": (9, 15, "give anyway=True, and take one S/N from the other"),
    "aliased_from": (4.9, 5.1, "a wavelength must span two traces"),
    "snr_left": (-9, -2, "score the network's output against the shot's label"),
    "published_snr": (11.6, 12, "with the best scale, the error holds 1 - cc**2 of the energy"),
    "flattery": (8, 40, "take the nearest training point for each held-out one, in both splits"),
    "filter_cc": (0.88, 0.9, "look among the baselines of the metric cc"),
}
"""The least and the most that count as right, and a hint."""


def check(**answers: object) -> None:
    """Say whether the answer to an exercise is right, and give a hint if it is not."""
    for name, answer in answers.items():
        least, most, hint = _RIGHT[name]
        if answer is None:
            print(f"Not tried: put your answer into {name}.")
        elif not isinstance(answer, Real):
            print(f"Not yet: {name} must be one number.")
        else:
            print("Right." if least <= float(answer) <= most else f"Not yet: {hint}.")
