import zipfile
from types import SimpleNamespace

from tests.support import ecrules, example, snapshot


def written(folder):
    assert ecrules("run", *example(), "-o", folder).exit_code == 0
    assert ecrules("adjust", *example(), "-o", f"{folder}/plain.xlsx").exit_code == 0
    return snapshot(folder)


def test_workbooks_and_word_files_do_not_tell_the_system(monkeypatch):
    here = written("here")
    monkeypatch.setattr(zipfile, "sys", SimpleNamespace(**vars(zipfile.sys) | {"platform": "win32"}))
    assert zipfile.ZipInfo("a").create_system == 0
    assert written("there") == here
