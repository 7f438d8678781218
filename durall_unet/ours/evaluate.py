"""Score the guided network on the same tests as the paper's."""

from pathlib import Path
from typing import Any

from durall_unet import evaluate as paper
from durall_unet.data import Sources
from durall_unet.ours.data import load_sources
from durall_unet.ours.predict import load_method
from durall_unet.ours.recipe import OurRecipe
from shared import figures
from shared.runs import Run, results


def evaluate(run: Run[OurRecipe], folder: Path, sources: Sources | None = None) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    curve = figures.learning_curve(results.read_history(run), "Loss (dB)")
    figures.save(curve, folder / "loss.png")
    return paper.score(run, folder, sources or load_sources(run), load_method(run, "network"))
