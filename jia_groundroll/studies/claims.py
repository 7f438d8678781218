"""The tests of the claims that `recipe.CLAIMS` lists."""

from pathlib import Path

from jia_groundroll import data
from jia_groundroll.evaluate import by_each_method
from jia_groundroll.methods import separated
from jia_groundroll.recipe import ALIASED, PaperRecipe
from shared import metrics
from shared._progress import tracked
from shared.apply.network import predictor
from shared.runs import Run
from shared.runs.claims import Cases


def measure(run: Run[PaperRecipe], untrained: Run[PaperRecipe], _: Path) -> Cases:
    """Score the rows of table 1 whose ground roll is aliased. Each gather is a case."""
    cases = {}
    for number in tracked(ALIASED, "Table 1"):
        recipe, shots = data.table_row(run.recipe, number)
        cleaned = by_each_method(run, recipe, shots)
        cleaned["untrained"] = [separated(predictor(untrained), recipe, x.record) for x in shots]
        cases[f"test_{number}"] = {
            name: [metrics.snr(shot.label, x) for shot, x in zip(shots, found, strict=True)]
            for name, found in cleaned.items()
        }
    return cases
