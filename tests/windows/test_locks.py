import ctypes
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from ecrules.files import locks
from tests.support import ecrules, example, refusal, snapshot

RUN = ("run", *example(), "-o", "new/out")


def simulate_windows(monkeypatch):
    handles = {}

    def create(name, access, sharing, security, disposition, flags, template):
        if name in handles.values() and not sharing:
            return ctypes.c_void_p(-1).value
        assert flags & 0x0400_0000, "the file must go with its handle"
        Path(name).touch()
        handles[len(handles) + 1] = name
        return len(handles)

    kernel = SimpleNamespace(CreateFileW=create, CloseHandle=lambda h: Path(handles.pop(h.value)).unlink())
    monkeypatch.setattr(ctypes, "WinDLL", lambda *_, **__: kernel, raising=False)
    monkeypatch.setattr(ctypes, "get_last_error", lambda: 32, raising=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        monkeypatch.setattr(locks, "_lock", runpy.run_path(locks.__file__)["_lock"])


@pytest.fixture(autouse=True, params=["this system", "Windows"])
def _system(request, monkeypatch):
    if request.param == "Windows":
        simulate_windows(monkeypatch)


def test_a_second_run_is_refused_and_the_lock_leaves_nothing():
    Path("new/out").mkdir(parents=True)
    with locks.locked(Path("new/out")):
        assert "another run is writing" in refusal(*RUN)
    assert not snapshot("new")
    assert ecrules(*RUN).exit_code == 0
    assert not list(Path("new/out").glob(".*"))


def test_a_failed_first_run_leaves_no_folder():
    assert "missing.docx" in refusal(*RUN, "--template", "missing.docx")
    assert not Path("new").exists()
