"""The page of `--plot check.html`, in a real browser."""

import re
import shutil

import numpy as np
import pytest
import segyio

from shared import io
from shared.apply import views
from shared.apply.pictures import Style
from shared.modelling.wavelets import ricker

RNG = np.random.default_rng(0)


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="needs the extra 'browser'")
    if not (path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def opened(browser, tmp_path):
    page, errors = browser.new_page(viewport={"width": 1400, "height": 800}), []
    page.on("pageerror", lambda error: errors.append(error))

    def open_page(*pairs, dt=0.004, start=0.0, gain="none"):
        """Each pair is an input and its output. With none, the page is already written."""
        firsts = np.cumsum([0, *(len(x) for x, _ in pairs)])
        shown = [
            (views.View(f"Gather {n + 1}", first + np.arange(len(x)), y), io.Seismic(x, dt, start))
            for n, (first, (x, y)) in enumerate(zip(firsts, pairs, strict=False))
        ]
        if pairs:
            views.write_page(tmp_path / "a.html", "a", shown, Style(), gain)
        page.goto((tmp_path / "a.html").as_uri())
        return page

    yield open_page
    page.close()
    assert not errors


def noise(traces=20, samples=200):
    return RNG.normal(size=(traces, samples)).astype(np.float32)


def point_at(page, u, v, canvas="#section"):
    box = page.locator(canvas).bounding_box()
    page.mouse.move(
        box["x"] + 58 + u * (box["width"] - 72), box["y"] + 22 + v * (box["height"] - 62)
    )
    return page.inner_text("#place")


@pytest.mark.parametrize(("dt", "start", "time"), [(0.004, 1.5, "1.9 s"), (None, 0, "sample 100")])
def test_the_readout_has_the_files_trace_its_time_and_its_amplitude(opened, dt, start, time):
    first, second = noise(7), 5e6 * noise()
    page = opened((first, first), (second, second / 2), dt=dt, start=start)
    page.keyboard.press("ArrowRight")
    trace, when, amplitude = point_at(page, 0.525, 0.5025).split(", ")
    assert (trace, when) == ("Trace 18 of the file", time)
    assert float(amplitude.split()[1]) == pytest.approx(second[10, 100] / 2, rel=2e-3)


def test_twelve_unequal_gathers_step_whatever_has_the_focus(opened):
    page = opened(*((x, x / 2) for x in map(noise, range(1, 25, 2))))
    for number, control in enumerate(4 * ["#gain", "#clip", "#whole"], 1):
        assert page.inner_text("#title") == f"Gather {number}"
        page.focus(control)
        page.keyboard.press("ArrowRight")
    assert (page.input_value("#gain"), page.input_value("#clip")) == ("none", "98")
    page.focus("#next")
    page.keyboard.press(" ")
    assert page.inner_text("#title") == "Gather 2"


def test_the_spectrum_takes_every_trace_in_view(opened):
    data = noise(301, 256) / 1000
    data[7] += np.cos(2 * np.pi * 40 / 256 * np.arange(256))
    page = opened((data, data))
    page.wait_for_function("() => powers")
    assert np.argmax(page.evaluate("[...powers[0]]")) == 40


def test_a_weak_removed_part_is_boosted_and_says_so(opened):
    page = opened((data := noise(), data - noise() / 50))
    page.keyboard.press("3")
    assert page.get_attribute("#section", "aria-label") == "Removed, boosted × 30"
    page.select_option("#boost", "1")
    assert page.get_attribute("#section", "aria-label") == "Removed"


def test_agc_leaves_no_hole_where_strong_noise_was(opened):
    output = noise(20, 900)
    page = opened((output + 30 * noise(20, 900) * (np.arange(900) > 450), output), gain="agc")
    grey = np.reshape(page.evaluate("[...images[1]]"), (20, 900))
    assert grey[:, 600:].std() == pytest.approx(grey[:, :300].std(), rel=0.1)


def test_a_light_touch_zooms_a_little_and_a_box_or_time_alone_can_be_chosen(opened):
    page = opened((data := noise(100, 1000), data))
    point_at(page, 0.5, 0.5)
    page.keyboard.down("Alt")
    for _ in range(15):
        page.mouse.wheel(0, -4)
    page.keyboard.up("Alt")
    page.wait_for_function("() => box.height < 880")
    assert page.evaluate("box.width") == 100 and page.evaluate("box.height") > 800
    page.click("#whole")
    point_at(page, 0.2, 0.5)
    page.keyboard.down("Shift")
    page.mouse.down()
    point_at(page, 0.6, 0.75)
    page.mouse.up()
    wanted = {"x": 20, "y": 500, "width": 40, "height": 250}
    assert page.evaluate("box") == pytest.approx(wanted, abs=2)


def test_after_back_the_controls_state_the_picture(opened):
    page = opened((data := noise(), data))
    page.select_option("#gain", "2")
    page.goto("about:blank")
    page.go_back()
    assert page.evaluate("gain[199] / gain[99]") == pytest.approx(
        2 ** float(page.input_value("#gain").replace("none", "0"))
    )


def test_a_velocity_can_be_picked_from_the_semblance(opened, command):
    offsets, spikes = 100 + 50 * np.arange(40), np.zeros((40, 500), np.float32)
    spikes[range(40), (np.hypot(1, offsets / 2500) / 0.004).round().astype(int)] = 1
    data = np.array([np.convolve(x, ricker(20, 0.004), "same") for x in spikes], "f4")
    io.write("in.sgy", io.Seismic(data + noise(40, 500) / 20, 0.004, offsets=offsets))
    with segyio.open("in.sgy", "r+", ignore_geometry=True) as file:
        for header in file.header:
            header[segyio.TraceField.CDP] = 601
    flags = "--method", "radon", "--assume-flat", "--plot", "a.html"
    command("durall_unet.apply", "in.sgy", "out.sgy", *flags)
    page = opened()
    assert page.inner_text("#title").startswith("cdp 601. ")
    assert page.inner_text("#name") == "in.sgy, by radon"
    assert "offset (m) 100," in point_at(page, 0.01, 0.5)
    values = np.reshape(
        page.evaluate("[...new Uint8Array(bytes(view.panels[0].values))]"), (400, -1)
    )
    row, column = np.argwhere(values == values.max()).mean(axis=0)
    read = point_at(page, column / (values.shape[1] - 1), row / 399, "#measure")
    time, velocity = map(float, re.findall(r": ([\d.]+)", read))
    assert (time, velocity) == pytest.approx((1, 2500), rel=0.04)
