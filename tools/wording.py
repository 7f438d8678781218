"""What the docs' tables show of each results.json, and in which words."""

from collections.abc import Sequence

from shared.report.words import in_words

Table = list[list[str]]

_BAO = {"cc": "correlation, modelled shots", "snr": "S/N there (dB)"}
_REAL = {
    "cc_smaart": "correlation, the real section",
    "snr_late_smaart": "S/N there, from the first multiple on (dB)",
    "cc_real_shot": "correlation, the real shot",
}
_JUN = {
    "nrms": "share of the noise left",
    "nrms_validation_noise": "the same under the validation noise",
    "psnr": "PSNR (dB)",
    "ssim": "SSIM",
    "snr_authors": "S/N, the authors' section (dB)",
    "snr_npra": "S/N, a real stack (dB)",
    "slope_error_db": "error of the slope spectrum (dB)",
}
_DURALL = {
    "snr": "S/N, synthetics (dB)",
    "snr_real": "S/N, real waveforms (dB)",
    "snr_ideal": "S/N, exact parabolas (dB)",
    "snr_unseen": "S/N, few traces or little moveout (dB)",
    "snr_modelled": "S/N, finite differences (dB)",
    "damage_real": "share removed where there are no multiples",
}
_TABLE_1 = {
    **{0: "as in training", 1: "ground roll of 10 to 20 Hz", 2: "input at −20 dB"},
    **{3: "sampled at 4 ms", 4: "traces 20 m apart", 6: "40 m apart", 7: "3.5 % random noise"},
    10: "40 m, and 19.7 % noise",
}

SHOWN: dict[str, dict[str, str]] = {
    "kiraz_cnn/sigsbee": {
        "cc": "correlation, mean of three",
        "cc_flat": "flat layers",
        "cc_fault": "a fault",
        "cc_hard_floor": "a hard sea floor",
        "snr": "S/N (dB)",
        "multiple_attenuation_db": "first multiple, dB below the linear filter's",
    },
    "kiraz_cnn/survey_study": {
        "snr": "S/N (dB)",
        "snr_near": "on the near half",
        "snr_do_nothing": "do nothing",
        "snr_linear_filter": "linear filter",
        "snr_shipped": "the shipped weights",
    },
    "jun_dncnn/d2": _JUN,
    "durall_unet/model_a": _DURALL,
    "durall_unet/field": _DURALL,
    "durall_unet/ablation": {
        "snr": "S/N, synthetics (dB)",
        "snr_real": "real waveforms",
        "agreement_real": "agreement of the seeds (dB)",
    },
    "bao_unet/sigsbee2b": _REAL | {"snr_real_shot": "S/N there (dB)"} | _BAO,
    "bao_unet/varied": _REAL | {"snr_real_shot": "S/N there (dB)"} | _BAO,
    "bao_unet/filter_study": {
        "parameters": "parameters",
        "cc": "correlation",
        "mae": "mean absolute error",
        "published": "published error",
    },
    "jia_groundroll/reported": {f"test_{n}": f"{n}: {x}" for n, x in _TABLE_1.items()},
    "jia_groundroll/term_study": {"snr": "S/N (dB)", "snr_low": "in the low band"},
}
"""By paper and experiment: the metrics that a reader compares."""


_NOT_ALIKE = {("durall_unet/ablation", "model_e")}  # It trained on gathers twice as long.


def scores(table: Table, name: str) -> Table:
    """The rows of a run, or the columns of a study, that are `SHOWN`, without empty columns."""
    is_study = table[0][0] == "arm"
    table = [row for row in table if (name, row[0]) not in _NOT_ALIKE]
    header, *rows = _turned(table) if is_study else table
    by_metric = {row[0]: row[1:] for row in rows}
    shown = SHOWN.get(name.partition("-")[0], {x: x for x in by_metric})
    rows = [[words, *by_metric[x]] for x, words in shown.items() if x in by_metric]
    columns = _turned([list(map(in_words, header)), *rows])
    filled = [x for x in columns if set(x[1:]) != {"-"}]
    return filled if is_study else _turned(filled)


def conclusions(table: Table) -> Table:
    """Each claim and its verdict. The differences behind them are in results.json."""
    return [[claim, in_words(verdict)] for claim, verdict, _ in table]


def _turned(table: Sequence[Sequence[str]]) -> Table:
    return [list(column) for column in zip(*table, strict=True)]
