"""Jun, Jou, Kim, Lee and Kim (2020): random noise removed from sections by a DnCNN.

H. Jun, H.-T. Jou, C.-H. Kim, S. H. Lee and H.-J. Kim (2020), Random noise attenuation of sparker
seismic oceanography data with machine learning. Ocean Science 16, 1367. The numbers of sections
and figures are the preprint's.

Section 2.2, figure 1, equation 2  `model`, and its values in `recipe`
Section 2.4, equation 3            `data`, `physics.ground_truth`, `physics.noise`
Section 3.1                        `train`
Sections 3.2 and 3.3               `evaluate`, and equations 4 to 6 in `scores`
Section 4, figure 19               `studies.slope_spectrum`
Not in the paper                   `ours`, a network for any random noise
"""
