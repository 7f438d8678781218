"""A user's training data: an input file and its label."""

from pathlib import Path

import numpy as np

from shared.errors import UserError
from shared.io import Seismic, read


def read_pair(input_path: str | Path, label_path: str | Path) -> tuple[Seismic, Seismic]:
    """Read two files that must hold the same traces on the same time axis, all finite."""
    inputs, labels = read(input_path), read(label_path)
    if inputs.data.shape != labels.data.shape:
        raise UserError(
            f"the input has (traces, samples) = {inputs.data.shape} and the label "
            f"{labels.data.shape}; give the same traces in both"
        )
    if inputs.dt and labels.dt and inputs.dt != labels.dt:
        raise UserError(
            f"the input is sampled at {inputs.dt:g} s and the label at {labels.dt:g} s; "
            "resample one of them"
        )
    if inputs.headers and labels.headers and np.any(inputs.start != labels.start):
        raise UserError("the input and the label have different recording delays; align them")
    for path, seismic in (input_path, inputs), (label_path, labels):
        if len(broken := np.flatnonzero(~np.isfinite(seismic.data).all(axis=1))):
            raise UserError(f"trace {broken[0] + 1} of {path} has NaN or infinity; zero it")
    return inputs, labels
