"""Every notebook, at a tiny size and in this process. `make notebooks` runs them in full."""

import json
import tempfile

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

from seisrepro.exercises import check
from tools import course

NOTEBOOKS = sorted(course.SOLVED.glob("*.ipynb"))


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        assert not cell["outputs"], "clear the outputs before committing"
        source = "".join(line for line in cell["source"] if not line.startswith("%"))
        yield source, cell["metadata"].get("tags", [])


@pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_offline_and_draws(path, tiny_arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    drawn, start = [], Figure.__init__
    monkeypatch.setattr(Figure, "__init__", lambda *a, **k: drawn.append(start(*a, **k)))
    plt.switch_backend("agg")
    tiny = {"SETTINGS": tiny_arguments.get(path.stem[2:], [])[1:], "STEPS": 2, "ONLINE": False}
    tiny |= {"CELL": 20.0, "PEAK_FREQUENCY": 8.0}

    names, tags = {}, []
    for source, own in code_cells(path):
        exec(source, names)
        names |= tiny if "parameters" in own else {}
        tags += own
        plt.close("all")  # As Jupyter does.
    assert len(drawn) >= 3
    assert tags.count("exercise") == 3 and "Not tried" not in capsys.readouterr().out
    pictures = [x.removeprefix("picture-") for x in tags if x.startswith("picture-")]
    assert pictures
    for name in pictures:
        assert (course.ROOT / "docs/figures/course" / f"{path.stem}_{name}.webp").exists()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_students_copy_is_current_and_has_starters_but_no_solutions(path, capsys):
    copy, names = path.parents[1] / path.name, {"check": check}
    text = copy.read_text(encoding="utf-8")
    assert text == course.for_students(path), "run python -m tools.course"
    assert "# Solution" not in text and "docs/figures" not in text
    for source, tags in code_cells(copy):
        if "exercise" in tags or source.startswith("check("):
            exec(source, names)
    assert capsys.readouterr().out.count("Not tried") == 3


@pytest.mark.parametrize(
    ("answer", "said"), [(75, "Right"), (37.5, "Not yet"), ("75", "one number")]
)
def test_a_check_tells_right_from_wrong(answer, said, capsys):
    check(notch=answer)
    assert said in capsys.readouterr().out
