import shlex
import shutil
from pathlib import Path

import pytest

from tests.holding import ci_steps, digest, marked_if_slow
from tests.release_1.support import output, text
from tests.release_2.support import HOUSE_RULES, LOYALTY, RULES, STORED, approve, edition, issue, manifest
from tests.support import adjusted, ecrules, edit, refusal, snapshot

STEPS = ci_steps(STORED)
FUTURES, OPTIONS = "rules/futures.ecr", "rules/options.ecr"


def test_nobody_has_edited_what_release_2_wrote():
    assert digest(".") == "6476a8845d92f4709097321387300282eaddcc848d64454640f1055106e664c4"


def test_the_ci_job_has_four_steps():
    assert [step.split()[0] for step in STEPS] == ["check", "fmt", "test", "test"]


@pytest.mark.parametrize("step", [marked_if_slow(step) for step in STEPS])
def test_the_workspace_passes_its_ci_job_unchanged(step):
    before = snapshot(".")
    output(*shlex.split(step))
    assert before.items() <= snapshot(".").items()


def assert_that_the_users_rules_are_kept():
    assert text(HOUSE_RULES) == text(STORED / HOUSE_RULES)
    assert "bonus_issue" in refusal("new", "Freiaktien")
    assert any('"Freiaktien"' in text(path) for path in Path("rules").rglob("*.ecr"))
    assert adjusted(LOYALTY)[-1]["new_contract_size"] == "130.00"


def test_an_upgrade_to_the_bundled_rules_keeps_the_users_rules_and_editions():
    """It holds whether or not the bundled rules have moved on."""
    editions = snapshot("events")
    output("upgrade")
    assert_that_the_users_rules_are_kept()
    assert snapshot("events") == editions
    output("check")
    output("test", "-k", "Loyalty shares: the factor")
    approve(edition("corrected", 4))
    edit("events/corrected.toml", "48.90", "49.20")
    issue("corrected")
    assert manifest(edition("corrected", 5))["edition"]["kind"] == "correction"
    output("verify", edition("corrected", 5), "--replay")


@pytest.fixture
def later_release(release):
    """It rounds the size of futures to five places."""
    files = snapshot(RULES)
    files["futures.ecr"] = files["futures.ecr"].replace(b"to 4 places", b"to 5 places")
    files["options.ecr"] = files["options.ecr"].replace(b"# Strikes", b"# Strike prices")
    release(files)
    # An upgrade runs every rule test several times.
    shutil.rmtree("rules/tests")


def test_an_upgrade_that_is_due_can_be_tried_done_and_undone(later_release):
    before = snapshot("rules")
    output("upgrade", "--dry-run")
    assert snapshot("rules") == before
    output("upgrade")
    assert "to 5 places" in text(FUTURES) and "# Strike prices" in text(OPTIONS)
    assert_that_the_users_rules_are_kept()
    assert snapshot(".ecrules/before-upgrade-1") == before
    output("upgrade", "--undo")
    assert snapshot("rules") == before
    assert ecrules("upgrade", "--undo").exit_code == 1


@pytest.mark.parametrize(
    ("choice", "places"),
    [(("--keep", "clause future_size"), 3), (("--take", "all"), 5)],
    ids=["keep", "take"],
)
def test_a_conflict_needs_a_choice(later_release, monkeypatch, choice, places):
    edit(FUTURES, "to 4 places", "to 3 places")
    monkeypatch.chdir("..")
    undecided = ecrules("upgrade", "workspace")
    assert undecided.exit_code == 1 and "E811" in undecided.stderr
    output("upgrade", "workspace", *choice)
    assert f"to {places} places" in text(f"workspace/{FUTURES}")
    assert "# Strike prices" in text(f"workspace/{OPTIONS}")
