import zipfile

import numpy as np
import pytest

from seisrepro.papers import papers
from shared import io
from shared.errors import UserError
from shared.report.page import write_report
from shared.runs import packs
from shared.training.networks import load_network


@pytest.mark.parametrize("name", ["results.json", "report.md", "loss.png"])
@pytest.mark.parametrize(
    "call",
    [
        ("jun_dncnn.evaluate",),
        ("seisrepro", "report"),
        ("seisrepro", "bench", "noise", "--method", "my.py:clean"),
        ("seisrepro", "study", "jia"),
    ],
)
def test_no_command_writes_among_a_users_files(call, name, command, tmp_path):
    (tmp_path / "my.py").write_text("def clean(data): return data")
    (folder := tmp_path / "mine").mkdir()
    (folder / name).write_text('{"mine": 1}')
    assert "another --out" in command(*call, "--out", folder, status=2).stderr
    assert {x.name: x.read_text() for x in folder.iterdir()} == {name: '{"mine": 1}'}


def test_a_report_replaces_a_report(tmp_path):
    write_report(papers(), [], tmp_path)
    (page := tmp_path / "report.md").write_text(page.read_text() + "old")
    write_report(papers(), [], tmp_path)
    assert not page.read_text().endswith("old")


@pytest.mark.parametrize("opened", [load_network, packs._read])
def test_an_archive_that_unpacks_too_large_is_refused(opened, tmp_path):
    with (
        zipfile.ZipFile(path := tmp_path / "a.keras", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("config.json", "w") as member,
    ):
        for _ in range(12):
            member.write(bytes(10**7))
    with pytest.raises(UserError, match="the limit is"):
        opened(path)


def test_what_we_write_says_what_it_holds(tmp_path):
    shot = io.Seismic(np.eye(6, 50, dtype=np.float32), 0.004, offsets=100 + 25.0 * np.arange(6))
    for name in "a.sgy", "a.rsf":
        io.write(tmp_path / name, shot)
    np.testing.assert_allclose(io.read(tmp_path / "a.rsf").offsets, shot.offsets)
    raw = bytearray((tmp_path / "a.sgy").read_bytes())
    assert raw[3254:3256] == raw[3628:3630] == b"\0\1"  # Metres, and a seismic trace.
    raw[3780:3784] = (500_000).to_bytes(4)  # The CDP's x, where SU keeps d1.
    (tmp_path / "a.sgy").write_bytes(raw)
    io.write(tmp_path / "a.su", io.read(tmp_path / "a.sgy"))
    assert not any((tmp_path / "a.su").read_bytes()[180:212])
