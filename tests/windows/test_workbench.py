import mimetypes
from pathlib import Path

import pytest

from ecrules.workbench.folder import TABLE_ENDINGS, Folder
from tests.support import ROOT, write


def test_excels_lock_file_is_not_offered(workspace):
    write("Bestand.xlsx", "")
    write("~$Bestand.xlsx", "")
    assert Folder(workspace).names(TABLE_ENDINGS) == ["Bestand.xlsx", "inventory.csv"]


def test_the_registry_decides_no_media_type():
    pytest.importorskip("uvicorn", reason="the workbench extra is not installed")
    from ecrules.workbench.server import create_app

    files = list((ROOT / "ecrules/workbench/static").rglob("*.*"))
    for path in files:
        mimetypes.add_type("text/plain", path.suffix)
    create_app(Path(), 8000)
    assert {mimetypes.guess_type(path)[0] for path in files} == {"text/css", "text/html", "text/javascript"}
