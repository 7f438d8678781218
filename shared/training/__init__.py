"""What `fit` needs around it: devices, batch streams, schedules, checkpoints and studies.

It imports `runs` and `fast`.
"""

import shared._quiet

from shared.training.losses import error_in_decibels
from shared.training.muon import Muon
from shared.training.networks import use_layers
from shared.training.own_network import with_network
from shared.training.schedules import FreezeBatchNorm, InverseRoot, warm_cosine
from shared.training.sessions import fit_and_score, session

__all__ = [
    "FreezeBatchNorm",
    "InverseRoot",
    "Muon",
    "error_in_decibels",
    "fit_and_score",
    "session",
    "use_layers",
    "warm_cosine",
    "with_network",
]
