"""How well the reflections come out."""

from collections.abc import Sequence
from typing import Any

import keras
import numpy as np

from jia_groundroll.model import squared_errors
from jia_groundroll.physics.bands import split
from jia_groundroll.physics.gathers import Shot
from jia_groundroll.recipe import Sampling
from shared.metrics import snr
from shared.training import devices


def shot_scores(
    shots: Sequence[Shot], cleaned: Sequence[np.ndarray], recipe: Sampling
) -> dict[str, float]:
    """The mean over the shots of S/N against the label, in all and in the low band."""
    pairs = [(shot.label, estimate) for shot, estimate in zip(shots, cleaned, strict=True)]
    low = [[split(x, recipe.dt, recipe.cutoff)[0] for x in pair] for pair in pairs]
    return {
        "snr": float(np.mean([snr(*pair) for pair in pairs])),
        "snr_low": float(np.mean([snr(*pair) for pair in low])),
    }


class Validation(keras.callbacks.Callback):
    """Scores each epoch by the similarity loss alone, since the other term rewards an error."""

    def __init__(self, inputs: np.ndarray, labels: np.ndarray) -> None:
        super().__init__()
        self.inputs, self.labels = inputs, labels

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        parts = devices.predicted(self.model, self.inputs, batch_size=8).astype(np.float32)
        logs["val_loss"] = float(np.mean(squared_errors(self.labels, parts)))
