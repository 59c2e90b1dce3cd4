from pathlib import Path

import pytest

from ecrules import bundled
from ecrules.workspace import origin
from tests.support import ecrules, write
from tests.workspace.releases import FIRST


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
def small_workspace(release):
    """The current folder, as a workspace of the first made-up release."""
    release(FIRST)
    assert ecrules("init", ".").exit_code == 0
    return Path.cwd()
