"""A task's inputs as files for another program, and that program's outputs."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from shared import io
from shared._files import atomic, refuse_to_overwrite, staged, together
from shared._progress import say, tracked
from shared.bench.cases import Case
from shared.errors import UserError, warn
from shared.io._suffixes import named_kind


def export(cases: Sequence[Case], folder: Path) -> None:
    """Each input as .npy and SEG-Y, with its geometry as text, and any examples. No answer."""
    records, columns = {}, dict[str, np.ndarray | None]()
    for case in cases:
        records[case.name] = io.Seismic(case.data, case.dt, offsets=case.offsets)
        columns |= {f"{case.name}_{x}.txt": getattr(case, x) for x in ("offsets", "positions")}
        if case.examples:
            records["example_inputs"], records["example_labels"] = (
                io.Seismic(x, case.dt) for x in case.examples
            )
            columns["example_positions.txt"] = case.example_positions
    files = {folder / f"{name}.{x}": one for name, one in records.items() for x in ("npy", "sgy")}
    texts = {folder / name: values for name, values in columns.items() if values is not None}
    refuse_to_overwrite([], [*files, *texts], force=False)
    with together([*files, *texts], force=False):
        for path, seismic in files.items():
            io.write(path, seismic)
        for path, values in texts.items():
            with atomic(path) as temporary:
                np.savetxt(temporary, values, "%.2f")
    say(
        f"Wrote {len(cases)} cases into {folder}. Put your outputs under the "
        "same names into another folder, and give that to --score."
    )


def export_pairs(pairs: Iterable[Case], count: int, folder: str | Path | None) -> None:
    """Write pairs as numbered .npy files into `inputs` and `labels`, and any into `offsets`."""
    if folder is None or count < 1:
        raise UserError("--training needs a count of 1 or more, and a folder; give --export DIR")
    if Path(folder).exists() and (Path(folder).is_file() or any(Path(folder).iterdir())):
        raise UserError(f"{folder} is not empty; give --export a new folder")
    with staged(Path(folder)) as partial:
        for number, pair in zip(tracked(range(count), "Pairs", 2), pairs, strict=False):
            parts = {"inputs": pair.data, "labels": pair.answer, "offsets": pair.offsets}
            for part, values in parts.items():
                if values is not None:
                    (partial / part).mkdir(exist_ok=True)
                    np.save(partial / part / f"{number:0{len(str(count))}}.npy", values)
    say(f"Wrote {count} pairs into {Path(folder, 'inputs')} and {Path(folder, 'labels')}")


def outputs_in(folder: Path, cases: Sequence[Case]) -> list[np.ndarray]:
    """For each case, the file of its name in any format. Time may lie along either axis."""
    if not folder.is_dir():
        raise UserError(f"{folder} is not a folder; name the one with your outputs")
    outputs = [_output(folder, case) for case in cases]
    pairs = zip(cases, outputs, strict=True)
    if same := [
        case.name for case, x in pairs if not case.is_clean and np.array_equal(x, case.data)
    ]:
        warn(f"in {folder}, these are still the exported inputs: {', '.join(same)}")
    return outputs


def _output(folder: Path, case: Case) -> np.ndarray:
    paths = [x for x in sorted(folder.glob(f"{case.name}.*")) if named_kind(x)]
    if not paths:
        raise UserError(
            f"{folder} has no output for {case.name}; save it as {case.name}.npy or .sgy"
        )
    found = {}
    for path in paths:
        data = io.read(path, shape=case.data.shape if named_kind(path) == "raw" else None).data
        if case.data.shape not in (data.shape, data.T.shape):
            traces, samples = case.data.shape
            raise UserError(
                f"{path} has the shape {data.shape}; give {traces} traces of {samples} samples"
            )
        found[path] = data if data.shape == case.data.shape else data.T
    # An output may have been saved over one of the two exported inputs, and beside the other.
    changed = [x for x in found.values() if not np.array_equal(x, case.data)] or [case.data]
    if not all(np.allclose(x, changed[0], 1e-4, 1e-4 * np.abs(x).max()) for x in changed[1:]):
        raise UserError(f"{' and '.join(map(str, paths))} differ; keep one output for each case")
    return changed[0]
