"""Jia, Lu, Zhang and Miao (2024): a CNN that separates ground roll from reflections.

Z. Jia, W. Lu, M. Zhang and Y. Miao (2024), Ground-roll separation from land seismic records based
on convolutional neural network. arXiv:2409.03878. We have read only its abstract. The rest is as
a public reimplementation reports it (github.com/anupamd10/Ground-Roll, commit ae44608b).

The two bands                      `physics.bands`
The trunk, the heads and the loss  `model`, and its values in `recipe`
Synthetic gathers and patches      `physics.gathers`, `data`
Training                           `train`, as the experiment `reported`
Table 1                            `evaluate`, `scores`
The discriminative term's weight   `studies.term_study`
Not in the paper                   `ours`, the network that `apply` takes by default
"""
