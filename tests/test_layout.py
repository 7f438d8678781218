"""The rules that keep each paper readable by itself."""

import ast
import graphlib
import importlib
import re
from pathlib import Path

import keras
import numpy as np
import pytest

from seisrepro.papers import papers
from tools import publish

ROOT = Path(__file__).parent.parent
PAPERS = sorted(papers())
LAYERS = [
    "errors",
    "_quiet",
    "_nvidia",
    "_backend",
    "_files",
    "_progress",
    "_threads",
    "cluster",
    "_user_code",
]
LAYERS += [
    "normalisation",
    "metrics",
    "figures",
    "signal",
    "io",
    "catalogue",
    "datasets",
    "classical",
]
LAYERS += [
    "modelling",
    "runs",
    "fast",
    "keras_setup",
    "training",
    "apply",
    "report",
    "bench",
    "cli",
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("seisrepro", "shared", *PAPERS)
    for path in (ROOT / package).rglob("*.py")
}


def imported(name):
    """The modules that one imports, at any depth of its code but under `if __name__`."""
    body = ast.parse(MODULES[name].read_text()).body
    statements = (x for x in body if "__name__ ==" not in ast.unparse(getattr(x, "test", x))[:12])
    for node in (node for statement in statements for node in ast.walk(statement)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (x if x in MODULES else node.module for x in names)


IMPORTS = {name: set(imported(name)) for name in MODULES}


def test_no_package_imports_another_paper_or_the_command():
    for name, imports in IMPORTS.items():
        if (own := name.split(".")[0]) != "seisrepro":
            assert {x.split(".")[0] for x in imports} & {*PAPERS, "seisrepro"} <= {own}, name


def test_no_files_import_each_other_in_a_circle():
    assert "jun_dncnn.train" in IMPORTS["jun_dncnn.experiments"]
    graphlib.TopologicalSorter(IMPORTS).prepare()


def test_only_one_place_imports_a_backend():
    for name, imports in IMPORTS.items():
        assert "._backend" in name or not {"tensorflow", "jax"} & {x.split(".")[0] for x in imports}


def test_only_the_table_of_experiments_imports_ours():
    users = {name for name, x in IMPORTS.items() if ".ours" in " ".join(x) and ".ours" not in name}
    assert users == {"seisrepro.papers", *(f"{paper}.experiments" for paper in PAPERS)}


def test_a_name_means_one_thing_to_every_caller():
    tricks = re.compile(r"meta_path|^def __getattr__|_getframe|run_module|import_module\(f", re.M)
    found = {name for name, path in MODULES.items() if tricks.search(path.read_text())}
    assert found <= {"shared.modelling.acoustic"}


def test_importing_the_lessons_loads_nothing_of_ours(python):
    lessons = ", ".join(f"{paper}.train" for paper in PAPERS)
    done = python("-c", f"import sys, {lessons}; print(*sys.modules)")
    assert "bao_unet.evaluate" in done.stdout and ".ours" not in done.stdout


def test_only_the_migration_knows_an_experiments_name_in_shared():
    names = {name for paper in papers().values() for name in paper.experiments} - {"srme"}
    for path in set((ROOT / "shared").rglob("*.py")) - {MODULES["shared.runs.migrate"]}:
        tests = (x for x in ast.walk(ast.parse(path.read_text())) if isinstance(x, ast.Compare))
        compared = {getattr(x, "value", 0) for test in tests for x in test.comparators}
        assert not names & compared, path


def test_a_layer_of_shared_imports_only_those_below_it():
    for name in (x for x in IMPORTS if x.startswith("shared.")):
        used = {x.split(".")[1] for x in IMPORTS[name] if x.startswith("shared.")}
        assert used <= set(LAYERS[: LAYERS.index(name.split(".")[1]) + 1]), name


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_builds_its_network_of_stock_layers(paper):
    layers = (
        importlib.import_module(f"{paper}.model").build_model(papers()[paper].presets.quick).layers
    )
    assert all(type(layer).__module__.startswith("keras.") for layer in layers)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("script", ["train", "evaluate", "apply"])
def test_each_script_has_its_help(command, paper, script):
    assert "--experiment" in command(f"{paper}.{script}", "--help").stdout


def test_the_commands_help_imports_nothing_slow(python):
    done = python("-X", "importtime", "-m", "seisrepro", "--help")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"tensorflow", "keras", "devito", "scipy", "matplotlib"}


CLASSICAL = """
import runpy, sys
for paper, method in METHODS.items():
    sys.argv[1:] = ["in.npy", f"{paper}.npy", "--dt", "0.004", "--method", method]
    sys.argv += ["--experiment=sigsbee"] * ("kiraz" in paper)
    try:
        runpy.run_module(paper + ".apply", run_name="__main__")
    except SystemExit as stop:
        assert stop.code == 0
print({"tensorflow", "keras"} & sys.modules.keys())
"""


def test_a_classical_method_needs_no_tensorflow(python, tmp_path):
    np.save(tmp_path / "in.npy", np.random.default_rng(0).normal(size=(12, 300)))
    methods = dict(zip(PAPERS, ["predictive", "radon", "fk", "fx", "linear_filter"], strict=True))
    done = python("-c", f"METHODS = {methods}{CLASSICAL}")
    assert done.stdout == "set()\n", done.stderr


@pytest.mark.parametrize("page", publish.pages(), ids=lambda page: page.name)
def test_tables_in_the_docs_are_the_shipped_results(page):
    text = page.read_text(encoding="utf-8")
    assert text == publish.refreshed(text), "run python -m tools.publish"


def test_a_changed_table_is_noticed():
    stale = "<!-- results kiraz_cnn/sigsbee -->\n| cc | 1.0 |\n<!-- end -->"
    assert "| correlation, mean of three | 0.97 |" in publish.refreshed(stale)


def test_all_shipped_weights_together_stay_under_60_mb():
    assert 1e6 < sum(path.stat().st_size for path in ROOT.glob("*/pretrained/*/*")) < 60e6


def test_every_figure_is_shown_and_together_they_stay_under_12_mb():
    figures = [path for path in ROOT.glob("docs/figures/**/*") if path.is_file()]
    texts = "".join(
        path.read_text() for path in [*publish.pages(), *ROOT.glob("notebooks/solved/*")]
    )
    assert [x for x in figures if x.relative_to(ROOT / "docs").as_posix() not in texts] == []
    assert 1e6 < sum(path.stat().st_size for path in figures) < 12e6


def test_weights_stored_as_float16_take_half_the_room_and_load_as_float32(tmp_path):
    model = keras.Sequential([keras.Input((300,)), keras.layers.Dense(300)])
    full, half = tmp_path / "full.keras", tmp_path / "half.keras"
    model.save(full)
    publish.copy_as_float16(full, half)
    assert half.stat().st_size < 0.55 * full.stat().st_size
    kernel = keras.saving.load_model(half).get_weights()[0]
    assert kernel.dtype == np.float32
    np.testing.assert_array_equal(kernel, model.get_weights()[0].astype(np.float16))
