import shutil
from pathlib import Path

import pytest

from tests.release_1.support import output, text
from tests.release_2.support import (
    BUNDLED_PACK,
    LOYALTY,
    MEYER_BURGER,
    OWN_PACK,
    RULES,
    lost_keys,
    manifest,
    round_house_sizes_to_one_place,
)
from tests.support import ecrules, edit, records, snapshot

RUNS = {BUNDLED_PACK: (*MEYER_BURGER, "--rules", RULES), OWN_PACK: (LOYALTY,)}


def assert_the_stored_figures(pack, today):
    for name in ("adjustments.csv", "actions.csv", "inventory.csv"):
        stored, rows = records(text(f"{pack}/{name}")), records(text(f"{today}/{name}"))
        assert [{column: row.get(column) for column in stored[0]} for row in rows] == stored, name


@pytest.mark.parametrize("pack", RUNS)
def test_a_run_with_the_same_rules_gives_the_stored_figures_and_words(pack):
    output("run", *RUNS[pack], "-o", "today")
    assert_the_stored_figures(pack, "today")
    for name in ("circular.de.txt", "circular.en.txt", "result.de.txt", "result.en.txt"):
        assert text(f"today/{name}") == text(f"{pack}/{name}")
    assert snapshot(pack).keys() <= snapshot("today").keys()


def test_a_run_with_the_bundled_rules_gives_the_stored_figures(monkeypatch):
    monkeypatch.chdir("..")
    output("run", *(f"workspace/{name}" for name in MEYER_BURGER), "-o", "today")
    assert manifest("today")["rules"]["path"] is None
    assert_the_stored_figures(f"workspace/{BUNDLED_PACK}", "today")


def test_a_run_replaces_a_stored_pack_and_its_manifest_keeps_every_key():
    output("run", LOYALTY, "--set", "granted=10", "-o", OWN_PACK)
    assert manifest(OWN_PACK)["r_factor"] == "0.50000000"
    assert not list(Path(OWN_PACK).rglob("*edited*"))
    assert not lost_keys("manifest.json of a pack", manifest(OWN_PACK))


@pytest.mark.parametrize("pack", RUNS)
def test_a_stored_pack_verifies_and_replays_wherever_it_lies(pack, tmp_path):
    assert ecrules("verify", pack).exit_code == 0
    moved = shutil.move(pack, tmp_path / "moved")
    assert ecrules("verify", moved).exit_code == 1
    assert ecrules("verify", moved, "--replay").exit_code == 0


def test_a_pack_verifies_after_the_bundled_rules_have_moved_on(release):
    release(snapshot(RULES) | {"later.ecr": "# A later release\n"})
    assert ecrules("verify", BUNDLED_PACK).exit_code == 0


@pytest.mark.parametrize(("pack", "figure"), [(BUNDLED_PACK, "265.9702"), (OWN_PACK, "37.4712")])
def test_a_changed_figure_fails_to_verify(pack, figure):
    edit(f"{pack}/adjustments.csv", figure, "100.0000")
    result = ecrules("verify", pack, "--replay")
    assert result.exit_code == 1 and "adjustments.csv" in result.stdout and figure in result.stdout


def test_a_changed_rule_of_the_workspace_fails_to_verify_but_the_pack_replays():
    round_house_sizes_to_one_place()
    result = ecrules("verify", OWN_PACK)
    assert result.exit_code == 1 and "house/loyalty_shares.ecr" in result.stdout
    assert ecrules("verify", OWN_PACK, "--replay").exit_code == 0
