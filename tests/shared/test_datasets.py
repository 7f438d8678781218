import functools
import hashlib
import http.server
import socket
import threading

import pytest

from seisrepro import tools
from shared import datasets
from shared.errors import UserError

CONTENT = b"velocities"


@pytest.fixture
def server(tmp_path):
    (tmp_path / "served").mkdir()
    (tmp_path / "served" / "model.bin").write_bytes(CONTENT)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}"
        httpd.shutdown()


@pytest.fixture
def register(monkeypatch, tmp_path):
    """Make one file at the given address the whole registry, and return where it will be put."""
    monkeypatch.setenv("SEISREPRO_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def only(url, content=CONTENT):
        file = datasets.PublicFile("pluto/a.bin", hashlib.sha256(content).hexdigest(), url, "Us")
        monkeypatch.setattr(datasets, "registry", lambda: {file.name: file})
        return tmp_path / "data" / file.name

    return only


def test_a_file_is_downloaded_once_with_its_credit(server, register, tmp_path, capsys):
    path = register(f"{server}/model.bin")
    assert datasets.fetch("pluto/a.bin") == path
    assert "Downloading pluto/a.bin (Us)" in capsys.readouterr().err
    (tmp_path / "served" / "model.bin").unlink()
    assert datasets.fetch("pluto/a.bin").read_bytes() == CONTENT


def test_a_download_with_the_wrong_hash_is_not_kept(server, register):
    path = register(f"{server}/model.bin", b"something else")
    with pytest.raises(UserError, match="wrong SHA-256"):
        datasets.fetch("pluto/a.bin")
    assert not list(path.parent.iterdir())


def test_offline_the_message_names_the_file_its_address_and_its_place(register):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/model.bin"
        path = register(url)
        with pytest.raises(UserError) as error:
            datasets.fetch("pluto/a.bin")
    assert str(error.value) == (
        f"cannot fetch pluto/a.bin (ConnectionError); download {url} and save it as {path}"
    )


def test_a_file_that_the_server_lacks_is_a_plain_error(server, register):
    register(f"{server}/gone.bin")
    with pytest.raises(UserError, match="HTTPError"):
        datasets.fetch("pluto/a.bin")


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_busy_server_is_asked_again_and_at_last_named(refusals, server, register, monkeypatch):
    serve, answers = http.server.SimpleHTTPRequestHandler.do_GET, iter(range(99))

    def busy(handler):
        return handler.send_error(429) if next(answers) < refusals else serve(handler)

    monkeypatch.setattr(http.server.SimpleHTTPRequestHandler, "do_GET", busy)
    monkeypatch.setattr(datasets, "_FIRST_WAIT", 0.001)
    register(f"{server}/model.bin")
    if refusals == 2:
        assert datasets.fetch("pluto/a.bin").read_bytes() == CONTENT
    else:
        with pytest.raises(UserError, match="429: Too Many Requests.*try again later"):
            datasets.fetch("pluto/a.bin")


@pytest.mark.parametrize("fault", ["drops", "stalls", "asks for a wait", "asks for a day"])
def test_a_broken_download_is_tried_again(fault, server, register, monkeypatch):
    serve, asked, waits = http.server.SimpleHTTPRequestHandler.do_GET, iter(range(9)), []

    def faulty(handler):
        if next(asked):
            serve(handler)
        elif fault != "drops":
            handler.send_response(200 if fault == "stalls" else 503)
            handler.send_header("Content-Length", len(CONTENT))
            handler.send_header("Retry-After", 86400 if fault == "asks for a day" else 17)
            handler.end_headers()
            threading.Event().wait(0.6 * (fault == "stalls"))

    monkeypatch.setattr(http.server.SimpleHTTPRequestHandler, "do_GET", faulty)
    monkeypatch.setattr(datasets, "_PATIENCE", 0.45 if fault == "stalls" else 30)
    monkeypatch.setattr("time.sleep", waits.append)
    register(f"{server}/model.bin")
    if fault == "asks for a day":
        with pytest.raises(UserError, match="503.*try again later"):
            datasets.fetch("pluto/a.bin")
    else:
        assert datasets.fetch("pluto/a.bin").read_bytes() == CONTENT
        assert waits[0] == (17 if fault == "asks for a wait" else 2)


def test_a_local_file_with_the_wrong_hash_is_refused_and_left_alone(server, register):
    path = register(f"{server}/model.bin")
    path.parent.mkdir(parents=True)
    path.write_bytes(b"my own")
    with pytest.raises(UserError, match="wrong SHA-256"):
        datasets.fetch("pluto/a.bin")
    assert path.read_bytes() == b"my own"


def test_the_command_lists_downloads_and_verifies(server, register, capsys, monkeypatch):
    register(f"{server}/model.bin")
    for flags, state in (
        ([], "0/1 present"),
        (["--download"], "1/1"),
        (["--verify"], "1/1 verified"),
    ):
        monkeypatch.setattr("sys.argv", ["data", "pluto", *flags])
        tools.run("data")
        assert state in capsys.readouterr().out


def test_every_registered_file_has_a_hash_an_address_and_a_credit():
    files = datasets.registry().values()
    assert all(len(f.sha256) == 64 and f.url.startswith("https://") and f.credit for f in files)
    assert "models/sigsbee2a.npz" in datasets.registry()
