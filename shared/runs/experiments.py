"""The table in which a package names the recipes and the code of each of its experiments."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from shared.runs.folders import Run
from shared.runs.papers import Paper
from shared.runs.recipes import Presets


class Cost(NamedTuple):
    """What a run's data need: seconds of modelling, and bytes in memory and on disk."""

    steps_per_epoch: int
    modelling: float = 0
    held: float = 0
    cached: float = 0


class Training(NamedTuple):
    """The functions of one network that need Keras.

    Attributes
    ----------
    train, compiled_model
        Those of its train.py.
    evaluate
        Takes a run, the folder for its results, and any sources from `own_sources`.
    own_sources
        Reads a user's files into the sources that `train` and `evaluate` take.
    fitted_to_files
        Puts into a run's recipe what a user's files dictate, such as their sampling.
    cost
        For `--dry-run`. It downloads and stores nothing.
    batches
        The stream on which a paper's own network trains, for `seisrepro bench --training`.
    """

    train: Callable[..., dict[str, Any]]
    compiled_model: Callable[..., Any]
    evaluate: Callable[..., dict[str, Any]]
    own_sources: Callable[[Run[Any]], Any]
    fitted_to_files: Callable[[Run[Any], argparse.Namespace], Run[Any]] = lambda run, _: run
    cost: Callable[[Run[Any]], Cost] = lambda run: Cost(run.recipe.steps_per_epoch)
    batches: Callable[[Run[Any]], Any] | None = None


class Experiment(NamedTuple):
    """One network under every preset.

    `predict` is what the package's `apply` calls. `training` imports the rest only when it is
    called, since Keras takes seconds to load and a classical method or a report needs none of it.
    """

    presets: Presets[Any]
    predict: Callable[..., Any]
    training: Callable[[], Training]


@dataclass(frozen=True)
class Table:
    """All the experiments of a package: those of its paper, and ours.

    `add_flags` gives `train` any flags of this package alone, and `read_flags` turns them into
    the flags that every package has.
    """

    published: Paper
    experiments: Mapping[str, Experiment]
    to_apply: str
    add_flags: Callable[[argparse.ArgumentParser], None] = lambda parser: None
    read_flags: Callable[[argparse.Namespace], None] = lambda arguments: None

    @cached_property
    def paper(self) -> Paper:
        """The paper with our experiments too, which opens any run of the package."""
        presets = {name: experiment.presets for name, experiment in self.experiments.items()}
        return replace(self.published, experiments=presets, to_apply=self.to_apply)

    def __getitem__(self, run: Run[Any]) -> Experiment:
        return self.experiments[run.experiment]
