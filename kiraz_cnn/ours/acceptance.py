"""Whether the weights of `--like` passed the checks on the user's own shots."""

from collections.abc import Mapping
from typing import Any

from shared._files import read_json, write_json
from shared.runs import Run, results

_FILE = "checks.json"  # Unlike results.json, it travels in a pack.
_LEAST_FALL = 6.0  # dB.
_MOST_CHANGED, _LEAST_KEPT = 0.25, 0.1  # Shares of the energy.


def store_checks(run: Run[Any], scores: Mapping[str, float]) -> None:
    """Keep the network's `own_scores` with its weights."""
    write_json(run.folder / _FILE, dict(scores))


def failed_checks(run: Run[Any]) -> list[str]:
    """Return the cause and the cure of each check that a run's network has failed."""
    if (run.folder / _FILE).exists():
        return failures(read_json(run.folder / _FILE))
    if "like" in run.files and (run.folder / "results.json").exists():
        metrics = results.read_results(run.folder)["metrics"]
        return failures({name: x["value"] for name, x in metrics.items()})
    return []


def failures(scores: Mapping[str, float]) -> list[str]:
    found = []
    if (fall := scores.get("multiple_fall_db", _LEAST_FALL)) < _LEAST_FALL:
        found.append(
            f"on your shots the first multiple falls by only {fall:.1f} dB; compare the sea "
            "floors in modelled.png, or use durall on CDP gathers"
        )
    if (changed := scores.get("primaries_changed", 0)) > _MOST_CHANGED:
        found.append(
            f"above the first multiple it changes {changed:.0%} of your shots' energy; check the "
            "tow depths, and look at cleaned.png"
        )
    if (kept := scores.get("kept_below", 1)) < _LEAST_KEPT:
        found.append(
            f"from the first multiple on it keeps only {kept:.0%} of your shots' energy, as a mute "
            "would; look at cleaned.png, or use durall on CDP gathers"
        )
    return found
