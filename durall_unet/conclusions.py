"""The five conclusions of the paper's 'Discussion', each as differences between arms.

The paper judges them by eye on field data. We judge them on the gathers built from real traces.
"""

from math import inf

from shared import studies
from shared.studies import Comparison, Scores

SIMILAR = 0.5
"""dB. Two arms whose S/N differs by less count as alike."""

CLAIMS = {
    "SGD generalises better and more consistently than Adam": [
        Comparison("model_a", "model_b", 0, inf, "snr_real"),
        Comparison("model_a", "model_b", 0, inf, "agreement_real"),
    ],
    "The sampling operations play a minor role": [
        Comparison("strided", "model_a", -SIMILAR, SIMILAR, "snr_real"),
        Comparison("transposed", "model_a", -SIMILAR, SIMILAR, "snr_real"),
    ],
    "Small square pooling beats larger, elongated pooling": [
        Comparison("model_a", "model_c", 0, inf, "snr_real"),
        Comparison("model_a", "model_e", 0, inf, "snr_real"),
    ],
    "The direct and inverse objectives give similar results": [
        Comparison("direct", "inverse", -SIMILAR, SIMILAR, "snr_real")
    ],
    "Five blocks are too few, and thirteen add nothing to nine": [
        Comparison("model_a", "model_g", 0, inf, "snr_real"),
        Comparison("model_f", "model_a", -inf, SIMILAR, "snr_real"),
    ],
}


def judge(scores: Scores) -> list[dict[str, str]]:
    """Model A is itself the arm of whichever objective the study's recipe has."""
    other = {"direct", "inverse"} & scores.keys()
    own = {arm: scores.get("model_a", {}) for arm in ("direct", "inverse") if other}
    return studies.judge(CLAIMS, own | scores)
