"""The experiment `field`, which is beyond the paper: the U-net corrects a Radon transform.

`guide` splits a gather into bands of moveout, and the U-net says how much of each to keep, sample
by sample. It learns that from `gathers`, which are far more varied than the paper's.
"""
