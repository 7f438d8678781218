"""The experiment `field`, which is beyond the paper: a U-net that sees the whole of a land shot.

It widens the shots of `synthetic`, and takes that experiment's modules where it has none.
"""
