"""What a file declares is used, and what we write is read back the same."""

import itertools
import struct
import zipfile

import h5py
import numpy as np
import obspy
import pytest
from made_files import build, copied

from shared import io
from shared.errors import DataWarning, UserError
from shared.io import gathers, geometry, lines

DATA = np.random.default_rng(0).normal(size=(9, 30)).astype(np.float32)
CUBE = np.random.default_rng(1).normal(size=(2, 3, 30)).astype(np.float32)
AXES = "gather", "trace", "time"


@pytest.mark.parametrize("suffix", ["npy", "npz", "mat", "h5", "rsf", "raw"])
@pytest.mark.parametrize("order", itertools.permutations(range(3)))
def test_a_cube_in_any_order_keeps_it(tmp_path, suffix, order):
    stored, axes = CUBE.transpose(order), ",".join(AXES[i] for i in order)
    np.save(tmp_path / "in.npy", stored)
    out = copied(tmp_path / "in.npy", tmp_path / f"a.{suffix}", axes=axes)
    declares = suffix in ("h5", "rsf")
    back = io.open_file(
        out, axes=None if declares else axes, shape=stored.shape * (suffix == "raw")
    )
    assert (back.shape, back.read().data.tolist()) == (CUBE.shape, CUBE.reshape(6, 30).tolist())
    np.testing.assert_array_equal(
        np.load(copied(out, tmp_path / "b.npy", axes=axes, shape=stored.shape * (suffix == "raw"))),
        stored,
    )


@pytest.mark.parametrize("axes", ["time,trace", "time,time,trace", "shot,time,trace"])
def test_axes_that_do_not_fit_are_refused(tmp_path, axes):
    np.save(tmp_path / "a.npy", CUBE)
    with pytest.raises(UserError, match="--axes"):
        io.read(tmp_path / "a.npy", axes=axes)


@pytest.mark.parametrize("byte", [201, 213, 217, 221, 229])
@pytest.mark.parametrize("order", "<>")
def test_a_vendors_key_has_four_bytes_unless_its_width_is_given(tmp_path, byte, order):
    key = np.repeat([1001, 1002, 1003], 3)
    wide = io.open_file(build(tmp_path / "a.sgy", DATA, order, trace={byte: ("i", key)}))
    fields = {byte: ("h", key), byte + 2: ("h", range(9))}
    narrow = io.open_file(build(tmp_path / "b.sgy", DATA, order, trace=fields))
    for file, name in (wide, f"{byte}"), (narrow, f"{byte}:2"):
        assert gathers.key_values(file, name)[:, 0].tolist() == key.tolist()
    with pytest.warns(DataWarning, match=f"{byte}:2"):
        gathers.key_values(narrow, f"{byte}")


def test_trace_weights_count_once(tmp_path):
    counts, weights = (DATA * 1000).round(), np.arange(9)
    path = build(tmp_path / "a.sgy", counts, code=3, kind="i2", trace={169: ("h", weights)})
    back = io.read(copied(path, tmp_path / "b.sgy"))
    np.testing.assert_array_equal(back.data, counts / 2.0 ** weights[:, None])
    assert not back.headers.field(169, "i2").any()


@pytest.mark.parametrize(
    ("unit", "degree", "scalar"), [(2, 3600, -1000), (3, 1, -10000), (4, 10000, -100)]
)
def test_longitudes_and_latitudes_give_metres(tmp_path, unit, degree, scalar):
    place = -scalar * degree * np.array([np.full(9, 60), np.arange(9)])
    fields = {71: ("h", scalar), 89: ("h", unit), 81: ("i", place[1])}
    fields |= {77: ("i", place[0]), 85: ("i", place[0])}
    found = geometry.offsets(io.read(build(tmp_path / "a.sgy", DATA, trace=fields)))
    np.testing.assert_allclose(found, 55_660 * np.arange(9), 1e-3)  # A degree east at 60 north.


def test_offsets_as_floats_and_in_feet(tmp_path):
    offsets = 12.5 * np.arange(-4, 5)
    path = build(tmp_path / "a.sgy", DATA, file={3255: ("H", 2)}, trace={37: ("f", offsets)})
    with pytest.warns(DataWarning, match="floats"):
        np.testing.assert_allclose(geometry.offsets_in_metres(io.read(path)), 0.3048 * offsets)


def test_a_wrong_sample_size_and_passcal_are_named(tmp_path):
    path = build(tmp_path / "a.sgy", (DATA * 30).round(), code=6, kind="i1")
    with pytest.raises(UserError, match="--sample-format int8"):
        io.read(path)
    np.testing.assert_array_equal(io.read(path, sample_format="int8").data, (DATA * 30).round())
    build(path, DATA[:1], kind="i4", trace={205: ("h", 1), 229: ("i", 30)})
    path.write_bytes(path.read_bytes()[3600:])
    with pytest.raises(UserError, match="PASSCAL"):
        io.read(path)


def test_the_channels_of_a_profiler_are_lines(tmp_path):
    fields = {9: ("i", np.arange(60) // 3), 13: ("i", np.arange(60) % 3)}
    found = lines.find_lines(
        io.open_file(build(tmp_path / "a.sgy", np.ones((60, 5)), trace=fields))
    )
    assert [x.tolist() for x in found.groups] == [list(range(i, 60, 3)) for i in range(3)]


@pytest.mark.parametrize("suffix", ["rsf", "sgy", "npz", "h5", "mat"])
def test_rsf_axes_and_their_units_reach_the_output(tmp_path, suffix):
    np.savetxt(tmp_path / "a.asc", DATA)
    axes = "n1=30 d1=250 unit1=us n2=9 o2=-.1 d2=.0125 label2=Offset unit2=km"
    (tmp_path / "a.H").write_text(f"{axes} esize=0 in=a.asc")
    found = io.read(copied(tmp_path / "a.H", tmp_path / f"b.{suffix}"))
    assert (found.dt, found.data.tolist()) == (250e-6, DATA.tolist())
    np.testing.assert_allclose(geometry.offsets(found), 12.5 * np.arange(9) - 100, atol=1e-6)


def test_our_rsf_has_a_step_and_an_origin_on_each_axis(tmp_path):
    io.write(tmp_path / "a.rsf", io.Seismic(DATA, 0.002))
    assert {b"d2=1", b"o2=0"} <= set((tmp_path / "a.rsf").read_bytes().split())


def test_packed_netcdf_is_scaled_and_masked_and_its_times_are_used(tmp_path):
    with h5py.File(tmp_path / "a.nc", "w") as file:
        file["twt"], file["data"] = 100 + 4.0 * np.arange(30), np.arange(270).reshape(9, 30)
        file["twt"].attrs["units"] = "ms"
        file["data"].attrs.update(scale_factor=0.5, add_offset=-3, _FillValue=269)
    found = io.read(tmp_path / "a.nc")
    np.testing.assert_array_equal(found.data.ravel(), [*(np.arange(269) / 2 - 3), np.nan])
    assert (found.dt, found.start) == (0.004, 0.1)


def test_a_vector_of_times_shows_the_time_axis_but_shot_times_do_not(tmp_path):
    np.savez(tmp_path / "a.npz", d=DATA.T, t_ms=2 * np.arange(30))
    with pytest.warns(DataWarning, match="axis 0"):
        found = io.read(tmp_path / "a.npz")
    assert (found.dt, found.data.tolist()) == (0.002, DATA.tolist())
    np.savez(tmp_path / "b.npz", d=DATA, time=10.0 * np.arange(9), dt=0.002)
    assert io.read(tmp_path / "b.npz").data.shape == DATA.shape


def test_a_missing_interval_comes_with_the_likely_attributes(tmp_path, command):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["raw/d"] = DATA
        file["raw"].attrs["SampleRate"] = 4
    done = command("jia_groundroll.apply", "a.h5", "b.npy", "--method", "fk", status=2)
    assert "--dt" in done.stderr and "samplerate = 4" in done.stderr


def test_hdf5_is_unpacked_once_however_its_chunks_lie(tmp_path, monkeypatch):
    monkeypatch.setattr("shared.io._hdf5.BLOCK", 16)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("d", data=DATA.T, chunks=(4, 9), compression="gzip")
    read, getitem = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(
        h5py.Dataset, "__getitem__", lambda *x: read.append(getitem(*x)) or read[-1]
    )
    file = io.open_file(tmp_path / "a.h5", time_axis=0)
    assert [file.read([i]).data[0].tolist() for i in range(9)] == DATA.tolist()
    assert [x.shape[1] for x in read] == [9] * 8


def test_hdf5_that_is_unwritten_or_needs_a_plugin_says_so(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("half", (9, 30), "f4", chunks=(1, 30))[:4] = 1
        file.create_dataset("huge", (10**6, 1000), "f4", chunks=(1, 100))
        file.create_dataset("odd", (9, 30), "f4", compression=40000, allow_unknown_filter=True)
    with pytest.warns(DataWarning, match="never written"):
        io.read(tmp_path / "a.h5", dataset="half")
    for name, cause in ("huge", "limit"), ("odd", "hdf5plugin"):
        with pytest.raises(UserError, match=cause):
            io.open_file(tmp_path / "a.h5", dataset=name)


def test_npz_and_seg2_are_measured_before_they_are_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive, archive.open("d.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**4)}
        np.lib.format.write_array_header_1_0(file, header)
    head = struct.pack("<4H", 0x3A55, 1, 4, 1).ljust(32, b"\0") + struct.pack("<I", 36)
    (tmp_path / "a.sg2").write_bytes(head + struct.pack("<2H2IB99x", 0x4422, 32, 0, 2**31, 4))
    for name in "a.npz", "a.sg2":
        with pytest.raises(UserError, match="limit"):
            io.open_file(tmp_path / name)


def test_miniseed_keeps_components_apart_and_says_when_it_is_cut_short(tmp_path):
    stats = [
        {"delta": 0.004, "station": f"S{i // 3}", "channel": f"DP{'ENZ'[i % 3]}"} for i in range(9)
    ]
    obspy.Stream(list(map(obspy.Trace, DATA, stats))).write(tmp_path / "a", "MSEED", reclen=512)
    content = (tmp_path / "a").read_bytes()
    (tmp_path / "a").write_bytes(bytes(6) + content[6:])
    for path in tmp_path / "a", copied(tmp_path / "a", tmp_path / "b.sgy"):
        found = gathers.group_gathers(io.open_file(path), "fldr").groups
        assert [x.tolist() for x in found] == [[0, 3, 6], [1, 4, 7], [2, 5, 8]]
    (tmp_path / "a").write_bytes(content[:-200])
    with pytest.warns(DataWarning, match="cut short"):
        io.read(tmp_path / "a")


def test_sac_keeps_a_fine_interval_and_may_have_a_footer(tmp_path):
    obspy.Trace(DATA[0], {"delta": 1 / 48000}).write(str(path := tmp_path / "a"), "SAC")
    path.write_bytes((content := path.read_bytes()) + bytes(176))
    assert io.read(path).dt == pytest.approx(1 / 48000, rel=1e-6)
    path.write_bytes(content[:-8])
    with pytest.raises(UserError, match="cut short"):
        io.read(path)


def test_a_radars_interval_is_read_back(tmp_path):
    io.write(tmp_path / "a.sgy", io.Seismic(DATA, 4.717e-12))
    assert io.read(tmp_path / "a.sgy").dt == pytest.approx(4.717e-12, abs=0)
