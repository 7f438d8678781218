"""Gathers whose waveforms are traces of field stacks: by default, those that only test."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from durall_unet.physics import kinematics
from durall_unet.physics.gather import Gather, as_recorded, multiple_gain
from durall_unet.physics.kinematics import DT
from durall_unet.recipe import TEST_STACKS, PaperRecipe
from shared import datasets
from shared.modelling.draws import log_uniform
from shared.modelling.moveout import OVERSAMPLING, shuey
from shared.normalisation import rms
from shared.signal.resampling import read_at, stretched

_USED = {"f3": slice(40, 463), "penobscot": slice(100, 900), "npra": slice(100, 900)}
_USED |= {"salt_dome": slice(60, 800), "bend": slice(150, 1000), "ln472": slice(150, 750)}
_NEIGHBOURS = 3


@dataclass(frozen=True)
class RealTraces:
    """One place in a stack gives the primaries, and others in that stack the multiples.

    From near to far offsets a gather passes through neighbouring traces of the stack, whose
    differences give it natural changes of waveform. Moveouts and mutes are drawn as in training.

    With `ideal`, primaries are exactly flat, multiples are exact parabolas, and nothing changes
    with offset: all that the Radon transform assumes. `drift` scales the change of waveform, and
    `stretch` its length.
    """

    recipe: PaperRecipe
    ideal: bool = False
    stacks: tuple[str, ...] = TEST_STACKS
    drift: float = 1.0
    stretch: float = 1.0

    def draw(self, traces: int, samples: int, rng: np.random.Generator) -> Gather:
        recipe = self.recipe
        stack = _live_traces(self.stacks[rng.integers(len(self.stacks))], self.stretch)
        survey = kinematics.draw_survey(traces, samples, recipe, rng)
        t0, x = survey.times, (survey.offsets / survey.offsets[-1])[:, None]
        flat = np.tile((t0 - t0[survey.window.start]) / DT, (traces, 1))

        def along(curves: np.ndarray) -> np.ndarray:
            """A new place in the stack, with its sample at each `t0` moved to `curves`."""
            rising, wanted = np.maximum.accumulate(curves, axis=1), np.arange(samples)
            origins = np.array([np.interp(wanted, curve, np.arange(len(t0))) for curve in rising])
            waveforms = self._waveforms(stack, x * self.drift * (not self.ideal), len(t0), rng)
            events = read_at(waveforms, origins * OVERSAMPLING)
            if not self.ideal:
                events *= shuey(1, rng.normal(-0.4, 0.6), read_at(survey.sines(t0), origins))
            return events / rms(events)

        if self.ideal:
            label = along(flat)
            multiples = along(flat + log_uniform(recipe.multiple_moveout, rng) * x**2)
            both = label + multiples * multiple_gain(recipe, rng)
            return Gather(both / rms(both), label / rms(both), survey.offsets)
        label = along(survey.corrected(kinematics.primary_times(survey, t0, recipe, rng)))
        multiples = np.zeros_like(label)
        for share in rng.dirichlet(np.ones(rng.integers(1, 3))):
            arrivals = kinematics.multiple_times(survey, t0, 0, recipe, rng)
            multiples += np.sqrt(share) * along(survey.corrected(arrivals))
        return as_recorded(label, multiples * multiple_gain(recipe, rng), survey, recipe, rng)

    @staticmethod
    def _waveforms(
        stack: np.ndarray, x: np.ndarray, samples: int, rng: np.random.Generator
    ) -> np.ndarray:
        first, top = rng.integers(len(stack) - _NEIGHBOURS), rng.integers(stack.shape[1])
        padding = (0, 0), (0, samples)  # A stack that is too short goes on upside down.
        near = np.pad(stack[first : first + _NEIGHBOURS], padding, "reflect")[
            :, top : top + samples
        ]
        weights = (1 - np.abs(x * (_NEIGHBOURS - 1) - np.arange(_NEIGHBOURS))).clip(0)
        return (weights @ stretched(near, OVERSAMPLING)).astype(np.float32)


@cache
def _live_traces(name: str, stretch: float) -> np.ndarray:
    stack = datasets.for_training(name)[:, _USED.get(name, slice(None))]
    stack = stack[(stack != 0).mean(axis=1) > 0.9]
    return stack if stretch == 1 else stretched(stack, stretch)
