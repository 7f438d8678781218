"""Kiraz, Snieder and Sheiman (2023): free-surface multiples removed trace by trace."""
