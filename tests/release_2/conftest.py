import pytest

from tests.release_2.support import lay_out

# The stored rule files are only a part of their rule folder.
collect_ignore = ["stored"]


@pytest.fixture(autouse=True)
def _in_stored_workspace(_in_own_folder, without_pdf, tmp_path, monkeypatch):
    monkeypatch.chdir(lay_out(tmp_path / "workspace"))
