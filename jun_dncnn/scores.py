"""Equations 4 to 6, on patches."""

from pathlib import Path
from typing import Any

import keras
import numpy as np

from jun_dncnn.recipe import PaperRecipe
from shared import metrics
from shared._files import atomic
from shared.io.pairs import Pairs
from shared.training import devices

DATA_RANGE = 2.0
"""Of data within +-1. The paper's 36 dB agrees with its RMS errors for this range, not for 1."""

EXAMPLES = 6
"""How many patches figures 9 and 12 show."""


def patch_scores(patches: Pairs, denoised: np.ndarray) -> dict[str, float]:
    """PSNR and SSIM averaged over the patches, and the RMS error over that of the input."""
    pairs = list(zip(patches.labels, denoised, strict=True))
    return {
        "psnr": float(np.mean([metrics.psnr(*pair, DATA_RANGE) for pair in pairs])),
        "ssim": float(np.mean([metrics.ssim(*pair, DATA_RANGE) for pair in pairs])),
        "nrms": normalised_rms(patches, denoised),
    }


def normalised_rms(patches: Pairs, denoised: np.ndarray) -> float:
    """Return the RMS error over that of the input (equation 6)."""
    before, after = (metrics.mse(patches.labels, x) for x in (patches.inputs, denoised))
    return 10 ** (metrics.decibels(after, before) / 20)


def snapshot_paths(folder: Path, recipe: PaperRecipe) -> dict[int, Path]:
    """Where the examples are kept, by epoch: the 5th, 10th, 20th and 40th of 40."""
    epochs = sorted({max(recipe.epochs // share, 1) for share in (8, 4, 2, 1)})
    return {epoch: folder / f"examples_epoch_{epoch}.npy" for epoch in epochs}


class Validation(keras.callbacks.Callback):
    """Log `val_loss` and the scores after each epoch, and keep a few denoised examples.

    The paper draws these curves from its test data. Ours may choose the weights, so they may not.
    """

    def __init__(self, patches: Pairs, folder: Path, recipe: PaperRecipe) -> None:
        super().__init__()
        self._patches, self._snapshots = patches, snapshot_paths(folder, recipe)

    def on_epoch_end(self, epoch: int, logs: Any = None) -> None:
        denoised = devices.predicted(self.model, self._patches.inputs, batch_size=16)
        loss = keras.losses.get(self.model.loss)
        logs["val_loss"] = float(np.mean(loss(self._patches.labels, denoised)))
        logs |= {f"val_{k}": v for k, v in patch_scores(self._patches, denoised).items()}
        if path := self._snapshots.get(epoch + 1):
            with atomic(path) as temporary:
                np.save(temporary, denoised[:EXAMPLES].astype(np.float16))
