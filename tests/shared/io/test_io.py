from dataclasses import replace

import numpy as np
import pytest
import segyio

from shared import io
from shared.errors import UserError
from shared.io.pairs import read_pair

DATA = np.arange(-20, 180, dtype=np.float32).reshape(4, 50)


def segy(path, data=DATA, code=5, order="big", interval=2000, delay=0, seed=0):
    """A file written by segyio, with random bytes in the headers' other fields."""
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = code, order, len(data)
    spec.samples = np.arange(data.shape[1])
    with segyio.create(path, spec) as file:
        file.bin.update(hdt=interval)
        for i, trace in enumerate(data):
            file.header[i] = {115: len(trace), 117: interval, 109: delay, 37: 25 * i}
            file.trace[i] = trace.astype(file.dtype)
    content = np.fromfile(path, np.uint8)
    traces = content[3600:].reshape(len(data), -1)
    traces[:, 120:240] = np.random.default_rng(seed).integers(256, size=(len(data), 120))
    traces[:, 214:216] = 0
    content.tofile(path)
    return path


def patch(path, byte, value):
    with path.open("r+b") as file:
        file.seek(byte - 1)
        file.write(value.to_bytes(2, "big"))


@pytest.mark.parametrize("seed", range(24))
def test_segy_is_read_right_and_written_back_with_every_header_byte(tmp_path, seed):
    rng = np.random.default_rng(seed)
    code, order = (1, 2, 3, 5)[seed % 4], ("big", "little")[seed // 4 % 2]
    data = rng.integers(-999, 999, (rng.integers(1, 9), rng.integers(1, 300))).astype(np.float32)
    interval, delay = int(rng.integers(100, 8000)), int(rng.integers(-100, 900))
    source = segy(tmp_path / "in.sgy", data, code, order, interval, delay, seed)

    seismic = io.read(source)
    np.testing.assert_array_equal(seismic.data, data)
    assert (seismic.dt, seismic.start) == (interval / 1e6, delay / 1e3)

    halved = replace(seismic, data=data / 7)
    io.write(tmp_path / "out.sgy", halved)
    np.testing.assert_array_equal(halved.data, data / 7)
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True, endian=order) as file:
        np.testing.assert_allclose(file.trace.raw[:].reshape(data.shape), data / 7, rtol=1e-6)
        assert int(file.format) == (1 if code == 1 else 5)
    before, after = (np.fromfile(path, np.uint8) for path in (source, tmp_path / "out.sgy"))
    assert set(np.flatnonzero(before[:3600] != after[:3600])) <= {3224, 3225}
    headers = (content[3600:].reshape(len(data), -1)[:, :240] for content in (before, after))
    np.testing.assert_array_equal(*headers)


@pytest.mark.parametrize("order", ["big", "little"])
@pytest.mark.parametrize("samples", [50, 257])
def test_segy_becomes_su_and_segy_again(tmp_path, order, samples):
    data = np.random.default_rng(0).normal(size=(4, samples)).astype(np.float32)
    io.write(tmp_path / "a.SU", io.read(segy(tmp_path / "a.sgy", data, order=order, delay=40)))
    with segyio.su.open(tmp_path / "a.SU", ignore_geometry=True, endian=order) as file:
        np.testing.assert_array_equal(file.trace.raw[:], data)
    io.write(tmp_path / "b.segy", io.read(tmp_path / "a.SU"))
    back = io.read(tmp_path / "b.segy")
    np.testing.assert_array_equal(back.data, data)
    assert (back.dt, back.start) == (0.002, 0.04)
    assert back.headers.field(37, "i4").tolist() == [0, 25, 50, 75]


def test_npy_has_no_interval_until_it_is_given_one(tmp_path):
    np.save(tmp_path / "a.npy", DATA.astype(">i2"))
    seismic = io.read(tmp_path / "a.npy")
    assert seismic.dt is None
    assert seismic.data.dtype == np.float32
    with pytest.raises(UserError, match="--dt"):
        io.write(tmp_path / "a.sgy", seismic)
    assert [path.name for path in tmp_path.iterdir()] == ["a.npy"]

    io.write(tmp_path / "a.sgy", io.read(tmp_path / "a.npy", dt=0.004))
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        assert file.samples[1] == 4
        np.testing.assert_array_equal(file.trace.raw[:], DATA)


def test_the_interval_is_never_guessed(tmp_path):
    assert io.read(segy(tmp_path / "a.sgy", interval=0)).dt is None
    patch(tmp_path / "a.sgy", 3217, 40000)
    assert io.read(tmp_path / "a.sgy").dt == 0.04
    patch(segy(tmp_path / "b.sgy"), 3217, 1000)
    assert io.read(tmp_path / "b.sgy").dt is None


@pytest.mark.parametrize("name", ["a.sgy", "a.su", "a.npy"])
@pytest.mark.parametrize("kept", [0, 100, -7])
def test_a_file_that_is_cut_short_is_refused_by_name(tmp_path, name, kept):
    io.write(tmp_path / name, io.Seismic(DATA, 0.002))
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:kept])
    with pytest.raises(UserError, match=name):
        io.read(tmp_path / name)


@pytest.mark.parametrize("content", [np.array([{}]), np.ones((2,) * 4), np.ones((2, 2), complex)])
def test_npy_that_is_not_traces_is_refused(tmp_path, content):
    np.save(tmp_path / "a.npy", content)
    with pytest.raises(UserError, match="a.npy"):
        io.read(tmp_path / "a.npy")


def test_headers_are_not_put_on_other_data(tmp_path):
    with pytest.raises(ValueError, match="do not describe"):
        io.write(tmp_path / "b.sgy", replace(io.read(segy(tmp_path / "a.sgy")), data=DATA[:, :9]))


@pytest.mark.parametrize(
    ("label", "complaint"),
    [
        (io.Seismic(DATA[:3], 0.002), "same traces"),
        (io.Seismic(DATA, 0.004), "resample"),
        (io.Seismic(DATA, 0.002, 0.1), "delays"),
        (io.Seismic(np.where(DATA == 40, np.nan, DATA), 0.002), "trace 2 of"),
    ],
)
def test_a_label_that_does_not_match_its_input_is_named(tmp_path, label, complaint):
    io.write(tmp_path / "label.su", label)
    with pytest.raises(UserError, match=complaint):
        read_pair(*map(io.open_file, (segy(tmp_path / "input.sgy"), tmp_path / "label.su")))


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("gom_cdp_nmo.su", (92, 1751)),
        ("land_shot_3360.su", (280, 2501)),
        ("ozdata16.su", (48, 1325)),
        ("npra_31_81.sgy", (534, 1501)),
        ("penobscot_xl1155.sgy", (601, 1501)),
    ],
)
def test_field_files_are_copied_exactly(public_data, tmp_path, name, shape):
    seismic = io.read(public_data(f"field/{name}") / "field" / name)
    assert (seismic.data.shape, seismic.dt) == (shape, 0.004)
    io.write(tmp_path / name, seismic)
    copy = io.read(tmp_path / name)
    np.testing.assert_array_equal(copy.data, seismic.data)
    np.testing.assert_array_equal(copy.headers.traces, seismic.headers.traces)
