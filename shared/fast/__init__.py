"""Layers that compute what Keras's own do, only faster. No paper's network depends on them."""

import shared._quiet

from shared.fast.prediction import Predictor, fast, without_batch_norm
from shared.fast.swapping import accelerated, plain

__all__ = ["Predictor", "accelerated", "fast", "plain", "without_batch_norm"]
