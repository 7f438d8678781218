"""The public data: list it, download it and verify it."""

import os
import tempfile
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

import numpy as np
import pooch
import requests
import tenacity
import urllib3

from shared import io
from shared._files import user_folder
from shared._progress import say
from shared.catalogue import RECORDS
from shared.errors import UserError

_ATTEMPTS, _FIRST_WAIT = 7, 2.0  # Seconds, which double: two minutes in all.
_PATIENCE = 30.0  # Seconds of silence.
_MOST_WAITING = 3600.0  # Seconds. No retry begins later.

_CREDITS = {
    "models/marmousi.npz": "Marmousi: IFP; Versteeg 1994",
    "models/marmousi2.bin": "Marmousi2: University of Houston; Martin et al. 2006",
    "models/sigsbee2a.npz": "Sigsbee2A: SMAART JV; Paffenholz et al. 2002",
    "models/seg_salt.dat": "SEG/EAGE salt model, CC BY 4.0",
    "models/overthrust.bin": "SEG/EAGE overthrust model, CC BY 4.0",
    "jun2020/*": "Jun et al. 2020; no licence stated, so do not redistribute",
    "field/gom_cdp_nmo.su": "Gulf of Mexico gather: M. Sacchi's SeismicLab; no terms stated",
    "field/ozdata16.su": "Western Geophysical; Yilmaz's record 16",
    "field/land_shot_3360.su": "Seismic Unix demos",
    "field/npra_31_81.sgy": "NPRA line 31-81: USGS",
    "field/penobscot_xl1155.sgy": "Penobscot: Nova Scotia Department of Energy, likely CC BY-SA",
    "field/f3_il362.txt": "F3: dGB and TNO, CC BY-SA",
    "stacks/salt_dome*": "Salt dome stack: the aaspip/data repository, MIT",
    "stacks/kumano2*": "Kumano basin stack: J. Li's SeismicSuperResolution, MIT",
    "stacks/bend_l1.sgy": "Land line: Y. Chen's reproducible_research; no terms stated",
    "stacks/ln472.sgy": "Land stack: Y. Chen's reproducible_research; no terms stated",
    "stacks/freeusp*": "FreeUSP line 001: Y. Chen's reproducible_research; no terms stated",
    "land/yuan_shot.mat": "Land shot: Y. Yuan's noise-attenuation; no terms stated",
    "marine/gom_csg*": "Gulf of Mexico shots: DeepWave's PINNslope, MIT",
    "marine/viking*": "Mobil Viking Graben shots, from segyio, LGPL-3",
    "land/stratton.npy": "Stratton shot: P. Goyes's GAN_guided_seismic, MIT",
    "land/stratton_cone.npy": "Stratton shot: hdspgroup's 9836_seismic_project, MIT",
    "land/cdp700.su": "Land CDP gather: M. Sacchi's SeismicLab; no terms stated",
    "land/shot9a.mat": "Land shot: the MathGeo repository; no terms stated",
    "land/jia_sample*": "Ground roll: Z. Jia's pyseismic, MIT",
    "labelled/patchunet*": "O. Saad's PATCHUNET, GPL-3",
    "labelled/msmha*": "Marmousi2 shot: DeepWave's MSMHA_Denoising; no terms stated",
    "labelled/syn_edge*": "The aaspip/data repository, MIT",
    "smaart/*": "Sigsbee2B sections and shot: SMAART JV; do not redistribute",
    "pluto/*": "Pluto sections: SMAART JV, from the aaspip/data repository",
    "surveys/oz*": "Western Geophysical; Yilmaz's records, from P. Goyes's SeismicUnixBook",
    "surveys/volve*": "Volve: Equinor and partners, from segysak, GPL-3",
    "surveys/cgg*": "Salt stack: X. Wu's sbp, CPL-1.0",
    "surveys/curt*": "Curt survey: X. Wu's mhe, CPL-1.0",
    "surveys/chen*": "Stacks: Y. Chen's reproducible_research; no terms stated",
    "surveys/liu*": "G. Liu's stacks: Y. Chen's reproducible_research; no terms stated",
    "surveys/petrel*": "A cube: Y. Nuwara's computational-geophysics, GPL-3",
    "surveys/real_stack*": "Land stack: TJaqui's Seismic_denoising_scheme; no terms stated",
    "surveys/su_cdp*": "CDP gathers: Seismic Unix's tutorial, Colorado School of Mines",
    "surveys/viking*": "Mobil Viking Graben section, from TJaqui; no terms stated",
}

STACKS = "f3", "penobscot", "npra"
"""The public field stacks that the papers' own experiments use."""


@dataclass(frozen=True)
class PublicFile:
    """`name` is the file's path below the data folder."""

    name: str
    sha256: str
    url: str
    credit: str


@cache
def registry() -> dict[str, PublicFile]:
    """Every public file, by name."""
    files = {}
    for line in Path(__file__).with_name("registry.txt").read_text().splitlines():
        name, sha256, url = line.split()
        credit = next(text for pattern, text in _CREDITS.items() if fnmatch(name, pattern))
        files[name] = PublicFile(name, sha256, url, credit)
    return files


def data_folder() -> Path:
    """`SEISREPRO_DATA`, or else a folder in the user's cache."""
    return user_folder("SEISREPRO_DATA", "data")


def fetch(name: str) -> Path:
    """The path of a public file, downloaded if it is absent and always checked against its hash."""
    if name not in registry():
        raise UserError(f"no public file is called '{name}'; seisrepro data lists them")
    file, path = registry()[name], data_folder() / name
    if not path.exists():
        _download(file, path)
    elif pooch.file_hash(str(path)) != file.sha256:
        # pooch would replace it, but it may be something that the user put there.
        raise UserError(f"{path} has the wrong SHA-256; move it away to fetch it from {file.url}")
    return path


def available(*names: str) -> bool:
    """Whether these files can be fetched. If not, it says why, and a lesson can go on without."""
    try:
        return all(map(fetch, names))
    except UserError as error:
        say(f"Going on without public data: {error}")
        return False


def read_raw(path: Path, samples: int) -> np.ndarray:
    """A headerless public file of little-endian float32, as (traces, samples)."""
    return np.fromfile(path, "<f4").reshape(-1, samples)


def read_record(name: str) -> np.ndarray:
    """Return a record of `shared.catalogue` as float32 (traces, samples)."""
    if name not in RECORDS:
        raise UserError(f"no record is called '{name}'; use {', '.join(RECORDS)}")
    record, path = RECORDS[name], fetch(RECORDS[name].file)
    if record.raw:
        data = np.fromfile(path, record.raw[0]).reshape(-1, record.raw[1]).astype(np.float32)
    elif path.suffix == ".txt":  # Each row begins with its inline and crossline.
        data = np.loadtxt(path, np.float32)[:, 2:]
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
            data = io.read(archive.extract(archive.namelist()[0], folder)).data
    else:
        data = io.read(path, time_axis=0 if record.time_first else None).data
    return data[record.traces or slice(None)]


def for_training(name: str) -> np.ndarray:
    """Return what `read_record` does, but refuse a record of a test survey."""
    if name in RECORDS and RECORDS[name].side == "test":
        raise UserError(f"{name} tests the benchmark, and so must not train; choose another record")
    return read_record(name)


def read_stack(name: str) -> np.ndarray:
    """Return what `read_record` does, but refuse a record that is no stack."""
    if name not in (stacks := [key for key, x in RECORDS.items() if x.kind == "stack"]):
        raise UserError(f"no stack is called '{name}'; use {', '.join(stacks)}")
    return read_record(name)


def _download(file: PublicFile, path: Path) -> None:
    say(f"Downloading {file.name} ({file.credit})")
    pooch.get_logger().setLevel("WARNING")
    by_hand = f"download {file.url} and save it as {path}"
    downloader = pooch.HTTPDownloader(progressbar=os.isatty(2), timeout=_PATIENCE)
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(_is_passing),
        wait=_wait,
        stop=tenacity.stop_after_attempt(_ATTEMPTS) | tenacity.stop_before_delay(_MOST_WAITING),
        before_sleep=lambda state: say(f"It failed; waiting {state.upcoming_sleep:.0f} s to retry"),
        reraise=True,
    )
    try:
        retrying(
            pooch.retrieve, file.url, file.sha256, path.name, path.parent, downloader=downloader
        )
    except OSError as error:
        cure = f"try again later, or {by_hand}" if _is_passing(error) else by_hand
        raise UserError(f"cannot fetch {file.name} ({_cause(error)}); {cure}") from None
    except ValueError:
        raise UserError(
            f"{file.name} arrived with the wrong SHA-256; retry, or {by_hand}"
        ) from None


def _wait(state: tenacity.RetryCallState) -> float:
    """Return the seconds that the server's `Retry-After` asks for, or else twice the last wait."""
    response = getattr(state.outcome and state.outcome.exception(), "response", None)
    with suppress(urllib3.exceptions.InvalidHeader):
        if response is not None and (asked := urllib3.Retry().get_retry_after(response.raw)):
            return asked
    return tenacity.wait_exponential(_FIRST_WAIT)(state)


def _is_passing(error: BaseException) -> bool:
    """Whether a download failed in a way that waiting may cure. Being offline is not one."""
    if isinstance(error, requests.HTTPError):
        return error.response.status_code in (429, 500, 502, 503, 504)
    if isinstance(error, requests.ConnectionError):  # Also if it stalls or drops, once connected.
        broken = urllib3.exceptions.ReadTimeoutError, urllib3.exceptions.ProtocolError
        return any(isinstance(cause, broken) for cause in error.args)
    return isinstance(error, requests.ReadTimeout | requests.exceptions.ChunkedEncodingError)


def _cause(error: OSError) -> str:
    if isinstance(error, requests.HTTPError):
        return f"HTTPError {error.response.status_code}: {error.response.reason}"
    return error.strerror or type(error).__name__


def list_files(prefixes: Sequence[str] = (), download: bool = False, verify: bool = False) -> None:
    """Print what is present of the files whose names start so, after fetching or checking them."""
    for prefix in prefixes:
        if not any(name.startswith(prefix) for name in registry()):
            raise UserError(f"no public file starts with '{prefix}'; give no name to list them")
    names = [name for name in registry() if name.startswith(tuple(prefixes or [""]))]
    print(f"Data folder: {data_folder()}")
    for pattern, credit in _CREDITS.items():
        group = [name for name in names if fnmatch(name, pattern)]
        present = [name for name in group if download or (data_folder() / name).exists()]
        checked = download or verify
        for name in present if checked else []:
            fetch(name)
        if group:
            state = f"{len(present)}/{len(group)} {'verified' if checked else 'present'}"
            print(f"{pattern:<27} {state:>16}  {credit}")
