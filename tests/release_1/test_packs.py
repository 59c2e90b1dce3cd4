import json
import shutil
from pathlib import Path

import pytest

from tests.release_1.support import (
    BUNDLED_PACK,
    MEYER_BURGER,
    OWN_PACK,
    RULES,
    TENDER,
    lost_keys,
    output,
    text,
)
from tests.support import ecrules, edit, records, refusal, snapshot

RUNS = {BUNDLED_PACK: MEYER_BURGER, OWN_PACK: (*TENDER, "--rules", "rules")}


def differences(*arguments):
    result = ecrules("verify", *arguments)
    assert result.exit_code == 1, result.output
    return result.stdout


@pytest.mark.parametrize("pack", RUNS)
def test_a_run_gives_the_stored_figures(pack):
    output("run", *RUNS[pack], "-o", "today")
    for name in ("adjustments.csv", "actions.csv", "inventory.csv"):
        stored, today = records(text(f"{pack}/{name}")), records(text(f"today/{name}"))
        assert [{column: row.get(column) for column in stored[0]} for row in today] == stored, name
    assert snapshot(pack).keys() <= snapshot("today").keys()


def test_a_run_with_own_rules_gives_the_stored_words():
    output("run", *RUNS[OWN_PACK], "-o", "today")
    for name in ("circular.de.txt", "circular.en.txt"):
        assert text(f"today/{name}") == text(f"{OWN_PACK}/{name}")
    # Release 1 wrongly listed MUS as not adjusted, for one exempt series. The rest of the notice stands.
    for name, wrong, right in (
        ("result.de.txt", "Nicht angepasste Produkte", "Nicht angepasste Serien"),
        ("result.en.txt", "Products not adjusted", "Series not adjusted"),
    ):
        stored, found, _ = text(f"{OWN_PACK}/{name}").partition(wrong)
        assert found and text(f"today/{name}").startswith(stored + right)


def test_a_run_replaces_a_stored_pack_and_its_manifest_keeps_every_key():
    stored = json.loads(text(f"{OWN_PACK}/manifest.json"))
    output("run", *RUNS[OWN_PACK], "--set", "closing_price=50", "-o", OWN_PACK)
    today = json.loads(text(f"{OWN_PACK}/manifest.json"))
    assert today["r_factor"] != stored["r_factor"]
    assert not list(Path(OWN_PACK).glob("*edited*"))
    assert not lost_keys("manifest", today)


def test_a_stored_inventory_is_input_for_the_next_event_only():
    files = TENDER[0], f"{OWN_PACK}/inventory.csv", "--rules", "rules"
    assert "2026-06-12" in refusal("adjust", *files)
    assert records(output("adjust", *files, "--set", "ex_date=2026-09-11"))[0]["new_version"] == "2"


@pytest.mark.parametrize("pack", RUNS)
def test_a_stored_pack_verifies(pack):
    assert "matches" in output("verify", pack)


@pytest.mark.parametrize(("pack", "figure"), [(BUNDLED_PACK, "265.9702"), (OWN_PACK, "101.9855")])
def test_a_changed_figure_fails_to_verify(pack, figure):
    edit(f"{pack}/adjustments.csv", figure, "100.0000")
    assert "adjustments.csv has changed" in differences(pack)


def test_a_changed_rule_of_the_workspace_fails_to_verify():
    edit("rules/house/fees.ecr", "2 places", "3 places")
    assert "house/fees.ecr has changed" in differences(OWN_PACK)


@pytest.fixture
def later_rules(monkeypatch):
    """The bundled rules of some later release."""
    folder = shutil.copytree(RULES, Path("later").resolve())
    edit(folder / "options.ecr", "# Strikes", "# Strike prices")
    monkeypatch.setattr("ecrules.bundled.RULES", folder)
    return folder


def test_a_pack_verifies_after_the_bundled_rules_have_moved_on(later_rules):
    assert "matches" in output("verify", BUNDLED_PACK)


def test_a_pack_verifies_against_bundled_rules_that_no_release_has(later_rules):
    output("run", *MEYER_BURGER, "--set", "closing_price=", "-o", "today")
    assert json.loads(text("today/manifest.json"))["rules"]["path"] is None
    assert "matches" in output("verify", "today")


def test_unknown_rules_are_compared_with_the_bundled_ones(later_rules):
    manifest = f"{BUNDLED_PACK}/manifest.json"
    edit(manifest, json.loads(text(manifest))["rules"]["sha256"]["futures.ecr"], "0" * 64)
    found = differences(BUNDLED_PACK)
    assert "futures.ecr has changed" in found and "options.ecr has changed" in found


def test_rules_that_are_named_are_the_only_ones_compared(later_rules):
    assert "options.ecr has changed" in differences(BUNDLED_PACK, "--rules", later_rules)


def test_released_rules_do_not_stand_in_for_a_packs_own():
    edit(f"{BUNDLED_PACK}/manifest.json", '"path": null', '"path": "../../rules"')
    assert "house/fees.ecr is new" in differences(BUNDLED_PACK)
