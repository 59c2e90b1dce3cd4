import compileall
import gc
from contextlib import ExitStack
from copy import copy
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ecrules import bundled
from ecrules.language.loading.cache import CacheEntry
from ecrules.workspace import origin
from tests.support import ecrules, serving, write

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _shared_rulebooks(tmp_path_factory):
    """Each set of rule texts is compiled once. A test of the cache chooses a folder of its own."""
    folder, kept = tmp_path_factory.mktemp("cache"), {}
    read, write = CacheEntry.read, CacheEntry.write

    def is_shared(entry):
        return entry._path and entry._path.parent == folder

    def shared_read(entry):
        if not is_shared(entry):
            return read(entry)
        if entry._path in kept:
            kept[entry._path] = kept.pop(entry._path)
        return copy(kept.get(entry._path))

    def shared_write(entry, rules):
        if is_shared(entry):
            kept[entry._path] = copy(rules)
            if len(kept) > 60:  # Memory that is new to a process is slow to get.
                del kept[next(iter(kept))]
        else:
            write(entry, rules)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECRULES_CACHE", str(folder))
        patch.setattr(CacheEntry, "read", shared_read)
        patch.setattr(CacheEntry, "write", shared_write)
        patch.setattr("os.fsync", lambda descriptor: None)
        yield


@pytest.fixture(autouse=True, scope="module")
def _rare_collections():
    """The collector would go through all shared rulebooks and collected tests again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_sessionstart():
    """Many tests start a process, which would compile each module anew where Python writes no bytecode."""
    compileall.compile_dir(Path(bundled.__file__).parent, quiet=2)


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
