from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ecrules import bundled
from ecrules.workspace import origin
from tests.support import ecrules, serving, write

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECRULES_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def pytest_addoption(parser):
    parser.addoption("--update-golden", action="store_true", help="rewrite the golden files")


@pytest.fixture
def golden(request):
    def compare(path, actual):
        if request.config.getoption("--update-golden"):
            path.write_text(actual, "utf-8")
        assert actual == path.read_text("utf-8")

    return compare


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def workspace():
    """A fresh workspace in the current folder."""
    assert ecrules("init", ".").exit_code == 0
    return Path.cwd()


@pytest.fixture
def release(tmp_path_factory, monkeypatch):
    """Makes the given files the bundled rules."""

    def install(files):
        folder = tmp_path_factory.mktemp("release")
        for name, text in files.items():
            write(folder / name, text)
        monkeypatch.setattr(bundled, "RULES", folder)
        origin._current_stamp.cache_clear()

    yield install
    origin._current_stamp.cache_clear()


@pytest.fixture
def serve():
    """Starts a server on a free port, and gives its address."""
    with ExitStack() as servers:
        yield lambda folder=".": servers.enter_context(serving(folder, "--port", "0", "--no-browser"))


@pytest.fixture
def without_pdf(monkeypatch):
    """For tests that write many packs."""
    monkeypatch.setattr("ecrules.pack.contents.can_write_pdf", lambda: False)
