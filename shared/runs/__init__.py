"""Recipes with their origins, run folders, packs and results. None of it needs Keras."""

from shared.runs.folders import Run
from shared.runs.opening import load_run

__all__ = ["Run", "load_run"]
