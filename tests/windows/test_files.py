import errno
import os
import stat
from pathlib import Path

import pytest

from ecrules.files.atomic import remove
from ecrules.pack.folder import STAGING
from tests.support import ecrules, example, refusal, snapshot, write

AGAIN = ("run", *example(), "--set", "closing_price=0.04", "-o", "out")


def deny(monkeypatch, function, condition):
    real = getattr(os, function)

    def checked(*paths, **options):
        if condition(*map(Path, paths)):
            raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
        return real(*paths, **options)

    monkeypatch.setattr(os, function, checked)


def is_read_only(path):
    return path.exists() and not path.stat().st_mode & stat.S_IWRITE


@pytest.fixture(autouse=True)
def _read_only_as_on_windows(monkeypatch):
    deny(monkeypatch, "unlink", is_read_only)
    deny(monkeypatch, "replace", lambda _, target: is_read_only(target))


@pytest.fixture
def earlier():
    ecrules("run", *example(), "-o", "out")
    return snapshot("out")


def test_a_read_only_file_of_the_pack_is_replaced(earlier):
    Path("out/circular.de.docx").chmod(stat.S_IREAD)
    assert ecrules(*AGAIN).exit_code == ecrules("verify", "out").exit_code == 0
    assert snapshot("out").keys() == earlier.keys() and snapshot("out") != earlier


def test_a_read_only_output_is_named_and_nothing_is_left():
    write("a.csv", "old").chmod(stat.S_IREAD)
    said = refusal("adjust", *example(), "-o", "a.csv")
    assert "a.csv: error" in said and "read-only" in said
    assert snapshot(".") == {"a.csv": b"old"}


def test_an_open_file_is_named_and_the_pack_stays(earlier, monkeypatch):
    held = Path("out/circular.de.docx")
    deny(monkeypatch, "replace", lambda *paths: held in paths)
    assert f"{held}: error" in refusal(*AGAIN)
    assert snapshot("out") == earlier


def test_a_leftover_fails_no_finished_run_and_the_next_names_it(earlier, monkeypatch):
    held = Path("out", STAGING, "old", "actions.csv")
    deny(monkeypatch, "unlink", lambda path: path == held)
    assert ecrules(*AGAIN).exit_code == ecrules("verify", "out").exit_code == 0
    assert f"{held}: error" in refusal(*AGAIN)


@pytest.mark.skipif(os.name != "posix", reason="links need a privilege")
def test_removing_follows_no_link():
    write("mine/a.txt", "mine")
    write("ours/b.txt", "ours")
    Path("ours/link").symlink_to(Path("mine").resolve())
    remove(Path("ours"))
    assert snapshot(".") == {"mine/a.txt": b"mine"}
