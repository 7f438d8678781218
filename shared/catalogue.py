"""All our real records, by survey. Each survey trains, validates or tests, and never two of these.

A record that has shaped one of our recipes does not test. Kinds, sources and `quiet` are
model-labelled, from a picture of each record. `shared.datasets` reads and credits them.
"""

from typing import Any, Literal, NamedTuple

Side = Literal["training", "validation", "test"]
Kind = Literal["stack", "marine shot", "land shot", "CDP gather"]


class Record(NamedTuple):
    """One public file.

    Attributes
    ----------
    dt, spacing
        Seconds between samples and metres between traces, where a source gives them.
    source
        For a shot: the trace, counted from 0, at which the source lies. It may be off the end.
    quiet
        Whether it has so little noise and ground roll that it can stand as an answer.
    raw
        The type and number of a trace's samples, if the file has no header.
    time_first, traces
        Whether it is stored with time as its first axis, and which of its traces are the record.
    """

    file: str
    survey: str
    kind: Kind
    dt: float | None = None
    spacing: float | None = None
    source: float = 0
    quiet: bool = False
    raw: tuple[str, int] | None = None
    time_first: bool = False
    traces: slice | None = None

    @property
    def side(self) -> Side:
        return next(side for side, surveys in SURVEYS.items() if self.survey in surveys)


def _stack(
    file: str, survey: str, dt: float | None = None, quiet: bool = True, **more: Any
) -> Record:
    return Record(file, survey, "stack", dt, quiet=quiet, **more)


def _yilmaz(
    number: int, kind: Kind, ms: int, spacing: float | None, source: float, **more: Any
) -> tuple[str, Record]:
    # These pairs look alike or share a layout, and may each be one survey.
    survey = f"oz{ {11: 9, 17: 16, 28: 15, 32: 31}.get(number, number):02}"
    file = "field/ozdata16.su" if number == 16 else f"surveys/oz{number:02}.su"
    return f"oz{number:02}", Record(file, survey, kind, ms / 1000, spacing, source, **more)


_LAND: Kind = "land shot"
_SEA: Kind = "marine shot"

RECORDS: dict[str, Record] = {
    "f3": _stack("field/f3_il362.txt", "f3", 0.004),
    "penobscot": _stack("field/penobscot_xl1155.sgy", "penobscot", 0.004),
    "npra": _stack("field/npra_31_81.sgy", "npra", 0.004),
    "salt_dome": _stack("stacks/salt_dome_1000x800.bin", "salt_dome", raw=("<f4", 800)),
    "kumano": _stack("stacks/kumano2_608x400.dat", "kumano", raw=("<f4", 400)),
    "bend": _stack("stacks/bend_l1.sgy", "bend", 0.002),
    "ln472": _stack("stacks/ln472.sgy", "ln472", 0.004),
    "freeusp": _stack(
        "stacks/freeusp_1285x751.bin", "freeusp", 0.004, raw=("<f4", 751), quiet=False
    ),
    "brute": _stack("surveys/real_stack.segy", "brute", 0.002, quiet=False),
    "petrel": _stack("surveys/petrel_cube.zip", "petrel", 0.003, traces=slice(30 * 181, 31 * 181)),
    "liu": _stack("surveys/liu_xline.rsf", "liu", 0.001, spacing=30, quiet=False),
    "liu_noisy": _stack("surveys/liu_noisy.rsf", "liu", 0.004, quiet=False),
    "viking_section": _stack("surveys/viking_section.npy", "viking", time_first=True),
    "volve": _stack("surveys/volve_time.sgy", "volve", 0.004),
    "volve_depth": _stack("surveys/volve_depth.sgy", "volve"),
    "cgg": _stack("surveys/cgg_salt_large.dat", "cgg", raw=(">f4", 850)),
    "cgg_small": _stack("surveys/cgg_salt_small.dat", "cgg", raw=(">f4", 280), quiet=False),
    "curt": _stack("surveys/curt.dat", "curt", raw=(">f4", 210)),
    "qcomp": _stack("surveys/chen_qcomp.bin", "qcomp", 0.004, raw=("<f4", 2001)),
    "chen3d": _stack("surveys/chen_real3d.bin", "chen3d", raw=("<f4", 300), traces=slice(400, 500)),
    "gulf_cdp": Record("field/gom_cdp_nmo.su", "gulf", "CDP gather", 0.004, 53.3),
    "cdp700": Record("land/cdp700.su", "cdp700", "CDP gather", 0.002),
    "su_cdps": Record("surveys/su_cdp601to610.su", "su_line", "CDP gather", 0.008, 107),
    "gulf_50": Record("marine/gom_csg50.npy", "gulf", _SEA, 0.004, 26.7, -4, True, time_first=True),
    "gulf_150": Record(
        "marine/gom_csg150.npy", "gulf", _SEA, 0.004, 26.7, -4, True, time_first=True
    ),
    "viking": Record(
        "marine/viking_shots.segy", "viking", _SEA, 0.004, 25, 129.5, True, traces=slice(360, 480)
    ),
    "shot3360": Record("field/land_shot_3360.su", "shot3360", _LAND, 0.004, 34, 139.5),
    "yuan": Record("land/yuan_shot.mat", "yuan", _LAND, 0.004, None, 143.5),
    "shot9a": Record("land/shot9a.mat", "shot9a", _LAND, 0.004, None, 115.5, True),
    "stratton": Record(
        "land/stratton.npy", "stratton", _LAND, None, None, 29, True, time_first=True
    ),
    "stratton_cone": Record(
        "land/stratton_cone.npy", "stratton", _LAND, 0.003, 25, 39.5, time_first=True
    ),
} | dict(
    [
        _yilmaz(2, _LAND, 4, 30.48, 90),
        _yilmaz(3, _LAND, 4, 103.63, -1, quiet=True),
        _yilmaz(4, _LAND, 4, 100, 23.5),
        _yilmaz(5, _LAND, 2, 100, 23.5),
        _yilmaz(8, _LAND, 4, 50, 23),
        _yilmaz(9, _LAND, 4, 67.06, 47.5),
        _yilmaz(11, _LAND, 4, 67.06, 47.5),
        _yilmaz(12, _LAND, 4, 100.58, 23.5, quiet=True, traces=slice(48)),
        _yilmaz(13, _SEA, 4, 67.06, 51, quiet=True),
        _yilmaz(15, _SEA, 2, 25, 58, quiet=True),
        _yilmaz(16, _SEA, 4, None, 52),
        _yilmaz(17, _SEA, 4, 50, 52, quiet=True),
        _yilmaz(18, _SEA, 4, 24.99, 127, quiet=True),
        _yilmaz(19, _LAND, 4, None, -1),
        _yilmaz(20, _SEA, 4, None, 132, quiet=True),
        _yilmaz(21, _LAND, 2, None, 23.5, quiet=True),
        _yilmaz(22, _LAND, 2, None, 51, quiet=True),
        _yilmaz(23, _LAND, 2, None, 51),
        _yilmaz(25, _LAND, 2, None, 47.5),
        _yilmaz(26, _LAND, 2, None, 23.5),
        _yilmaz(28, _SEA, 2, None, 58, quiet=True),
        _yilmaz(29, _SEA, 4, None, 50),
        _yilmaz(30, _SEA, 4, None, 101, quiet=True),
        _yilmaz(31, _SEA, 4, None, 105, quiet=True),
        _yilmaz(32, _SEA, 4, None, 103, quiet=True),
        _yilmaz(33, _SEA, 4, None, 102, quiet=True),
        _yilmaz(34, _SEA, 4, None, -5),
        _yilmaz(35, _LAND, 2, None, 23.5, traces=slice(48)),
        _yilmaz(36, _LAND, 4, None, 56),
        _yilmaz(37, _LAND, 4, None, 9),
        _yilmaz(38, _LAND, 2, None, 29.5),
        _yilmaz(39, _LAND, 2, None, -2),
        _yilmaz(40, _LAND, 2, None, -6, traces=slice(48, 96)),
    ]
)

SURVEYS: dict[Side, tuple[str, ...]] = {
    "training": (
        *("f3", "penobscot", "npra", "salt_dome", "kumano", "bend", "ln472", "freeusp", "brute"),
        *("gulf", "su_line", "oz02", "oz05", "oz08", "oz13", "oz16", "oz25", "oz31", "oz34"),
        *("oz35", "oz36", "oz37", "oz38", "oz40"),
    ),
    "validation": (
        *("petrel", "liu", "viking", "cdp700", "shot3360", "yuan", "shot9a", "stratton"),
        *("oz03", "oz12", "oz30"),
    ),
    "test": (
        *("volve", "cgg", "curt", "qcomp", "chen3d", "oz04", "oz09", "oz15", "oz18", "oz19"),
        *("oz20", "oz21", "oz22", "oz23", "oz26", "oz29", "oz33", "oz39"),
    ),
}


def names(side: Side, *kinds: Kind, every: bool = False) -> list[str]:
    """Return the quiet records of these kinds on a side: `every` one, or each survey's first."""
    chosen: dict[str, str] = {}
    for name, record in RECORDS.items():
        if record.quiet and record.kind in kinds and record.side == side:
            chosen.setdefault(name if every else record.survey, name)
    return list(chosen.values())
