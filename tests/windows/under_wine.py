"""The built wheel on a Windows Python. Only `make windows` runs this file."""

import re
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT, ecrules, inventory, snapshot, write
from tests.windows.test_git import clone, git
from tools.windows import PYTHON, wine

RUN = ("run", "event.toml", "inventory.csv", "-o", "out")
AGAIN = (*RUN, "--set", "closing_price=0.04")
PRELUDE = f"""
import os, stat, subprocess, sys
from ecrules.cli import main
AGAIN = {list(AGAIN)}
def second_run():
    return subprocess.run([sys.executable, "-m", "ecrules", *AGAIN]).returncode
"""


def windows(*arguments, status=0, folder=None):
    actual, output = wine(PYTHON, *arguments, folder=folder)
    assert actual == status and "Traceback" not in output, output
    return output


def command(*arguments, **options):
    return windows("-m", "ecrules", *arguments, **options)


def script(text, status=0):
    return windows(write("script.py", PRELUDE + text), status=status)


def typed(line):
    """As cmd.exe reads it."""
    write("typed.bat", f"@python -m ecrules {line}\r\n")
    return wine("cmd", "/c", "typed.bat")


def is_whole():
    return ecrules("verify", "out").exit_code == 0 and not list(Path("out").glob(".*"))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Kapitalmaßnahmen 2024")
    command("init", ".", folder=folder)
    command(*RUN, "--rules", "rules", folder=folder)
    return folder


@pytest.fixture(autouse=True)
def earlier(made):
    shutil.copytree(made, ".", dirs_exist_ok=True)
    return snapshot("out")


def test_init_run_and_verify(made):
    command("verify", "out", folder=made)
    assert is_whole() and Path("out/circular.de.pdf").exists()


def test_the_pack_has_the_same_bytes_as_here(earlier):
    shutil.rmtree("out")
    ecrules(*RUN, "--rules", "rules")
    here = snapshot("out")
    assert not [name for name in here | earlier if here.get(name) != earlier.get(name)]


def test_the_rule_tests_pass_under_pytest():
    write("views/page.ecr", 'test "<%= name %>" do\n')
    assert " passed" in windows("-m", "pytest", "-q")


def test_a_read_only_file_of_the_pack(earlier):
    script('os.chmod("out/circular.de.docx", stat.S_IREAD); main(AGAIN)')
    assert is_whole() and snapshot("out") != earlier


def test_a_second_run_while_the_first_is_writing():
    said = script("""
def fsync(_):
    os.fsync = lambda _: None
    assert second_run() == 1
os.fsync = fsync
main(AGAIN)
""")
    assert "another run is writing" in said and is_whole()


def test_a_kill_ends_the_lock():
    script("os.fsync = lambda _: os._exit(9); main(AGAIN)", status=9)
    assert not Path("out/.ecrules-lock").exists()
    write("out/.ecrules-lock", "")  # as after a power cut
    command(*AGAIN)
    assert is_whole()


def test_a_failed_first_run_leaves_no_folder():
    command(*RUN[:-1], "new/out", "--template", "event.toml", status=1)
    assert not Path("new").exists()


def test_an_open_file_of_the_pack(earlier):
    said = script('with open("out/circular.de.docx", "r+b"): sys.exit(second_run())', status=1)
    assert "out\\circular.de.docx: error" in said and snapshot("out") == earlier


def test_brackets_in_a_name():
    shutil.copy("inventory.csv", "export[1].csv")
    write("export1.csv", "another file")
    assert typed("adjust event.toml export[1].csv")[0] == 0


@pytest.fixture
def ambiguous():
    isin = re.search(r'isin = "(\w+)"', Path("event.toml").read_text("utf-8"))[1]
    header = "product;type;underlying_isin;expiry;contract_size;open_interest"
    inventory(f"MBTF;future;{isin};2099-12-18;1.000;5", header=header)
    status, said = typed("adjust event.toml inventory.csv")
    assert status == 1 and "--decimal" in said, said
    return said


def test_the_hint_on_the_decimal_mark_can_be_typed(ambiguous):
    options = re.findall(r"""--decimal ["']?[.,]["']?""", ambiguous)
    assert options
    for option in (*options, "--decimal '.'"):
        status, said = typed(f"adjust event.toml inventory.csv {option}")
        assert status == 0, said


def test_a_clone_with_autocrlf(made):
    shutil.copytree(made, "ours")
    git("init", "-q", "ours")
    clone()
    command("verify", "theirs/out")


def test_an_upgrade_and_its_undoing():
    shutil.rmtree("rules")
    shutil.copytree(ROOT / "releases/1/rules", "rules")
    before = snapshot("rules")
    assert "Upgraded" in command("upgrade")
    command("upgrade", "--undo")
    assert snapshot("rules") == before and not Path(".ecrules-lock").exists()


def test_the_workbench():
    write("Bestand.xlsx", "")
    write("~$Bestand.xlsx", "")
    said = script("""
import http.client, pathlib, queue, threading, winreg
with winreg.CreateKey(winreg.HKEY_CLASSES_ROOT, ".css") as key:
    winreg.SetValueEx(key, "Content Type", 0, winreg.REG_SZ, "text/plain")
from ecrules.workbench.server import serve_workspace
addresses = queue.Queue()
threading.Thread(target=serve_workspace, args=(pathlib.Path(), 0, False, addresses.put), daemon=True).start()
# Wine names no process for a connection, so the address has a secret.
_, _, host, key = addresses.get(timeout=60).split("/")
connection = http.client.HTTPConnection(host, timeout=60)
connection.request("GET", "/style.css" + key)
(reply := connection.getresponse()).read()
print(reply.headers["Content-Type"])
connection.request("POST", "/api/workspace" + key, "{}", {"X-Workbench": "1"})
print(connection.getresponse().read())
""")
    assert "text/css" in said and '"Bestand.xlsx"' in said and "~$" not in said
