"""Bao et al. (2022): a U-net that removes surface and internal multiples, trace by trace."""
