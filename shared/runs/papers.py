"""A paper as data: the recipes of its experiments, and how its scores are to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shared.errors import UserError
from shared.runs.claims import Claim
from shared.runs.recipes import Presets


@dataclass(frozen=True)
class Paper:
    """What run folders and reports need to know of a paper. It holds no code.

    Attributes
    ----------
    folder
        The package's folder, whose name is the paper's.
    experiments
        The presets of each. The verdict on the paper rests on the first, which is the default.
    published
        The paper's scores, by experiment and metric.
    headline
        Metrics that the scoreboard shows although none is published.
    errors
        How the names of the metrics begin for which lower is better.
    not_comparable
        By (experiment, metric): why our figure cannot be held against the published one.
    stand_in_scores
        The (experiment, metric) whose test data are neither the paper's nor their like.
    to_apply
        The experiment whose network `apply` takes by default, if not the first.
    claims
        All that can be checked, with the main claim first, after any more direct test of ours.
    is_read
        Whether we have read the paper. If not, no claim gets a verdict.
    picture
        The published figure that stands for it in a report, as RUN/NAME.
    """

    folder: Path
    experiments: Mapping[str, Presets[Any]]
    published: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    headline: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()
    not_comparable: Mapping[tuple[str, str], str] = field(default_factory=dict)
    stand_in_scores: tuple[tuple[str, str], ...] = ()
    to_apply: str | None = None
    claims: tuple[Claim, ...] = ()
    is_read: bool = True
    picture: str = ""

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def default(self) -> str:
        """The experiment that `train` runs unless it is told otherwise."""
        return next(iter(self.experiments))

    @property
    def presets(self) -> Presets[Any]:
        """The recipes of the default experiment."""
        return self.experiments[self.default]

    @property
    def claims_folder(self) -> Path:
        """Where the published results of the tests of its claims are."""
        return self.folder / "results" / "claims"

    def presets_of(self, experiment: str) -> Presets[Any]:
        if experiment not in self.experiments:
            known = ", ".join(self.experiments)
            raise UserError(f"{self.name} has no experiment '{experiment}'; choose from {known}")
        return self.experiments[experiment]

    def recipe(self, preset: str, experiment: str | None = None) -> Any:
        """Return one preset of an experiment, which is by default the first."""
        return self.presets_of(experiment or self.default)[preset]

    def direction(self, metric: str) -> int:
        """Return 1 if higher is better, and -1 for an error."""
        return -1 if metric.startswith(self.errors) else 1

    def shipped_weights(self) -> list[str]:
        """Return the experiments whose weights come with the package."""
        names = dict.fromkeys([self.default, self.to_apply or self.default, *self.experiments])
        return [name for name in names if (self.folder / "pretrained" / name).is_dir()]

    def shipped_results(self) -> list[Path]:
        """Return the folder of each published results.json, in the order of the experiments."""
        found = sorted(path.parent for path in self.folder.glob("results/*/results.json"))
        found = [folder for folder in found if folder != self.claims_folder]
        firsts = (x for name in self.experiments for x in found if x.name.split("-")[0] == name)
        return list(dict.fromkeys([*firsts, *found]))
