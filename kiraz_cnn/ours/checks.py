"""Pictures of a user's own shot, which has no label to score it by."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import fft

from kiraz_cnn.ours import shots, survey
from kiraz_cnn.ours.predict import cleaned
from kiraz_cnn.ours.recipe import OurRecipe
from shared import figures, io
from shared.normalisation import rms
from shared.runs import Run


def draw_modelled(run: Run[OurRecipe]) -> Path:
    """Draw a real shot beside a modelled one, to be looked at before the training has ended."""
    recipe, (shot, offsets) = run.recipe, _middle_shot(run)
    shot = survey.without_bubble(shot, run.trained_on.get("bubble_filter"))
    both = [survey.on_the_axis(shot, recipe), shots.typical_shot(recipe, offsets)]
    both = [x / shots.survey_scale(x) * time_gain(recipe) for x in both]
    shown = dict(zip(("Your shot", "A modelled shot, over made-up beds"), both, strict=True))
    figure = figures.panels(shown, recipe.dt, recipe.start, offsets / 1e3, "Offset (km)", 96)
    figures.save(figure, path := run.folder / "modelled.png")
    return path


def cleaned_shot(run: Run[OurRecipe]) -> Figure:
    """Input, output and removed part, each over its autocorrelation. Gained by time."""
    recipe, (shot, offsets) = run.recipe, _middle_shot(run)
    data, dt, start = shot.seismic.data, shot.seismic.dt, float(np.min(shot.seismic.start))
    output, shown = cleaned(run, shot.seismic), {}
    for title, traces in {"Input": data, "Output": output, "Removed": data - output}.items():
        each = shot._replace(seismic=io.Seismic(traces, dt, start))
        shown[title] = survey.on_the_axis(each, recipe) * time_gain(recipe)

    figure = Figure((10, 9), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True, sharey="row", height_ratios=(3, 2))
    for (above, below), (title, traces) in zip(grid.T, shown.items(), strict=True):
        # Without its ghosts a wavelet has another size, so the output has its own clip.
        clip = figures.clip_level([traces if title == "Output" else shown["Input"]], 96)
        figures.draw_section(above, traces, clip, recipe.dt, recipe.start, offsets / 1e3)
        figures.draw_section(below, autocorrelation(traces), 0.15, recipe.dt, 0, offsets / 1e3)
        above.set_title(title, fontsize=11)
        below.set_xlabel("Offset (km)")
    grid[0, 0].set_ylabel("Time (s)")
    grid[1, 0].set_ylabel("Lag of the autocorrelation (s)")
    return figure


def autocorrelation(traces: np.ndarray) -> np.ndarray:
    """Autocorrelate each trace, to 1 at lag zero. A multiple shows at the water's period."""
    samples = traces.shape[1]
    power = np.abs(fft.rfft(traces / rms(traces, axis=1), 2 * samples)) ** 2
    return fft.irfft(power)[:, : 2 * samples // 3] / samples


def _middle_shot(run: Run[OurRecipe]) -> tuple[survey.UserShot, np.ndarray]:
    found = survey.read_shots(run)
    shot = found[len(found) // 2]
    return shot, shot.offsets + (0 if shot.placed else run.recipe.near_offset)


def time_gain(recipe: OurRecipe) -> np.ndarray:
    return (recipe.times.clip(0) / recipe.times.mean()).astype(np.float32)
