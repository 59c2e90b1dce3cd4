import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import ecrules, example, snapshot, write

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def git(*arguments):
    settings = ("core.autocrlf=true", "core.safecrlf=false", "user.name=A", "user.email=a@example.org")
    subprocess.run(["git", *(word for each in settings for word in ("-c", each)), *arguments], check=True)


def clone():
    git("-C", "ours", "add", ".")
    git("-C", "ours", "commit", "-qm", "Add a pack")
    git("clone", "-q", "ours", "theirs")


def test_git_changes_no_byte_of_a_workspace():
    git("init", "-q", "ours")
    write("ours/.gitattributes", "* text=auto eol=crlf\n")
    ecrules("init", "ours/w")
    write("ours/w/x.editions/001/rules/mixed.ecr", "# a\r\n# b\n")
    write("ours/w/exports/from-excel.csv", "a;b\r\n")
    ecrules("run", "ours/w/event.toml", "ours/w/inventory.csv", "--rules", "ours/w/rules", "-o", "ours/w/x")
    clone()
    assert snapshot("theirs/w") == snapshot("ours/w")
    assert ecrules("verify", "theirs/w/x").exit_code == 0
    assert not Path("ours/w/x/.gitattributes").exists()


def test_a_pack_in_another_repository_protects_itself_and_nothing_else():
    git("init", "-q", "ours")
    write("ours/out/notes.txt", "mine\n")
    for _ in range(2):
        assert ecrules("run", *example(), "-o", "ours/out").exit_code == 0
    clone()
    assert snapshot("theirs/out") == snapshot("ours/out") | {"notes.txt": b"mine\r\n"}
    assert ecrules("verify", "theirs/out").exit_code == 0


def test_the_users_attributes_stay():
    git("init", "-q", "ours")
    mine = write("ours/out/.gitattributes", "mine")
    assert ecrules("run", *example(), "-o", "ours/out").exit_code == 0
    assert mine.read_text() == "mine"
