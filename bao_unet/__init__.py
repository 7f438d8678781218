"""Bao et al. (2022): a U-net that learns multiple elimination from a few shots.

P. Bao, Y. Shi, W. Wang, J. Xu and X. Guo (2022), Surface-related and internal multiple elimination
using deep learning. Energies 15, 3883. doi:10.3390/en15113883.

Section 2.2, figure 1, equations 7 and 9  `model`, and its values in `recipe`
Section 2.3, equation 8                   `train`, `data`
Sections 3.1 and 3.2: the lines           `physics.earth`, `physics.surveys`, `physics.selection`
Section 3: the scores                     `evaluate`, `scores`, `studies.real_section`
Table 1                                   `studies.filter_study`
Not in the paper                          `ours`, a deeper network that trains on varied traces
"""
