"""Durall et al. (2023): a U-net that removes multiples from moveout-corrected gathers.

R. Durall, A. Ghanim, N. Ettrich and J. Keuper (2023), An in-depth study of U-net for seismic data
conditioning: Multiple removal by moveout discrimination. Geophysics.

Figure 1, tables 1 and 2     `model`, and their values in `recipe`
Training data set            `data`, `physics.kinematics`, `physics.synthetic`
Equation 1, the optimisers   `train`
The metrics                  `evaluate`, `scores`
Alternative topologies       `studies.topologies`
Figures 2 and 6              `studies.inspection`
Table 3, the conclusions     `studies.ablation`, `studies.conclusions`
Not in the paper             `ours`, in which the U-net corrects a Radon transform
"""
