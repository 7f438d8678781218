"""Files as they come from the field and from other programs, built here byte by byte."""

import struct
import warnings

import h5py
import numpy as np
import pytest
import segyio
from made_files import DATA, TEXT, build

from shared import io
from shared.errors import DataWarning, UserError
from shared.io import gathers, geometry
from shared.io.pairs import find_partners


def reads_right(path, data=DATA):
    """It reads right, and so does our copy of it in segyio."""
    seismic = io.read(path)
    np.testing.assert_array_equal(seismic.data, data)
    io.write(copy := path.with_name("copy.sgy"), seismic)
    with segyio.open(copy, ignore_geometry=True, endian=seismic.headers.byte_order) as file:
        np.testing.assert_array_equal(file.trace.raw[:].reshape(data.shape), data)
    return seismic


@pytest.mark.parametrize("seed", range(40))
def test_one_wrong_sample_count_never_changes_the_traces(tmp_path, seed):
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(6 * rng.integers(1, 4), rng.integers(1, 90))).astype(np.float32)
    stride = 60 + data.shape[1]  # In floats. Each wrong count but the last divides the file's size.
    wrong = rng.choice([0, 2 * stride - 60, 3 * stride - 60, max(stride // 2 - 60, 0), 999])
    where = {"file": {3221: ("H", wrong)}} if seed % 2 else {"trace": {115: ("H", wrong)}}
    reads_right(build(tmp_path / "a.sgy", data, "<>"[seed // 2 % 2], **where), data)


def test_a_binary_header_of_160_does_not_turn_four_traces_into_two(tmp_path):
    reads_right(build(tmp_path / "a.sgy", file={3221: ("H", 160)}))


@pytest.mark.parametrize(
    ("code", "kind"),
    [(2, "i4"), (3, "i2"), (6, "f8"), (8, "i1"), (9, "i8"), (11, "u2"), (16, "u1")],
)
@pytest.mark.parametrize("order", "<>")
def test_other_sample_formats_come_out_as_ieee(tmp_path, code, kind, order):
    data = np.abs(DATA * 30).round() * (1 if kind[0] == "u" else np.sign(DATA))
    reads_right(build(tmp_path / "a.sgy", data, order, code, kind), data)


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
@pytest.mark.parametrize(("count", "last"), [(2, ""), (-1, "((SEG: EndText))"), (0, ""), (777, "")])
def test_extended_text_headers_counted_or_not(tmp_path, encoding, count, last):
    blocks = (TEXT + (last or TEXT).ljust(3200)).encode(encoding)
    seismic = reads_right(build(tmp_path / "a.sgy", file={3505: ("h", count)}, blocks=blocks))
    assert seismic.headers.file[3600:] == blocks


@pytest.mark.parametrize("revision", [0, 0x0100, 0x0200, 0x7A31])
def test_nonsense_in_the_fields_of_later_revisions(tmp_path, revision):
    junk = {3501: ("H", revision), 3269: ("I", 393216001), 3507: ("I", 2**31), 3521: ("Q", 2**60)}
    assert io.read(build(tmp_path / "a.sgy", file=junk)).data.tolist() == DATA.tolist()


def test_revision_2_has_long_traces_a_fine_interval_and_a_trailer(tmp_path):
    data = np.random.default_rng(0).normal(size=(2, 70_000)).astype(np.float32)
    fields = {3501: ("B", 2), 3269: ("I", 70_000), 3273: ("d", 62.5), 3529: ("i", 1)}
    seismic = io.read(build(tmp_path / "a.sgy", data, file=fields, tail=TEXT.encode()))
    np.testing.assert_array_equal(seismic.data, data)
    assert seismic.dt == 62.5e-6
    io.write(tmp_path / "b.sgy", seismic)
    assert (tmp_path / "b.sgy").read_bytes() == (tmp_path / "a.sgy").read_bytes()


@pytest.mark.parametrize("shape", [(2, 40_000), (40_000, 2)])
def test_more_than_32767_samples_or_traces(tmp_path, shape):
    data = np.random.default_rng(0).normal(size=shape).astype(np.float32)
    reads_right(build(tmp_path / "a.sgy", data), data)


@pytest.mark.parametrize(
    ("in_file", "in_traces", "dt"),
    [
        (2000, 0, 0.002),
        (0, 500, 0.0005),
        (40000, 40000, 0.04),
        (65534, 4000, 0.004),
        (2000, 40536, 0.002),
        (63536, 40536, None),
        (2000, 4000, None),
        (0, [1000, 1000, 2000, 2000], None),
        (0, 0, None),
    ],
)
def test_the_interval_comes_from_whichever_header_is_valid(tmp_path, in_file, in_traces, dt):
    path = build(tmp_path / "a.sgy", file={3217: ("H", in_file)}, trace={117: ("H", in_traces)})
    assert io.read(path).dt == dt
    assert io.read(path, dt=0.003).dt == 0.003


@pytest.mark.parametrize("tail", [b"\x1a", b"\r\n", bytes(300), b"end of tape, reel 2 of 3"])
def test_trailing_bytes_get_a_warning(tmp_path, tail):
    with pytest.warns(DataWarning, match=f"{len(tail)} bytes"):
        reads_right(build(tmp_path / "a.sgy", tail=tail))


@pytest.mark.parametrize("lost", [1, 150, 200, 300, 420])
def test_a_file_cut_anywhere_in_a_trace_is_refused(tmp_path, lost):
    path = build(tmp_path / "a.sgy")
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(UserError, match="cut short"):
        io.read(path)


def test_what_cannot_be_read_names_the_cause(tmp_path):
    longer = build(tmp_path / "b.sgy", np.ones((2, 160))).read_bytes()[3600:]
    (tmp_path / "empty.sgy").touch()
    for path, cause in {
        build(tmp_path / "varying.sgy", tail=longer): "varying length",
        build(tmp_path / "gain.sgy", code=4): "sample format 4",
        tmp_path / "empty.sgy": "is empty",
    }.items():
        with pytest.raises(UserError, match=cause):
            io.read(path)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_ieee_that_claims_to_be_ibm_is_noticed(tmp_path, order, size):
    data = size * np.random.default_rng(0).normal(size=(6, 500)).astype(np.float32)
    path = build(tmp_path / "a.sgy", data, order, code=1)
    with pytest.warns(DataWarning, match="read as IEEE, unless you give --sample-format ibm"):
        reads_right(path, data)
    assert not np.allclose(io.read(path, sample_format="ibm").data / size, data / size, atol=0.1)


def test_ibm_that_claims_to_be_ieee_is_noticed_and_true_headers_are_believed(tmp_path):
    data = np.random.default_rng(0).integers(-(2**20), 2**20, (6, 500)).astype(np.float32)
    segyio.tools.from_array2D(path := tmp_path / "a.sgy", data.copy(), format=1)
    with warnings.catch_warnings(action="error"):
        reads_right(path, data)
        reads_right(build(tmp_path / "b.sgy", data), data)
    content = path.read_bytes()
    path.write_bytes(content[:3225] + b"\5" + content[3226:])
    with pytest.warns(DataWarning, match="read as IBM"):
        reads_right(path, data)


@pytest.mark.parametrize("seed", range(60))
def test_damaged_headers_give_traces_or_one_clear_error(tmp_path, seed):
    rng, path = np.random.default_rng(seed), tmp_path / f"a.{('sgy', 'su', 'npy')[seed % 3]}"
    io.write(path, io.Seismic(DATA, 0.002))
    content = np.fromfile(path, np.uint8)
    places = rng.integers(*((3210, 3720), (100, 130), (6, 80))[seed % 3], size=rng.integers(1, 60))
    content[places] = rng.integers(256, size=len(places))
    content.tofile(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            assert io.read(path).data.size <= len(content)
    except UserError as error:
        assert path.name in str(error)


def test_absurd_sizes_are_refused_before_any_allocation(tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        header = {"descr": "<f4", "fortran_order": False, "shape": (10**12, 10**9)}
        np.lib.format.write_array_header_1_0(file, header)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("sparse", (10**8, 10**6), "f4", chunks=(1, 100))
    for name in "a.npy", "a.h5":
        with pytest.raises(UserError, match="limit"):
            io.read(tmp_path / name)


@pytest.mark.parametrize("suffix", ["sgy", "su", "npy", "h5"])
@pytest.mark.parametrize("name", ["линия 7.DAT", "测线", "wrong.SU", "wrong.Npy"])
def test_the_content_tells_the_format_whatever_the_name(tmp_path, suffix, name):
    io.write(tmp_path / f"a.{suffix}", io.Seismic(DATA, 0.002))
    np.testing.assert_array_equal(
        io.read((tmp_path / f"a.{suffix}").rename(tmp_path / name)).data, DATA
    )


@pytest.mark.parametrize("suffix", ["sgy", "su", "npy", "h5", "raw"])
@pytest.mark.parametrize("shape", [(7,), (5, 7), (3, 4, 7)])
def test_parts_are_read_and_written_in_any_order(tmp_path, suffix, shape):
    rng = np.random.default_rng(0)
    array = np.asfortranarray(rng.integers(-99, 99, shape).astype(">i2"))
    np.save(tmp_path / "in.npy", array)
    source = io.open_file(tmp_path / "in.npy", 0.002)
    with io.create(out := tmp_path / f"out.{suffix}", source) as put:
        for rows in np.array_split(rng.permutation(source.traces), min(source.traces, 2)):
            put(rows, source.read(rows))
    options = {"shape": shape} if suffix == "raw" else {"dataset": "data"}
    copy, rows = io.open_file(out, **options), np.roll(np.arange(source.traces), 2)
    np.testing.assert_array_equal(copy.read(rows).data, array.reshape(-1, 7)[rows])
    assert copy.shape == (shape if suffix in ("npy", "h5", "raw") else (source.traces, 7))


def test_hdf5_and_raw_files_ask_for_what_they_lack(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["line/shot"], file["velocity"], file.attrs["dt"] = DATA, DATA + 1, 0.001
    with pytest.raises(UserError, match="--dataset; it has line/shot, velocity"):
        io.read(tmp_path / "a.h5")
    seismic = io.read(tmp_path / "a.h5", dataset="/line/shot")
    assert (seismic.dt, seismic.data.tolist()) == (0.001, DATA.tolist())
    DATA.tofile(tmp_path / "a.bin")
    with pytest.raises(UserError, match="200 floats"):
        io.read(tmp_path / "a.bin", shape=(4, 49))


def test_seg2_is_descaled_and_keeps_its_geometry(tmp_path):
    def strings(*texts):
        return b"".join(struct.pack("<H", len(t) + 3) + t.encode() + b"\0" for t in texts).ljust(
            128, b"\0"
        )

    head = struct.pack("<4HB2sB2s", 0x3A55, 1, 16, 4, 1, b"", 1, b"\n").ljust(32, b"\0")
    head += struct.pack("<4I", *(176 + 360 * np.arange(4))) + strings("NOTE a test")
    for i, trace in enumerate(DATA):
        head += struct.pack("<2H2IB", 0x4422, 160, 200, 50, 4).ljust(32, b"\0")
        sampling = "SAMPLE_INTERVAL 0.00025", "DELAY -0.01", "DESCALING_FACTOR 2"
        head += (
            strings(*sampling, f"RECEIVER_LOCATION {5 * i}", "SOURCE_LOCATION 10") + trace.tobytes()
        )
    (tmp_path / "1001.dat").write_bytes(head)
    io.write(tmp_path / "a.sgy", io.read(tmp_path / "1001.dat"))
    seismic = io.read(tmp_path / "a.sgy")
    assert (seismic.dt, seismic.start, seismic.data.tolist()) == (
        0.00025,
        -0.01,
        (2 * DATA).tolist(),
    )
    assert geometry.offsets(seismic).tolist() == [-10, -5, 0, 5]
    (tmp_path / "1001.dat").write_bytes(head[:-40])
    with pytest.raises(UserError, match="1001.dat"):
        io.read(tmp_path / "1001.dat")


def test_gathers_of_an_unsorted_file_leave_out_auxiliary_traces(tmp_path):
    headers = {21: ("i", [7, 3, 7, 3, 7, 9]), 29: ("h", [1, 1, 6, 2, 1, 1]), 9: ("i", range(6))}
    file = io.open_file(build(tmp_path / "a.sgy", np.ones((6, 5)), trace=headers))
    for key in "cdp", " CDP", "21", "cdp,ns":
        assert [x.tolist() for x in gathers.group_gathers(file, key).groups] == [
            [0, 4],
            [1, 3],
            [5],
        ]
    assert [x.tolist() for x in gathers.group_gathers(file, "cdp", size=5).groups] == [
        [0, 1, 3, 4, 5]
    ]
    for key, size, complaint in (
        ("fldr", None, "its own"),
        ("cmp", None, "no header"),
        ("", 2, "whole"),
    ):
        with pytest.raises(UserError, match=complaint):
            gathers.group_gathers(file, key, size)


def test_an_empty_key_does_not_merge_a_line_into_one_gather(tmp_path):
    path = build(tmp_path / "a.sgy", np.ones((12, 5)), trace={37: ("i", [10, 20, 30] * 4)})
    with pytest.raises(UserError, match="offsets repeat"):
        gathers.group_gathers(io.open_file(path), "cdp")


def test_labels_of_other_shots_are_not_paired_by_their_order(tmp_path):
    first, second, blank = (
        io.open_file(build(tmp_path / f"{shot}.sgy", trace={9: ("i", shot)})) for shot in (1, 2, 0)
    )
    assert find_partners(first, blank, "fldr").tolist() == [0, 1, 2, 3]
    with pytest.raises(UserError, match="cannot each be found"):
        find_partners(first, second, "fldr")


def test_the_public_sample_files(public_data):
    folder = public_data("segy-tests", "field/land_shot_1042.sgy")
    samples = folder / "segy-tests"
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for right in samples.glob("obspy/*.npy"):
            found = io.read(right.with_suffix("")).data
            np.testing.assert_array_equal(found, np.load(right).astype("f4").reshape(found.shape))
        assert io.read(samples / "segyio/long.sgy").data.shape == (3, 60_000)
    f3 = io.read(samples / "segyio/f3.sgy").data
    for path in samples.glob("segyio/multiformats/Format[1235679][lm]sb.sgy"):
        np.testing.assert_array_equal(io.read(path).data, f3)
    assert io.read(samples / "segyio/stanzas-unknown-count.sgy").data.shape == (6, 4)
    with pytest.warns(DataWarning, match="read as IEEE"):
        land = io.read(folder / "field/land_shot_1042.sgy").data
    assert (land.min(), land.max()) == pytest.approx((-3.04, 7.52), abs=0.01)
