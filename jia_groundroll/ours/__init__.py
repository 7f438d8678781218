"""What is beyond the paper: modelled land shots, and `synthetic`, a dilated network for them.

`field`, which `apply` takes by default, builds on these.
"""
