import numpy as np
import pytest

from shared.modelling import cache

TRACES = np.arange(600, dtype=np.float32).reshape(20, 30)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISREPRO_CACHE", str(tmp_path))


def test_an_array_that_is_damaged_anywhere_is_made_again(tmp_path):
    cache.remembered("kind", "key", TRACES.copy)
    np.testing.assert_array_equal(cache.remembered("kind", "key", pytest.fail), TRACES)
    (path,) = tmp_path.glob("kind/*.npy")
    whole = path.read_bytes()
    for place in np.random.default_rng(0).integers(len(whole), size=40):
        for damaged in whole[:place], whole[:place] + b"\x7f\x7f" + whole[place + 2 :]:
            path.write_bytes(damaged)
            np.testing.assert_array_equal(cache.remembered("kind", "key", TRACES.copy), TRACES)


def test_the_work_goes_on_when_the_cache_is_full(monkeypatch, capsys):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    cache.store("shots", "key", TRACES)
    np.testing.assert_array_equal(cache.remembered("kind", "key", TRACES.copy), TRACES)
    (line,) = capsys.readouterr().err.splitlines()
    assert "No space left" in line
