import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ecrules.pack.folder import STAGING
from tests.support import ecrules, edit, event, example, inventory, process, refusal, snapshot, write

AGAIN = ("run", *example(), "--set", "closing_price=0.04", "-o", "out")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture
def earlier():
    ecrules("run", *example(), "-o", "out")
    write("out/notes.txt", "mine")
    return snapshot("out")


def failing(monkeypatch, name, call, error):
    real, calls = getattr(os, name), []

    def function(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, name, function)


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize(("name", "call"), [("fsync", 3), ("replace", 1), ("replace", 30), ("replace", 50)])
def test_a_failed_run_leaves_the_earlier_pack(earlier, monkeypatch, name, call, error):
    failing(monkeypatch, name, call, error)
    assert ecrules(*AGAIN).exit_code == 1
    assert snapshot("out") == earlier and not Path("out", STAGING).exists()


def test_a_failed_first_run_leaves_no_folder(monkeypatch):
    failing(monkeypatch, "fsync", 3, OSError(errno.ENOSPC, "No space left on device"))
    assert "No space left" in refusal("run", *example(), "-o", "new/out")
    assert not Path("new").exists()


def killed(signal, function, call):
    script = f"""
import os, signal
from ecrules.cli import main
real, calls = os.{function}, []
def function(*arguments):
    calls.append(1)
    if len(calls) == {call}:
        os.kill(os.getpid(), signal.{signal})
    return real(*arguments)
os.{function} = function
main()
"""
    assert subprocess.run([sys.executable, "-c", script, *map(str, AGAIN)], capture_output=True).returncode
    return {name: data for name, data in snapshot("out").items() if not name.startswith(STAGING)}


@posix_only
@pytest.mark.parametrize("moment", [("SIGKILL", "fsync", 5), ("SIGTERM", "replace", 30)])
def test_a_kill_leaves_the_earlier_pack(earlier, moment):
    assert killed(*moment) == earlier


@posix_only
def test_after_a_kill_between_two_moves_no_pack_is_claimed_and_the_next_run_restores(earlier, monkeypatch):
    assert "manifest.json" not in killed("SIGKILL", "replace", 30)
    failing(monkeypatch, "fsync", 1, KeyboardInterrupt())
    ecrules(*AGAIN)
    assert snapshot("out") == earlier


@posix_only
def test_a_write_that_the_system_cuts_off():
    import resource

    write("a.csv", "old")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))  # noqa: E731
    result = process(
        "adjust", *example(), "-o", "a.csv", preexec_fn=limit, env={"PYTHONDONTWRITEBYTECODE": "1"}
    )
    assert result.returncode == 1 and "cannot write" in result.stderr
    assert snapshot(".") == {"a.csv": b"old"}


def test_the_users_files_survive_a_new_pack(earlier):
    write("out/circular.de.docx", "reviewed")
    result = ecrules(*AGAIN)
    assert "kept as circular.de.edited-1.docx" in result.stderr
    after = snapshot("out")
    assert (after["notes.txt"], after["circular.de.edited-1.docx"]) == (b"mine", b"reviewed")
    assert ecrules("verify", "out").exit_code == 0


def test_a_foreign_file_of_the_same_name_is_not_overwritten():
    write("out/actions.csv", "mine")
    assert "not from an earlier run" in refusal(*AGAIN)
    assert snapshot("out") == {"actions.csv": b"mine"}


def test_a_manifest_cannot_name_other_files(earlier):
    edit("out/manifest.json", '"actions.csv"', '"notes.txt"')
    assert "damaged" in refusal(*AGAIN)
    assert Path("out/notes.txt").exists()


def test_no_input_is_overwritten():
    files = event(), inventory()
    before = snapshot(".")
    os.link("inventory.csv", "link.csv")
    for arguments in (("run", *files, "-o", "."), ("adjust", *files, "-o", "link.csv")):
        assert "overwrite an input" in refusal(*arguments)
    assert snapshot(".") == before | {"link.csv": before["inventory.csv"]}


def test_a_chained_run_cannot_replace_its_own_input():
    ecrules("run", event(), inventory(), "-o", "out")
    assert "overwrite an input" in refusal("run", event(day="2024-07-12"), "out/inventory.csv", "-o", "out")
