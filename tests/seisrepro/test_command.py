import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def seisrepro(tmp_path):
    def run(*arguments):
        line = [Path(sys.executable).with_name("seisrepro"), *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_alone_it_lists_the_papers_and_what_each_is_for(seisrepro):
    listed = seisrepro().stdout
    assert all(f"\n  {name} " in listed for name in ("kiraz", "jia", "jun", "durall", "bao"))
    assert "ground roll" in listed
    assert seisrepro("--version").stdout.startswith("seisrepro 0.")


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        ("train jun", "--noise-from"),
        ("evaluate kiraz_cnn", "--model"),
        ("study durall", "--arms"),
        ("reproduce", "--dry-run"),
        ("data", "--verify"),
    ],
)
def test_each_command_has_its_own_help(seisrepro, words, flag):
    shown = seisrepro(*words.split(), "--help").stdout
    assert shown.startswith(f"usage: seisrepro {words} ")
    assert flag in shown


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ("fit jun", "use train, evaluate"),
        ("train", "bao, durall, jia, jun, kiraz"),
        ("apply in.sgy out.sgy", "not 'in.sgy'"),
        ("study jun", "bao, durall, jia, kiraz, not 'jun'"),
        ("train jun --fast", "see seisrepro train jun --help"),
    ],
)
def test_a_mistake_gets_one_line(seisrepro, words, cure):
    done = seisrepro(*words.split())
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cure in done.stderr


def test_it_does_what_the_papers_script_does(seisrepro, command):
    np.save("in.npy", np.random.default_rng(0).normal(size=(20, 60)))
    options = "--method", "gaussian", "--stretch", 1
    command("jun_dncnn.apply", "in.npy", "script.npy", *options)
    assert seisrepro("apply", "jun", "in.npy", "command.npy", *options).returncode == 0
    np.testing.assert_array_equal(np.load("command.npy"), np.load("script.npy"))
