"""Durall et al. (2023): a U-net that removes multiples from moveout-corrected gathers."""
