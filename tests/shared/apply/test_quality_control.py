import base64
import importlib
import json
import re
import warnings
from functools import partial

import numpy as np
import pytest
from PIL import Image

from jun_dncnn.apply import denoise
from shared import io
from shared.apply import views
from shared.apply.pictures import Style
from shared.apply.signal_kept import Kept
from shared.classical.filters import band_pass, gaussian_smooth
from shared.errors import UserError

RNG, DT = np.random.default_rng(0), 0.004
SIGNAL = np.sin(0.5 * np.arange(600) + 1.2 * np.arange(60)[:, None]).astype(np.float32)
NOISE = RNG.standard_normal(SIGNAL.shape, np.float32)
FLAT = np.tile(SIGNAL[0], (60, 1))
CONE = 30 * NOISE * (np.arange(60)[:, None] < np.arange(600) / 30)


def kept(noise, given, output):
    found = Kept(noise, given.shape[1], DT, 0.0)
    found.add(given, output)
    return found


@pytest.mark.parametrize(
    ("noise", "given", "good", "ruined"),
    [
        ("random", SIGNAL + NOISE, SIGNAL, gaussian_smooth(SIGNAL + NOISE, 1.5, 0)),
        ("moveout", FLAT + 2 * SIGNAL, FLAT, FLAT / 2),
        ("ground roll", SIGNAL + CONE, SIGNAL, SIGNAL / 3),
        ("multiples", SIGNAL + FLAT, SIGNAL, SIGNAL * (np.arange(600) < 400)),
        ("ghosts", SIGNAL, -1.5 * SIGNAL, SIGNAL * (np.arange(600) < 400)),
    ],
)
def test_lost_signal_is_noticed_however_much_noise_goes(noise, given, good, ruined):
    assert kept(noise, given, good).loss() is None
    assert kept(noise, given, ruined).loss()


def test_the_summary_names_what_was_kept_and_the_times_that_were_emptied(capsys):
    found = kept("multiples", SIGNAL, SIGNAL * np.where(np.arange(600) < 400, 1, 0.1))
    with pytest.warns(match=r"emptied at 1.6-2.4 s, where 1% is left"):
        found.judge(strict=False)
    found.report()
    assert "100% at 1.2-1.6 s, 1% at 1.6-2 s" in capsys.readouterr().err
    with warnings.catch_warnings(action="error"):
        kept("ghosts", SIGNAL, -SIGNAL).report()
    assert "Removed" not in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::shared.errors.DataWarning")
@pytest.mark.parametrize(
    ("paper", "function", "method"),
    [
        ("jun_dncnn", "denoise", "gaussian"),
        ("durall_unet", "demultiple", "radon"),
        ("jia_groundroll", "remove_ground_roll", "high_pass"),
        ("bao_unet", "remove_multiples", "predictive"),
        ("kiraz_cnn", "remove_multiples", "linear_filter"),
    ],
)
def test_a_window_changes_nothing_outside_it(paper, function, method, command):
    np.save("in.npy", data := band_pass(NOISE[:16], DT, (5, 10, 30, 40)))
    named = {"experiment": "sigsbee"} if paper == "kiraz_cnn" else {}
    for name, more in {"whole.npy": [], "part.npy": ["--window", "1,2"]}.items():
        more = [*more, *(f"--experiment={x}" for x in named.values())]
        command(f"{paper}.apply", "in.npy", name, "--dt", DT, "--method", method, *more)
    whole, part = np.load("whole.npy"), np.load("part.npy")
    np.testing.assert_array_equal(part[:, :251], data[:, :251])
    np.testing.assert_array_equal(part[:, 500:], data[:, 500:])
    np.testing.assert_allclose(part[:, 276:474], whole[:, 276:474], atol=1e-6)
    assert np.abs(part - data)[:, 252].max() < 0.05 * np.abs(whole - data).max()
    call = partial(getattr(importlib.import_module(f"{paper}.apply"), function), **named)
    np.testing.assert_allclose(call(data, dt=DT, method=method, window=(1, 2)), part, atol=1e-5)
    with pytest.raises(UserError, match="holds nothing"):
        call(data, dt=DT, method=method, window=(1000, 2000))


def test_a_picture_has_a_pixel_for_each_trace(command):
    np.save("in.npy", RNG.normal(size=(1285, 40)))
    options = "--method", "gaussian", "--stretch", 1, "--gain", "agc", "--clip", 95
    command("jun_dncnn.apply", "in.npy", "out.npy", "--plot", "a.png", *options)
    assert Image.open("a.png").width > 2 * 1285


def test_a_page_holds_the_results_and_its_files_name_as_text(command, tmp_path):
    np.save(name := "<!--<script>.npy", cube := RNG.normal(size=(30, 12, 50)).astype(np.float32))
    options = "--method", "gaussian", "--stretch", 1, "--plot", "a.html"
    command("jun_dncnn.apply", name, "out.npy", *options)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.count("<script") == 2 and "http" not in page.replace("http-equiv", "")
    content = json.loads(re.search(r'json">(.*?)</script>', page)[1])
    assert content["name"] == f"{name}, by gaussian" and len(content["views"]) == 12
    last = content["views"][-1]
    number = int(last["title"].split()[1]) - 1
    values = np.frombuffer(base64.b64decode(last["values"]), "<f2").reshape(2, 12, 50)
    both = values * np.frombuffer(base64.b64decode(last["scales"]), "<f4").reshape(2, 12, 1)
    for found, true in (both[0], np.load("out.npy")[number]), (both.sum(axis=0), cube[number]):
        assert np.corrcoef(found.ravel(), true.ravel())[0, 1] > 0.9999


@pytest.mark.parametrize(
    ("gathers", "traces", "samples"), [(50, 300, 700), (1, 9000, 3000), (2, 3, 3_000_000)]
)
def test_a_page_stays_under_15_mb(gathers, traces, samples, tmp_path):
    chosen = views.choose(np.arange(gathers * traces).reshape(gathers, -1), samples, "shot", True)
    shown = [(view, io.Seismic(view.output, DT)) for view in chosen]
    views.write_page(tmp_path / "a.html", "a", shown, Style())
    assert 5e6 < (tmp_path / "a.html").stat().st_size < 15e6


@pytest.mark.parametrize(
    "arguments",
    [{"data": "a.sgy"}, {"data": [[1, 2], [3]]}, {"dt": "4ms"}, {"strength": "x"}, {"window": 3}],
)
def test_a_mistake_in_python_is_one_clear_error(arguments):
    with pytest.raises(UserError) as caught:
        denoise(**{"data": SIGNAL, "dt": DT, "method": "fx"} | arguments)
    assert caught.value.__cause__ is None


def test_in_python_tensorflow_starts_in_silence(python, monkeypatch):
    monkeypatch.delenv("TF_CPP_MIN_LOG_LEVEL")
    call = "denoise(numpy.random.default_rng(0).normal(size=(9, 30)), stretch=1)"
    done = python("-c", f"import numpy; from jun_dncnn.apply import denoise; {call}")
    assert (done.returncode, done.stderr) == (0, "")
