import numpy as np
import pytest

from shared import io
from shared.errors import UserError
from shared.io.offsets import read_offsets
from shared.io.picks import read_velocities

TIMES = np.array([0, 0.5, 1.5, 2.5, 9])


@pytest.mark.parametrize(
    "text",
    [
        "0.5 1500\n2.5 2500",
        "2.5:2500, 0.5:1500",
        "0.5:1500\r\n2.5 : 2500\r\n",
        "\ufeffLine 12, picked in 2024\n\ntime,velocity\n0.5,1500,\n2.5,2500,\n,,\n",
        "t (s);v (m/s)\n0,5;1500\n2,5;2500",
        "# Vrms (km/s)   TWT (ms)\n1.5\t500\n2.5\t2500  # the salt",
        "cdp,v,t_ms\n7,1500,500\n7,2500,2500",
        "CDP 7\n0.5 1500\n2.5 2500",
        "7 0.5:1500,2.5:2500",
        "tnmo=0.5,2.5 \\\n vnmo=1500,2500",
        "time (ms)\tvrms\n500\t1500\n2,500\t2500",
        "TIME VRMS\n(s) (ft/s)\n0.5 4921.26\n2.5 8202.1",
        "time,vint,vrms\n0.5,1500,1500\n2.5,2700,2500",
        "CDP number   Time (s)   Velocity (m/s)\n1  0.5  1500\n1  2.5  2500",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_velocities_as_people_type_them(text, encoding, tmp_path):
    (tmp_path / "v.txt").write_bytes(text.encode(encoding))
    found = read_velocities(tmp_path / "v.txt").at(None, TIMES)
    np.testing.assert_allclose(found, [1500, 1500, 2000, 2500, 2500], 1e-6)


def test_any_picks_come_back_and_cdps_between_them_are_interpolated(tmp_path):
    rng = np.random.default_rng(0)
    for separator in [" ", ",", ";", "\t"] * 5:
        times, first, second = np.sort(rng.uniform(0, 6, 5)), *rng.uniform(1400, 5000, (2, 5))
        rows = np.column_stack([np.repeat([100, 200], 5), [*times, *times], [*first, *second]])
        np.savetxt(tmp_path / "v.txt", rng.permutation(rows), delimiter=separator)
        for picks in read_velocities(tmp_path / "v.txt"), read_velocities(rows):
            np.testing.assert_allclose(picks.at(125, times), 0.75 * first + 0.25 * second)
            np.testing.assert_allclose(picks.only(900).at(None, times), second)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("500 1500\n2500 2500", "a time of 500"),
        ("0.5 1.5\n2.5 2.5", "a velocity of 1.5"),
        ("0.5 1500\n0.5 1600", "two velocities"),
        ("0.5 1500\n2.5 25oo", "line 2"),
        ("0.5 1500\n2.5", "line 2"),
        ("0.5 1500\n7 2.5 2500", "without a CDP"),
        ("O.5 1500\n2.5 2500", "line 1"),
        ("place,time,velocity\n1,0,1500\n1,1,1800\n5,0.1,1500\n5,1.1,2500", "--velocity-columns"),
        ("CDP 1\n0.5 1500 1500\n2.5 2500 2700", "--velocity-columns"),
        ("# in feet\n0.5 4921\n2.5 8202", "--velocity-columns"),
        ("", "no picks"),
    ],
)
def test_doubtful_velocities_are_refused_by_their_cause(text, cause, tmp_path):
    (tmp_path / "v.txt").write_text(text)
    with pytest.raises(UserError, match=cause):
        read_velocities(tmp_path / "v.txt")


@pytest.mark.parametrize(
    "text",
    [
        "-30.48\n30.48\n",
        "-30.48, 30.48",
        "offset (ft)\n-100\n100",
        "offset\n-30,48\n30,48",
        "trace offset (m)\n1 -30.48\n2 30.48",
        "trace;offset\n1;-30,48\n2;30,48",
    ],
)
def test_offsets_as_people_type_them(text, tmp_path):
    (tmp_path / "x.txt").write_text(text)
    np.testing.assert_allclose(read_offsets(str(tmp_path / "x.txt")), [-30.48, 30.48])


def test_typed_offsets_and_velocities():
    assert read_offsets("-500,12.5") == (-500, 12.5)
    assert read_velocities("0:1500,2:2500").at(None, np.ones(1)) == 2000
    for read in read_offsets, read_velocities:
        with pytest.raises(UserError, match="is no file"):
            read("missing.txt")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("cdp=100,200\ntnmo=0.5,2.5\nvnmo=1500,2500\ntnmo=0.5,2.5\nvnmo=1700,2700", None),
        ("HANDVEL 100\n500 1500 2500 2500\nHANDVEL 200\n500 1700\n2500 2700", None),
        ("VFUNC 100\n500 1500 2500 2500\nVFUNC 200\n500 1700 2500 2700", None),
        ("SPNT 100\nVELF 500 1500 2500 2500\nSPNT 200\nVELF 500 1700 2500 2700", None),
        ("# CDP 100\n0.5 1500\n2.5 2500\n# CDP 200\n0.5 1700\n2.5 2700", None),
        ("CDP_X,CDP,TWT,VRMS\n9,100,.5,1500\n9,100,2.5,2500\n8,200,.5,1700\n8,200,2.5,2700", None),
        ("1.5 9 100 500\n2.5 9 100 2500\n1.7 9 200 500\n2.7 9 200 2500", "km/s,-,cdp,ms"),
    ],
)
def test_the_picks_of_processing_tools(text, columns, tmp_path):
    (tmp_path / "v.txt").write_text(text)
    found = read_velocities(tmp_path / "v.txt", columns).at(150, TIMES)
    np.testing.assert_allclose(found, [1600, 1600, 2100, 2600, 2600])


@pytest.mark.parametrize("name", ["v.sgy", "v.su", "v.rsf", "v.npy"])
def test_a_trace_of_velocities_for_each_cdp(name, tmp_path):
    ramp = np.interp(0.004 * np.arange(750), (0.5, 2.5), (1500, 2500))
    io.write(tmp_path / name, field := io.Seismic(np.float32([ramp, ramp + 200]), 0.004))
    found = read_velocities(tmp_path / name, like=field).at(1.5, TIMES)
    np.testing.assert_allclose(found, [1600, 1600, 2100, 2600, 2600], 1e-5)


@pytest.mark.parametrize(
    ("picks", "cause"),
    [
        ([(100, 1, 1500), (200, 1, 1600)], "CDPs 100 to 200"),
        ([(5, 1500), (9, 2000)], "the record"),
    ],
)
def test_picks_that_miss_the_gathers_are_refused(picks, cause):
    with pytest.raises(UserError, match=cause):
        read_velocities(picks).require_fit([io.Seismic(np.ones((8, 500)), 0.004)], [3])


@pytest.mark.parametrize("text", ['offset\n950\n"1,000"', "trace,offset\n1,\n2,\n3,"])
def test_doubtful_offsets_are_refused(text, tmp_path):
    (tmp_path / "x.csv").write_text(text)
    with pytest.raises(UserError, match=r"x\.csv"):
        read_offsets(str(tmp_path / "x.csv"))
