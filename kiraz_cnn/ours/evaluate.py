"""Score a network on flat beds that it never saw, and draw what it makes of the user's shot."""

from pathlib import Path
from typing import Any

from kiraz_cnn import evaluate as paper
from kiraz_cnn.ours import checks, data
from kiraz_cnn.ours.own_scores import own_scores, warn_of_failure
from kiraz_cnn.ours.recipe import OurRecipe
from kiraz_cnn.studies import held_out
from shared import figures
from shared.runs import Run


def evaluate(run: Run[OurRecipe], folder: Path) -> dict[str, Any]:
    """Write results.json and the figures into `folder`, and return the results."""
    if not run.recipe.flat_layers:
        return paper.evaluate(run, folder)
    pairs = data.load_part(run, "held_out")
    if "like" not in run.files:
        return held_out.evaluate(run, pairs, folder)
    figures.save(checks.cleaned_shot(run), folder / "cleaned.png")
    if own := own_scores(run):
        warn_of_failure(own["network"])
    return held_out.evaluate(run, pairs, folder, draw=False, more=own)
