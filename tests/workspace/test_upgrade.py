"""The command, between made-up releases."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ecrules import bundled
from ecrules.files.locks import locked
from ecrules.workspace.origin import files_in
from tests.release_1.support import output, text
from tests.support import ecrules, edit, refusal, snapshot, write
from tests.workspace.releases import FIRST, SECOND, THIRD, figures, split

CLAUSES = "rules/clauses.ecr"
KILLED_AT_THE_SECOND_RENAMING = """
import os, pathlib, sys
from ecrules import bundled
from ecrules.cli import main

bundled.RULES, rename = pathlib.Path(sys.argv[1]), pathlib.Path.rename
pathlib.Path.rename = lambda path, to: os._exit(9) if path.name == "staged" else rename(path, to)
main(["upgrade"])
"""


@pytest.fixture(autouse=True)
def _edited_and_outdated(small_workspace, release):
    """The user rounds strikes up, and the release rounds sizes to one place."""
    edit(CLAUSES, "half up to 2", "up to 2")
    edit("rules/tests/split.ecr", "13.33", "13.34")
    release(SECOND)


def unchanging(*arguments):
    before = snapshot(".")
    result = ecrules("upgrade", *arguments)
    assert snapshot(".") == before
    return result


def refused(*arguments):
    result = unchanging(*arguments)
    assert result.exit_code == 1
    return result.stdout + result.stderr


def test_it_keeps_the_edit_and_brings_the_change():
    assert figures() == ("13.34", "300.0300")
    before = snapshot("rules")
    said = output("upgrade")
    assert "Your edits that are kept: clause strike" in said
    assert said.index("new_size 300.0300 -> 300.0") < said.index("Upgraded.")
    assert "Now failing" not in said
    assert figures() == ("13.34", "300.0")
    assert snapshot(".ecrules/before-upgrade-1") == before
    output("check", "--strict")
    output("fmt", "--check")


def test_once_more_changes_nothing():
    output("upgrade")
    assert "already" in unchanging().stdout


def test_it_tells_of_tests_that_now_fail():
    edit("rules/tests/split.ecr", "any     ", "300.0300")
    assert "Now failing: 1 rule test." in output("upgrade")


def test_a_test_that_failed_before_is_told_apart():
    edit("rules/tests/split.ecr", "13.34", "99.99")
    said = output("upgrade")
    assert "Failing as before the upgrade: 1 rule test." in said
    assert "Now failing" not in said


def test_a_dry_run_shows_figures_and_sentences():
    result = unchanging("--dry-run")
    assert result.exit_code == 0
    assert "new_size 300.0300 -> 300.0" in result.stdout
    assert "vier Dezimalstellen" in result.stdout
    assert "eine Dezimalstelle" in result.stdout
    assert not Path(".ecrules").exists()


@pytest.mark.parametrize("by_argument", [True, False])
def test_from_another_folder(by_argument, tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere") if by_argument else ".github")
    output("upgrade", *([tmp_path] if by_argument else []))
    assert "1 place" in text(tmp_path / CLAUSES)


def test_a_second_upgrade_starts_from_the_release_of_the_first(release):
    output("upgrade")
    release(THIRD)
    output("upgrade")  # From the first release, the size would be a conflict.
    assert figures() == ("13.34", "300")
    output("upgrade", "--undo")
    assert figures() == ("13.34", "300.0")
    output("upgrade", "--undo")
    assert figures() == ("13.34", "300.0300")


def test_moved_and_deleted_files_with_windows_line_ends():
    write("rules/house/own.ecr", text(CLAUSES).replace("\n", "\r\n"))
    Path(CLAUSES).unlink()
    shutil.rmtree("rules/tests")
    output("upgrade")
    assert figures() == ("13.34", "300.0")
    assert {name for name in files_in(Path("rules")) if name.endswith(".ecr")} == {
        "base.ecr",
        "house/own.ecr",
    }


def test_a_conflict_shows_both_and_changes_nothing():
    edit(CLAUSES, "4 places", "3 places")
    said = refused()
    mine, theirs = said.split("The release's:")
    assert "round half up to 3 places" in mine.partition("Yours:")[2]
    assert "round half up to 1 place" in theirs
    assert "3 places\n" + " " * 23 + "^ ^^^^^^\n" in mine
    assert "E811" in said
    assert '--keep "clause size"' in said


@pytest.mark.parametrize(
    ("options", "size"),
    [
        (["--keep", "clause size"], "300.030"),
        (["--keep", "size"], "300.030"),
        (["--keep", "all"], "300.030"),
        (["--take", "clause size"], "300.0"),
        (["--take", "all"], "300.0"),
        (["--keep", "all", "--take", "clause size"], "300.0"),
    ],
)
def test_a_choice_settles_the_conflict_alone(options, size):
    edit(CLAUSES, "4 places", "3 places")
    output("upgrade", *options)
    assert figures() == ("13.34", size)


def test_a_choice_for_another_name_settles_nothing():
    edit(CLAUSES, "4 places", "3 places")
    assert "E811" in refused("--keep", "clause strike")


@pytest.mark.parametrize("options", [["--keep", "all", "--take", "all"], ["--undo", "--dry-run"]])
def test_options_that_contradict_each_other(options):
    assert unchanging(*options).exit_code == 2


def test_merged_rules_with_errors_change_nothing(release):
    write("rules/own.ecr", "let doubled = lots * 2\n")
    release(SECOND | {"base.ecr": FIRST["base.ecr"].replace("column lots", "column contracts")})
    said = refused()
    assert "E810" in said
    assert "rules/own.ecr:1" in said


def test_rules_with_errors_must_be_mended_first():
    write("rules/own.ecr", "clause\n")
    assert "rules/own.ecr:1" in refused()


def test_undo_brings_the_old_rules_back_and_keeps_later_edits_aside():
    before = snapshot("rules")
    output("upgrade")
    write("rules/own.ecr", "let fee = 2\n")
    upgraded = snapshot("rules")
    assert "undone-1" in output("upgrade", "--undo")
    assert snapshot("rules") == before
    assert snapshot(".ecrules/undone-1") == upgraded
    assert "no upgrade to undo" in refused("--undo")
    output("upgrade")
    assert figures() == ("13.34", "300.0")


@pytest.mark.parametrize("failing", ["rules", "staged"])
@pytest.mark.parametrize("error", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_a_renaming_that_fails_leaves_the_old_rules(failing, error, monkeypatch):
    before, rename = snapshot("rules"), Path.rename

    def failing_rename(path, target):
        if path.name == failing:
            raise error
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", failing_rename)
    assert ecrules("upgrade").exit_code == 1
    assert snapshot("rules") == before
    assert set(snapshot(".ecrules")) <= {".gitignore"}


def kill_an_upgrade():
    command = [sys.executable, "-c", KILLED_AT_THE_SECOND_RENAMING, bundled.RULES]
    assert subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 9


def test_after_a_kill_between_the_renamings_the_next_upgrade_recovers():
    before = snapshot("rules")
    kill_an_upgrade()
    output("upgrade", "--dry-run")
    assert snapshot("rules") == before
    output("upgrade")
    assert figures() == ("13.34", "300.0")


def test_after_a_kill_a_run_does_not_take_the_bundled_rules_in_silence():
    kill_an_upgrade()
    for command in (["adjust", *split()], ["check"]):
        assert "run 'ecrules upgrade'" in refusal(*command)


def test_one_upgrade_at_a_time():
    with locked(Path()):
        assert "E802" in refused()


@pytest.mark.parametrize("version", ["99.0.0", "0.100.0"])
def test_a_workspace_of_a_later_version_is_refused(version, monkeypatch):
    monkeypatch.setattr("ecrules.workspace.origin.__version__", "0.20.0")
    write("rules/.release/version", f"{version} 0123456789ab\n")
    said = refused()
    assert "E810" in said
    assert version in said


def test_a_damaged_copy_of_the_release_is_refused():
    write("rules/.release/rules.zip", "no archive")
    assert "E810" in refused()


def test_rules_of_unknown_origin_are_refused():
    shutil.rmtree("rules/.release")
    assert "E810" in refused()


def test_a_folder_without_rules_is_no_workspace():
    assert "no workspace" in refusal("upgrade", ".github")
