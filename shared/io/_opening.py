"""Which format a file has, by its content."""

from contextlib import suppress
from pathlib import Path

from shared.errors import UserError
from shared.io import _arrays, _cells, _gzip, _hdf5, _layout, _matlab, _rsf, _seismology, _text
from shared.io._axes import Axes
from shared.io._folders import open_folder
from shared.io._samples import TYPES
from shared.io._seg2 import open_seg2
from shared.io._segy import SegyFile
from shared.io._suffixes import named_kind
from shared.io.trace_file import TraceFile

_READ = (
    "SEG-Y, SU, SEG-2, NumPy, MATLAB, HDF5, RSF, SEPlib, text, miniSEED or SAC, any of them in gzip"
)
_OTHER_MARKS = {
    b"CDF\1": "netCDF 3",
    b"CDF\2": "netCDF 3",
    b"PK\3\4": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\xfd7zXZ": "packed with xz",
    b"BZh9": "packed with bzip2",
}


def opened(
    path: Path,
    code: int | None,
    shape: tuple[int, ...] | None,
    dataset: str | None,
    axes: Axes,
    header_columns: int | None,
) -> TraceFile:
    """The arguments are those of `shared.io.open_file`, checked."""
    if path.is_dir():
        return open_folder(path, lambda x: opened(x, code, shape, dataset, axes, header_columns))
    with path.open("rb") as handle:
        start = handle.read(2**16)
    if not start:
        raise UserError(f"{path} is empty; copy it again")
    if start.startswith(_gzip.MARK):
        inner, folder = _gzip.unpacked(path)
        try:
            with inner.open("rb") as handle:
                if handle.read(3) == _gzip.MARK:
                    raise UserError(f"{path} is packed twice; unpack it once")
            file = opened(inner, code, shape, dataset, axes, header_columns)
        except UserError as error:
            folder.cleanup()
            raise UserError(str(error).replace(str(inner), str(path))) from None
        file.form["unpacked"] = folder  # It lasts as long as the file does.
        file.sources.append(path)
        return file

    if start.startswith(b"\x93NUMPY"):
        return _arrays.open_npy(path, axes)
    if b"\x89HDF\r\n\x1a\n" in (start[:8], start[512:520]) or start.startswith(b"MATLAB 7.3"):
        return _hdf5.Hdf5File(path, dataset, axes)
    if start.startswith(b"MATLAB") or start[124:128] in (b"\0\1IM", b"\1\0MI"):
        return _matlab.open_mat(path, dataset, axes)
    if start.startswith(b"PK\3\4") and b".npy" in start:
        return _arrays.open_npz(path, dataset, axes)
    if shape:
        return _arrays.open_raw(path, shape, axes)
    if start[:4] in (b"\x55\x3a\x01\x00", b"\x3a\x55\x00\x01"):  # Its mark, and revision 1.
        return open_seg2(path)
    if kind := _seismology.kind_of(start):
        return _seismology.open_seismograms(path, kind)
    if b"\0" not in start[:16] and (header := _rsf.header_of(path)):
        return _rsf.open_rsf(path, *header, axes)
    if encoding := _cells.encoding_of(start, numeric_share=0.25):
        return _text.open_text(path, encoding, axes, header_columns)
    for mark, name in _OTHER_MARKS.items():
        if start.startswith(mark):
            raise UserError(f"{path} is {name}, which is not read; give {_READ}")
    return _open_traces(path, start, code)


def _open_traces(path: Path, start: bytes, code: int | None) -> TraceFile:
    """SEG-Y and SU have no sure mark, so each is tried. The error is that of the likelier."""
    openers = {
        "segy": lambda: SegyFile(path, _layout.segy_layout(path, code), code is None),
        "su": lambda: SegyFile(path, _layout.su_layout(path), False),
    }
    if (named := named_kind(path)) == "raw":
        raise UserError(f"{path} is named as raw floats; give --shape TRACES,SAMPLES")
    if _layout.is_passcal(start, path.stat().st_size):
        raise UserError(f"{path} is PASSCAL's SEG-Y, which is not read; convert it to miniSEED")
    likeliest = "su" if named == "su" else "segy"
    try:
        return openers.pop(likeliest)()
    except UserError:
        with suppress(UserError):
            # Any bytes can pass for one long SU trace, so the other format must fit exactly.
            other = _layout.su_layout(path) if likeliest == "segy" else _layout.segy_layout(path)
            if not other.spare:
                return openers.popitem()[1]()
        if named in ("segy", "su") or code or _has_segy_header(start):
            raise
    raise UserError(
        f"{path} has an unknown format, or is damaged; give {_READ}, or raw floats with "
        "--shape TRACES,SAMPLES"
    )


def _has_segy_header(start: bytes) -> bool:
    codes = {_layout.number(start, _layout.FILE_FORMAT, "H", order) for order in ("big", "little")}
    return bool(codes & {*TYPES, 4}) or start[: 3 * 80 : 80] == b"\xc3" * 3  # "C" in EBCDIC.
