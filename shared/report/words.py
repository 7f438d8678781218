"""Methods, arms and verdicts, as a reader calls them."""

NAMES = {
    **{"fx": "f-x", "fk": "f-k", "bm3d": "BM3D", "radon": "Radon", "srme": "SRME"},
    **{"gaussian": "Gaussian smoothing", "band_pass": "band-pass", "high_pass": "high-pass"},
    **{"time_gain": "gain in time", "predictive": "predictive deconvolution"},
    **{"damping": "local damping", "damping_on_answer": "damping, tuned on the answer"},
    **{"fk_on_answer": "f-k, tuned on the answer"},
    **{"authors": "their network", "its_network": "reimplementation", "its_fk": "its f-k"},
    **{"model_a": "A: the U-net", "model_b": "B: Adam", "model_c": "C: elongated pooling"},
    **{"model_d": "D: 2 × 2 pooling", "model_e": "E: 2 × 4 pooling", "model_f": "F: 13 blocks"},
    **{"model_g": "G: 5 blocks", "model_h": "H: MultiResUNet", "model_i": "I: attention U-net"},
    **{"strided": "learnt down-sampling", "transposed": "learnt up-sampling"},
    **{"direct": "direct objective", "clipped_adam": "Adam, clipped as SGD is"},
    **{"reproduced": "borne out", "undecided": "open", "metric": "", "arm": ""},
}
"""Of methods, arms and verdicts."""


def in_words(name: str) -> str:
    return NAMES.get(name, name.replace("lambda_", "λ = ").replace("_", " "))


_METRICS = {
    **{"cc": "correlation", "snr": "S/N (dB)", "psnr": "PSNR (dB)", "ssim": "SSIM"},
    **{"nrms": "share of the noise left", "mae": "mean absolute error"},
    **{"mse": "mean squared error", "test": "S/N (dB) in test", "removed": "share removed"},
    **{"damage": "share removed from clean data", "slope_error_db": "slope spectrum's error (dB)"},
    "multiple_attenuation_db": "first multiple, dB below the linear filter's",
}
_DATA = {"smaart": "on the real section", "late": "from the first multiple on", "db": "dB"}


def metric_in_words(name: str) -> str:
    """Spell out a metric's name, which is a measure and then the data that it was taken on."""
    measure = max((x for x in _METRICS if f"{name}_".startswith(f"{x}_")), key=len, default="")
    rest = " ".join(_DATA.get(word, word) for word in name.removeprefix(measure).split("_") if word)
    return (" " if measure == "test" else ", ").join(filter(None, [_METRICS.get(measure), rest]))
