"""Fixed tasks on which any method is scored, beside the baselines and the shipped networks.

Nothing here needs TensorFlow: their scores are stored, and `tools.bench` renews them.
"""

from shared.bench.scoring import bench, training_pairs

__all__ = ["bench", "training_pairs"]
