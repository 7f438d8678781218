"""The formats of research data, against other libraries wherever there are any."""

import gzip
import struct
import warnings

import h5py
import numpy as np
import pytest
import scipy.io
import segyio
from made_files import copied

from shared import io
from shared.errors import DataWarning, UserError
from shared.io import geometry

DATA = np.random.default_rng(0).normal(size=(9, 30)).astype(np.float32)
CUBE = np.random.default_rng(1).normal(size=(2, 3, 30)).astype(np.float32)


@pytest.mark.parametrize(
    "suffix", ["npy", "npz", "mat", "h5", "rsf", "csv", "txt", "npy.gz", "raw"]
)
@pytest.mark.parametrize("time_axis", [None, 0, 1])
@pytest.mark.parametrize("array", [DATA, CUBE], ids=["section", "cube"])
def test_an_array_comes_back_in_its_own_orientation(tmp_path, suffix, time_axis, array):
    stored = array.T if time_axis == 0 else array
    np.save(tmp_path / "in.npy", stored)
    out = copied(tmp_path / "in.npy", tmp_path / f"a.{suffix}", dt=0.002, time_axis=time_axis)
    declares = suffix in ("h5", "rsf")
    options = {
        "time_axis": None if declares else time_axis,
        "shape": stored.shape * (suffix == "raw"),
    }
    back = io.read(out, **options)
    np.testing.assert_array_equal(back.data, array.reshape(-1, 30))
    assert back.dt == (0.002 if suffix in ("npz", "mat", "h5", "rsf") else None)
    if suffix == "npy":
        np.testing.assert_array_equal(np.load(out), stored)
    if suffix == "mat":
        wanted = array if time_axis == 1 else array.T
        np.testing.assert_array_equal(scipy.io.loadmat(out)["data"], wanted)


def test_matlab_has_a_trace_in_each_column_and_the_large_array_is_the_data(tmp_path):
    others = {"note": "text", "t": np.arange(30.0), "box": np.eye(2)}
    scipy.io.savemat(
        tmp_path / "a.mat", {"s": {"d": DATA.T, "dt": 0.004}, **others}, do_compression=True
    )
    with h5py.File(tmp_path / "b.mat", "w", userblock_size=512) as file:
        for name, value in ("shot", DATA), ("dt", [[0.004]]), ("offset", np.ones((9, 1))):
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
    for name, version in ("a", 1), ("b", 2):
        out = copied(tmp_path / f"{name}.mat", tmp_path / "out.mat")
        assert scipy.io.matlab.matfile_version(out)[0] == version
        assert (io.read(out).dt, io.read(out).data.tolist()) == (0.004, DATA.tolist())
    scipy.io.savemat(tmp_path / "c.mat", {"noisy": DATA, "clean": DATA})
    with pytest.raises(UserError, match="--dataset; it has noisy, clean"):
        io.read(tmp_path / "c.mat")


def test_hdf5_that_declares_time_first_is_believed(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("raw/x", data=DATA.T).attrs["Dimensions"] = ["time", "locus"]
    np.testing.assert_array_equal(io.read(tmp_path / "a.h5").data, DATA)
    with h5py.File(copied(tmp_path / "a.h5", tmp_path / "b.h5")) as file:
        np.testing.assert_array_equal(file["raw/x"], DATA.T)


@pytest.mark.parametrize(("kind", "dtype"), [("xdr_float", ">f4"), ("native_double", "<f8")])
def test_rsf_finds_its_data_after_a_move_and_never_runs_them(tmp_path, kind, dtype):
    DATA.astype(dtype).tofile(tmp_path / "a.rsf@")
    axes = f'n1=5\nsfwindow: n1=30 #n1=7 d1=4 o1=100 unit1="ms" n2=9 d2=25 data_format={kind}'
    (tmp_path / "a.rsf").write_text(f'{axes} in="/gone/a.rsf@"')
    found = io.read(out := copied(tmp_path / "a.rsf", tmp_path / "b.rsf"))
    assert (found.dt, found.start, found.data.tolist()) == (0.004, 0.1, DATA.tolist())
    assert b"d2=25" in out.read_bytes()
    (tmp_path / "c.rsf").write_text(f'{axes} in="touch {tmp_path}/ran |"')
    with pytest.raises(UserError, match="missing"):
        io.read(tmp_path / "c.rsf")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("seed", range(60))
def test_text_as_people_export_it(tmp_path, seed):
    rng = np.random.default_rng(seed)
    separator = str(rng.choice([",", ", ", ";", "\t", " ", "   ", "|"]))
    comma, quoted = rng.random() < 0.4, "," in separator

    def cell(value):
        text = str(value).replace(".", ",") if comma else str(value)
        return f'"{text}"' if comma and quoted else text

    labelled = rng.random() < 0.3
    rows = [[str(362), str(300 + i)] * labelled + list(map(cell, x)) for i, x in enumerate(DATA)]
    names = separator.join(f"s{i}" for i in range(len(rows[0])))
    title = [[], ["Line 7, migrated"], ["# a comment", ""], [names]][rng.integers(4)]
    end = separator * (rng.random() < 0.2)
    text = str(rng.choice(["\n", "\r\n"])).join(
        [*title, *(separator.join(x) + end for x in rows), ""]
    )
    (tmp_path / "a.dat").write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        np.testing.assert_array_equal(io.read(tmp_path / "a.dat").data, DATA)
        assert len(said) == labelled
        out = copied(tmp_path / "a.dat", tmp_path / "b.csv")
        np.testing.assert_array_equal(io.read(out).data, DATA)
    assert out.read_text().splitlines()[-1].startswith("362") == labelled


def test_a_column_of_times_turns_a_text_file(tmp_path):
    table = np.column_stack([100 + 2 * np.arange(30), DATA.T])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time (ms),a,b", comments="")
    with pytest.warns(DataWarning, match="times"):
        found = io.read(tmp_path / "a.csv")
    assert (found.dt, found.start, found.data.tolist()) == (0.002, 0.1, DATA.tolist())


@pytest.mark.parametrize(
    ("text", "cause"), [("1,2,3\n1,2\n1,2,3", "line 2"), ("1 2\n3 x\n5 6", "'x'")]
)
def test_a_broken_table_names_its_line(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(UserError, match=cause):
        io.read(tmp_path / "a.csv")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("kind", "count"), [("MSEED", 9), ("SAC", 1)])
def test_seismological_formats(tmp_path, kind, count):
    import obspy

    traces = [obspy.Trace(x, {"delta": 0.004, "station": f"S{i}"}) for i, x in enumerate(DATA)]
    obspy.Stream(traces[:count]).write(str(tmp_path / "a"), kind)
    found = io.read(tmp_path / "a")
    assert (found.dt, found.data.tolist()) == (0.004, DATA[:count].tolist())


def test_gzip_may_not_expand_without_end(tmp_path, monkeypatch):
    monkeypatch.setattr("shared.io._gzip._ALWAYS_ALLOWED", 1000)
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(10**7)))
    with pytest.raises(UserError, match="a.gz expands"):
        io.read(tmp_path / "a.gz")


@pytest.mark.parametrize("suffix", ["npz", "mat", "h5", "rsf", "csv", "sgy.gz"])
@pytest.mark.parametrize("seed", range(8))
def test_damage_gives_traces_or_one_clear_error(tmp_path, suffix, seed):
    rng, path = np.random.default_rng(seed), tmp_path / f"a.{suffix}"
    io.write(path, io.Seismic(DATA, 0.002))
    content = np.fromfile(path, np.uint8)
    if seed % 2 or suffix in ("mat", "h5"):  # Their libraries' C code is not ours to fuzz.
        content = content[: rng.integers(1, len(content))]
    else:
        content[rng.integers(150, size=5)] = rng.integers(32, 127, size=5)
    content.tofile(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            assert io.read(path).data.size <= 2 * DATA.size
    except UserError as error:
        assert path.name in str(error)


def test_unknown_formats_are_called_so(tmp_path):
    (tmp_path / "a.dzt").write_bytes(np.random.default_rng(0).bytes(9000))
    with pytest.raises(UserError, match="unknown format.*MATLAB.*--shape"):
        io.read(tmp_path / "a.dzt")
    with pytest.raises(UserError, match="not written"):
        io.write(tmp_path / "a.mseed", io.Seismic(DATA, 0.002))


@pytest.mark.parametrize(("dt", "start"), [(62.5e-6, 0.0), (0.001, -0.0125), (0.1, 40.0)])
def test_segy_holds_any_sampling_and_su_refuses_what_it_cannot(tmp_path, dt, start):
    io.write(tmp_path / "a.sgy", io.Seismic(DATA, dt, start))
    found = io.read(tmp_path / "a.sgy")
    assert (found.dt, found.start) == pytest.approx((dt, start))
    with segyio.open(tmp_path / "a.sgy", ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], DATA)
    with pytest.raises(UserError, match="cannot hold"):
        io.write(tmp_path / "a.su", found)


def test_a_scaled_delay_and_a_given_interval_reach_the_output(tmp_path):
    segyio.tools.from_array2D(path := tmp_path / "a.sgy", DATA.copy(), format=5, dt=0)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.bin[segyio.BinField.SEGYRevision] = 1
        file.header = {109: 1000, 215: -10}
    for name in "b.su", "b.sgy":
        found = io.read(copied(path, tmp_path / name, dt=0.004))
        assert (found.dt, found.start) == (0.004, 0.1)


def test_short_ibm_traces_that_claim_to_be_ieee_are_noticed(tmp_path):
    data = np.random.default_rng(0).normal(size=(48, 60)).astype(np.float32)
    segyio.tools.from_array2D(path := tmp_path / "a.sgy", data.copy(), format=1)
    path.write_bytes(path.read_bytes()[:3225] + b"\5" + path.read_bytes()[3226:])
    with pytest.warns(DataWarning, match="read as IBM"):
        np.testing.assert_allclose(io.read(path).data, data, rtol=1e-5)


@pytest.mark.parametrize("date", ["12/25/2018", "2018-03-07"])
def test_seg2_with_any_date_decimal_commas_and_feet(tmp_path, date):
    def strings(*texts):
        packed = (struct.pack("<H", len(t) + 3) + t.encode() + b"\0" for t in texts)
        return b"".join(packed).ljust(128, b"\0")

    content = struct.pack("<4HB2sB2s", 0x3A55, 1, 36, 9, 1, b"", 1, b"\n").ljust(32, b"\0")
    content += struct.pack("<9I", *(196 + 280 * np.arange(9)))
    content += strings(f"ACQUISITION_DATE {date}", "ACQUISITION_TIME 10:00:00", "UNITS FEET")
    for i, trace in enumerate(DATA):
        content += struct.pack("<2H2IB", 0x4422, 160, 120, 30, 4).ljust(32, b"\0")
        places = f"RECEIVER_LOCATION 7 {5 * i},5", "SOURCE_LOCATION 7 10"
        content += strings(
            "SAMPLE_INTERVAL 0,0000625", "SHOT_SEQUENCE_NUMBER 7", *places, "STACK 4"
        )
        content += (4 * trace).tobytes()
    (tmp_path / "a.dat").write_bytes(content)
    found = io.read(copied(tmp_path / "a.dat", tmp_path / "a.sgy"))
    assert (found.dt, set(found.headers.field(9, "i4"))) == (62.5e-6, {7})
    np.testing.assert_array_equal(found.data, DATA)
    np.testing.assert_allclose(
        geometry.offsets(found), 0.3048 * (5 * np.arange(9) - 9.5), atol=1e-3
    )
