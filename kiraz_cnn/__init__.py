"""Kiraz, Snieder and Sheiman (2023): free-surface multiples removed trace by trace.

M. S. R. Kiraz, R. Snieder and J. Sheiman (2023), Removing the effects of free-surface from seismic
data using convolutional neural networks, Part 1: Theory and sensitivity analysis. Report CWP-1008,
Center for Wave Phenomena, Colorado School of Mines.

Network architecture, figure 3        `model`, and its values in `recipe`
Equation 2, the optimiser             `train`
Network training, figures 6 to 10     `data`, `physics.earth`
Numerical examples, figures 11 to 21  `evaluate`, `scores`, `studies.figures`
Not in the paper                      `ours`, which fits the training data to a user's survey
"""
