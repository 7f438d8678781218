"""The experiment `synthetic`, which is beyond the paper: a dilated network for any land shot.

A module with the name of one of the paper's takes its place. `field` builds on these.
"""
