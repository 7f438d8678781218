import numpy as np
import pytest
from segyio.su import words

from shared import io
from shared.errors import DataWarning, UserError
from shared.io import gathers, geometry
from shared.io._headers import blank_headers, set_field
from shared.io.lines import GAP, find_lines

SPREAD = 100 + 25 * np.arange(8)
THREE = np.repeat([1, 2, 3], 8)


@pytest.fixture
def survey(tmp_path):
    def opened(order=slice(None), **fields):
        count = max(np.size(values) for values in fields.values())
        headers = blank_headers(np.arange(count), 4)
        for name, values in fields.items():
            kind = "i2" if name in ("trid", "scalco") else "i4"
            set_field(headers, getattr(words, name), kind, np.resize(values, count)[order], name)
        io.write(tmp_path / "a.sgy", io.Seismic(np.ones((count, 4)), 0.004, 0.0, headers))
        return io.open_file(tmp_path / "a.sgy")

    return opened


def listed(groups):
    return [rows.tolist() for rows in groups]


@pytest.mark.parametrize(
    ("key", "fields"),
    [
        ("cdp", {"iline": 5, "xline": THREE}),
        ("cdp", {"cdp": 7, "iline": THREE, "xline": 7}),
        ("cdp", {"cdp": np.arange(24), "cdpx": 25 * THREE}),
        (
            "cdp",
            {
                "sx": 50 * THREE - np.tile(SPREAD, 3) // 2,
                "gx": 50 * THREE + np.tile(SPREAD, 3) // 2,
            },
        ),
        ("fldr", {"ep": THREE}),
        ("fldr", {"fldr": 1, "sx": 1000 * THREE}),
        ("fldr", {"fldr": 1, "trid": 11 + THREE}),
    ],
)
def test_gathers_are_told_apart_by_what_the_headers_do_say(survey, key, fields):
    found = gathers.group_gathers(survey(offset=SPREAD, **fields), key).groups
    assert listed(found) == np.arange(24).reshape(3, 8).tolist()


def test_a_dead_trace_keeps_its_place_among_interleaved_components(survey):
    codes = np.tile([12, 13, 14], 8)
    codes[[1, 9]] = 2
    found = gathers.group_gathers(survey(trid=codes, offset=np.repeat(SPREAD, 3)), "fldr").groups
    assert listed(found) == np.arange(24).reshape(8, 3).T.tolist()


@pytest.mark.parametrize("count", [2, 3])
def test_merged_gathers_that_nothing_tells_apart_are_refused_unless_meant(survey, count):
    file = survey(cdp=7, offset=np.tile(SPREAD, count) + np.repeat(np.arange(count), 8))
    with pytest.raises(UserError, match="offsets repeat.*--gather-size.*--gather-key 21"):
        gathers.group_gathers(file, "cdp")
    assert len(gathers.group_gathers(file, "21").groups) == 1


def test_a_shot_on_several_lines_gets_a_warning(survey):
    with pytest.warns(DataWarning, match="lines"):
        assert (
            len(gathers.group_gathers(survey(fldr=3, offset=np.tile(SPREAD, 2)), "fldr").groups)
            == 1
        )


@pytest.mark.parametrize("evidence", ["coordinates alone", "coordinates", "channel", "order"])
def test_a_split_spread_gets_its_signs(survey, evidence):
    signed = np.arange(-110, 200, 25)
    order = slice(None) if evidence == "order" else np.random.default_rng(0).permutation(13)
    fields = {"offset": np.abs(signed) * (evidence != "coordinates alone")}
    fields["tracf"] = np.arange(13) * (evidence == "channel")
    if "coordinates" in evidence:
        fields |= {"scalco": -10, "sx": 9000, "sy": 50000, "gx": 9000, "gy": 50000 + 10 * signed}
    np.testing.assert_allclose(geometry.offsets(survey(order, **fields).read()), signed[order])


@pytest.mark.parametrize("seed", range(5))
def test_a_ragged_cube_is_taken_by_inlines_in_any_order(survey, seed):
    rng = np.random.default_rng(seed)
    present = np.ones((4, 12), bool)
    present[0, :3] = present[2, 5:7] = False
    inlines, crosslines = np.nonzero(present)
    order = rng.permutation(len(inlines))
    file = survey(order, iline=100 + inlines, xline=2 * crosslines, cdp=crosslines)
    found = sorted(np.where(x == GAP, -1, order[x]).tolist() for x in find_lines(file).groups)
    numbers = np.where(present, present.cumsum().reshape(4, 12) - 1, -1).tolist()
    assert found == [numbers[0][3:], *numbers[1:]]


@pytest.mark.parametrize(
    ("fields", "lines"),
    [
        ({"cdp": np.tile(np.arange(10), 3)}, 3),
        ({"fldr": np.repeat([1, 2, 3], 10), "cdp": np.tile(np.arange(10), 3)}, 3),
        ({"cdp": np.arange(30), "cdpx": np.tile(25 * np.arange(10), 3)}, 3),
        ({"cdp": np.repeat([1, 2, 3], 10), "offset": np.arange(10)}, 3),
        ({"cdp": np.arange(30), "fldr": np.repeat([1, 2, 3], 10)}, 1),
        ({"iline": np.arange(30), "xline": 7}, 1),
        ({"iline": np.arange(30) // 5, "xline": np.arange(30)}, 1),
    ],
)
def test_lines_without_a_cubes_headers(survey, fields, lines):
    assert listed(find_lines(survey(**fields)).groups) == np.arange(30).reshape(lines, -1).tolist()


@pytest.mark.parametrize(
    "name", ["field/gom_cdp_nmo.su", "stacks/bend_l1.sgy", "field/penobscot_xl1155.sgy"]
)
def test_real_headers_do_not_cut_up_what_is_whole(public_data, name):
    file = io.open_file(public_data(name) / name)
    assert listed(find_lines(file).groups) == [list(range(file.traces))]
    assert "cdp" not in name or len(gathers.group_gathers(file, "cdp").groups) == 1
