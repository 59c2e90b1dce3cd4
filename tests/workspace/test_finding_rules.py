"""Which rules a command takes, and when it says that newer ones exist."""

import shutil
from pathlib import Path

import pytest

from ecrules import bundled
from tests.release_1.support import RULES, output
from tests.support import adjusted, ecrules, edit, example, write
from tests.workspace.releases import FIRST, SECOND, figures, split

NOTE = "'ecrules upgrade' brings them in"


@pytest.fixture
def edited(small_workspace):
    edit("rules/clauses.ecr", "half up to 2", "up to 2")
    edit("rules/tests/split.ecr", "13.33", "13.34")
    write("rules/own.ecr", 'event merger\n  de "Fusion"\n  en "Merger"\n')
    return small_workspace


@pytest.mark.parametrize("folder", [".", "events/2024"])
def test_every_command_takes_the_workspaces_rules(edited, folder, monkeypatch):
    Path(folder).mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(folder)
    files = split()
    assert figures() == ("13.34", "300.0300")
    assert "aufgerundet" in output("circular", *files)
    assert "13.34" in output("explain", *files)
    assert "merger" in output("new", "merger")
    assert "merger" in output("doc")
    assert "2 event kinds" in output("check")
    write(edited / "rules/tests/more.ecr", FIRST["tests/split.ecr"].replace("A split", "As before"))
    assert "1 passed, 1 failed" in ecrules("test").stdout
    write(edited / "rules/own.ecr", "let  fee=2\n")
    assert ecrules("fmt", "--check").exit_code == 1


def test_a_pack_is_made_and_verified_with_them(edited):
    output("run", *split(), "-o", "pack")
    assert "13.34" in Path("pack/adjustments.csv").read_text("utf-8")
    output("verify", "pack")
    edit("rules/clauses.ecr", "up to 2", "down to 2")
    assert ecrules("verify", "pack").exit_code == 1


def test_the_option_goes_first(edited):
    assert figures("--rules", bundled.RULES) == ("13.33", "300.0300")


def test_outside_a_workspace_the_bundled_rules_hold(edited, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    assert figures() == ("13.33", "300.0300")


def test_the_nearest_workspace_counts(edited, monkeypatch):
    output("init", "inner")
    monkeypatch.chdir("inner")
    assert figures() == ("13.33", "300.0300")


def test_edits_alone_bring_no_note(edited):
    assert ecrules("adjust", *split()).stderr == ""


def test_newer_rules_bring_a_note_until_the_upgrade(edited, release):
    release(SECOND)
    assert ecrules("adjust", *split()).stderr.count(NOTE) == 1
    assert NOTE in ecrules("run", *split(), "-o", "pack").stderr
    result = ecrules("check", "--strict")
    assert (result.exit_code, NOTE in result.stderr) == (0, True)
    output("upgrade")
    assert NOTE not in ecrules("adjust", *split()).stderr


def test_a_new_version_with_the_same_rules_brings_no_note(edited, release, monkeypatch):
    monkeypatch.setattr("ecrules.workspace.origin.__version__", "99.0.0")
    release(FIRST)
    assert NOTE not in ecrules("adjust", *split()).stderr


def test_a_workspace_of_a_later_version_gets_no_note(edited):
    write("rules/.release/version", "99.0.0 0123456789ab\n")
    assert NOTE not in ecrules("adjust", *split()).stderr


def test_rules_written_from_scratch_get_no_note():
    for name, text in FIRST.items():
        write(f"own/{name}", text.replace("language 2\n", "").replace("  claims nothing\n", ""))
    result = ecrules("adjust", *split(), "--rules", "own")
    assert (result.exit_code, NOTE in result.stderr) == (0, False)


def test_in_a_workspace_of_release_1_a_run_still_takes_the_bundled_rules():
    shutil.copytree(RULES, "rules")
    edit("rules/common.ecr", "half up to 8 places", "half up to 6 places")
    assert adjusted(*example())[0]["r_factor"] == "0.37598204"
    assert "ecrules upgrade" in ecrules("adjust", *example()).stderr
    result = ecrules("adjust", *example(), "--rules", "rules")
    assert ",0.375982," in result.stdout
    assert NOTE in result.stderr


def test_a_subfolder_of_a_workspace_of_release_1_gets_the_note_and_can_upgrade(monkeypatch):
    shutil.copytree(RULES, "rules")
    Path("events").mkdir()
    monkeypatch.chdir("events")
    for command in (["adjust", *example()], ["check"]):
        assert ecrules(*command).stderr.count(f"pass --rules {Path('../rules')}") == 1
    assert "no upgrade to undo" in ecrules("upgrade", "--undo").stderr
    assert "Upgraded." in output("upgrade")
